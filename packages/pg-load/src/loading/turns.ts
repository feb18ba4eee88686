// Batches are written side by side and committed in order, so the result is that of one connection.

import type { Connection } from "../connecting/connection.ts";
import { within } from "../within.ts";

/** An earlier batch has failed, so this one must not be committed. */
class TurnLost extends Error {}

const LOOK_AT_LOCKS_MS = 50;
const IS_IN_THE_WAY =
  "select from pg_locks where not granted and pg_backend_pid() = any (pg_blocking_pids(pid)) limit 1";

/** One batch's place in the queue to commit. */
export class CommitTurn {
  hasCome = false;
  /** Whether this batch was committed. */
  readonly outcome: Promise<boolean>;
  end: (isCommitted: boolean) => void = () => {};
  private readonly before: Promise<boolean>;

  constructor(previous: CommitTurn | undefined) {
    this.hasCome = !previous;
    this.before = (previous?.outcome ?? Promise.resolve(true)).then((isCommitted) => {
      this.hasCome = isCommitted;
      return isCommitted;
    });
    this.outcome = new Promise((resolve) => {
      this.end = resolve;
    });
  }

  async wait(): Promise<void> {
    if (!(await this.before)) throw new TurnLost();
  }

  /**
   * Waits with an open transaction. False if that holds another session up: it may be the very batch
   * that this one waits for, a deadlock that the server cannot see. So may one that a pooler keeps waiting.
   */
  async waitUnlessInTheWay(connection: Connection, all: readonly Connection[]): Promise<boolean> {
    while (!this.hasCome) {
      await within(LOOK_AT_LOCKS_MS, this.wait());
      if (this.hasCome) break;
      if (all.some(({ isStarved }) => isStarved)) return false;
      if ((await connection.query(IS_IN_THE_WAY)).rowCount) return false;
    }
    return true;
  }
}

/** After batches have got in each other's way, some go one at a time, and twice as many after the next. */
export class Contention {
  private endsAt = 0;
  private length = 4;

  allowsHeadStart(index: number): boolean {
    return index >= this.endsAt;
  }

  note(index: number): void {
    if (!this.allowsHeadStart(index)) return;
    this.length *= 2;
    this.endsAt = index + this.length;
  }
}
