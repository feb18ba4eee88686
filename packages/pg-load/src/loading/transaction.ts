import { formatDuration, reject } from "@pipewright/cli-kit";
import { retry } from "@pipewright/pool";
import { type Connection, ConnectionLost } from "../database/connection.ts";
import { isDeadlock, isRowError } from "../database/errors.ts";
import { type Entry, forgetImports } from "../database/ledger.ts";
import type { Batch } from "../reading/rows.ts";
import { entryOf, type Job, linesOf, type Written } from "./job.ts";
import { isSendable, sift } from "./sift.ts";
import type { Turn } from "./turns.ts";

/** A deferred constraint would fail at the commit, where no row can be named. */
export const BEGIN = "begin isolation level read committed; set constraints all immediate";
const RETRY_DELAY_MS = 250;

/** What --truncate has yet to do. */
export interface Emptying {
  isDue: boolean;
  /** The records of first batches without a good row. They are committed with the first that has one. */
  readonly held: Entry[];
}

/** With an id, the old rows stay until there is a new one. */
export function isHeldBack({ batch, emptying }: Task, { badRows }: Written, job: Job): boolean {
  return emptying.isDue && job.ledger !== undefined && badRows.length === batch.count;
}

export interface Task {
  readonly batch: Batch;
  readonly turn: Turn;
  readonly emptying: Emptying;
  /** It may be written before its turn. */
  readonly hasHeadStart: boolean;
  onContention(): void;
}

/** Gets one batch committed, once. */
export class BatchTransaction {
  /** A commit that got no answer. */
  private doubt: { written: Written; wasCommitted(): Promise<boolean> | undefined } | undefined;
  private hasHeadStart: boolean;
  private hasBadRow = false;

  constructor(
    private readonly task: Task,
    private readonly connection: Connection,
    private readonly job: Job,
  ) {
    this.hasHeadStart = task.hasHeadStart;
  }

  async run(): Promise<Written> {
    const { io, options, ledger, inputName } = this.job;
    const retries = retry({
      retries: options.retries,
      delayMs: RETRY_DELAY_MS,
      jitter: 0,
      shouldRetry: (error) =>
        isDeadlock(error) ||
        (error instanceof ConnectionLost &&
          !io.stop.aborted &&
          (!this.doubt || ledger !== undefined)),
      onRetry: (error, _, delayMs) => {
        if (error instanceof ConnectionLost)
          io.messages.warn(`${error.message}; trying again in ${formatDuration(delayMs)}`);
      },
    });
    try {
      return await retries.run(() => this.tryOnce());
    } catch (error) {
      if (!this.doubt || !(error instanceof ConnectionLost)) throw error;
      this.job.tally.isInDoubt = true;
      const [first, last] = linesOf(this.task.batch);
      const advice = ledger
        ? ""
        : "; look before you load them again, and next time give --import-id";
      return reject(
        `${error.message}\nthe commit of lines ${first} to ${last} of ${inputName} got no answer, so it is unknown whether they are in${advice}`,
      );
    }
  }

  private async tryOnce(): Promise<Written> {
    const { connection, task, job } = this;
    try {
      const early = this.hasHeadStart ? await this.writeEarly() : undefined;
      if (early) return await this.commit(early);
      await task.turn.wait();
      await connection.open();
      if (this.doubt && (await this.doubt.wasCommitted())) return this.doubt.written;
      this.doubt = undefined;
      const whole = isSendable(task.batch) && !this.hasBadRow ? await this.writeWhole() : undefined;
      if (whole) return await this.commit(whole);
      await this.begin();
      return await this.commit(await sift(task.batch, connection, job));
    } catch (error) {
      await connection.query("rollback").catch(() => {});
      throw error;
    }
  }

  /** Undefined unless all goes well. What fails before the batch's turn may succeed in it. */
  private async writeEarly(): Promise<Written | undefined> {
    const { connection, task } = this;
    this.hasHeadStart = false;
    if (!isSendable(task.batch)) return undefined;
    await connection.open();
    try {
      const written = await this.writeWhole();
      if (!written || (await task.turn.waitUnlessInTheWay(connection))) return written;
    } catch (error) {
      if (!isDeadlock(error)) throw error;
    }
    task.onContention();
    await connection.query("rollback");
    return undefined;
  }

  /** Undefined, with no transaction open, if a row is bad. */
  private async writeWhole(): Promise<Written | undefined> {
    await this.begin();
    try {
      return {
        taken: await this.job.writer.writeBatch(this.connection, this.task.batch),
        badRows: [],
      };
    } catch (error) {
      if (!isRowError(error)) throw error;
      this.hasBadRow = true;
      await this.connection.query("rollback");
      return undefined;
    }
  }

  private async begin(): Promise<void> {
    await this.connection.query(BEGIN);
    if (this.task.emptying.isDue) await truncate(this.connection, this.job);
  }

  private async commit(written: Written): Promise<Written> {
    const { connection, task, job } = this;
    const { ledger } = job;
    if (isHeldBack(task, written, job)) {
      job.rejects?.add(written.badRows);
      await connection.query("rollback");
      return written;
    }
    const { isDue, held } = task.emptying;
    for (const earlier of isDue ? held : []) await ledger?.add(connection, earlier);
    const entry = ledger && entryOf(task.batch, written, isDue, job);
    const time = entry && (await ledger.add(connection, entry));
    const wasCommitted = (): Promise<boolean> | undefined =>
      entry && time ? ledger.isCommitted(connection, entry, time) : undefined;
    job.rejects?.add(written.badRows);
    const isSent = connection.isOpen;
    await connection.query("commit").catch((error: unknown) => {
      if (isSent && error instanceof ConnectionLost) this.doubt = { written, wasCommitted };
      throw error;
    });
    return written;
  }
}

export async function truncate(connection: Connection, { table }: Job): Promise<void> {
  await connection.query(`truncate ${table.quoted}`);
  await forgetImports(connection, table);
}
