// Makes a second load with an id wait for the first. A load holds the lock shared, and may start only
// if it could have it alone. The records by themselves keep a row from being loaded twice.

import { createHash } from "node:crypto";
import { type Io, pause } from "@pipewright/cli-kit";
import { Connection } from "../connecting/connection.ts";
import type { Table } from "../database/table.ts";

const LOOK_AGAIN_MS = 100;
/** The sessions of a load that was killed are gone by then. */
const QUIET_LOOKS = 10;

export class ImportLock {
  /** For each transaction of the load, so that the next load also waits for a commit that is under way. */
  readonly statement: string;
  private readonly key: bigint;
  /** Through a pooler only a transaction can hold a lock, so one stays open on a connection of its own. */
  private readonly holder: Connection | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly id: string,
    table: Table,
    private readonly first: Connection,
  ) {
    const { server } = first;
    this.key = createHash("sha256").update(`${table.oid} ${id}`).digest().readBigInt64BE();
    this.statement = `select pg_advisory_${server.isPooled ? "xact_" : ""}lock_shared('${this.key}')`;
    this.holder = server.isPooled ? new Connection(server, []) : undefined;
  }

  /** False if a signal ends the wait. */
  async claim({ messages, stop }: Io): Promise<boolean> {
    // A pooler in session mode would keep a session for it, which may be its only one.
    if (this.holder) await this.first.close();
    for (let looks = 1; !(await this.tryToClaim()); looks++) {
      if (looks === QUIET_LOOKS) messages.info(`waiting for another load with the id "${this.id}"`);
      // Two that look at the same moment keep each other out.
      if (!(await pause(LOOK_AGAIN_MS * (0.5 + Math.random()), stop))) return false;
    }
    return true;
  }

  /** The holder may have the pool's last session. */
  giveWayTo(connections: readonly Connection[]): void {
    if (!this.holder) return;
    this.timer = setInterval(() => {
      if (connections.some(({ isStarved }) => isStarved)) void this.release();
    }, LOOK_AGAIN_MS).unref();
  }

  async release(): Promise<void> {
    clearInterval(this.timer);
    await this.holder?.end("rollback").catch(() => {});
    await this.holder?.close();
  }

  private async tryToClaim(): Promise<boolean> {
    const connection = this.holder ?? this.first;
    const tries = async (kind: string): Promise<boolean> =>
      (await connection.query(`select pg_try_advisory_xact_${kind}('${this.key}') as is_ours`))
        .rows[0]?.is_ours;
    await connection.begin("set local idle_in_transaction_session_timeout = 0");
    const isShared = await tries("lock_shared");
    await connection.query("savepoint alone");
    const isAlone = isShared && (await tries("lock"));
    await connection.query(`rollback to alone; ${isAlone ? this.statement : ""}`);
    if (!isAlone || !this.holder) await connection.end("rollback");
    return isAlone;
  }
}
