import { formatDuration, reject, StatusError } from "@pipewright/cli-kit";
import { retry } from "@pipewright/pool";
import type { Connection } from "../connecting/connection.ts";
import { ConnectionLost } from "../connecting/server.ts";
import { isDeadlock } from "../database/errors.ts";
import { type Batch, dataRowsIn } from "../reading/rows.ts";
import { type BatchRecord, forgetImports } from "../writing/import-records.ts";
import { writeGoodRows, writeWhole } from "./bad-rows.ts";
import { type BatchResult, type LoadContext, lineRangeOf, recordOf } from "./context.ts";
import type { CommitTurn } from "./turns.ts";

const RETRY_DELAY_MS = 250;

/** What --truncate has yet to do. */
export interface PendingTruncate {
  isDue: boolean;
  /** The records of first batches without a good row. They are committed with the first that has one. */
  readonly held: BatchRecord[];
}

/** With an id, the old rows stay until there is a new one. */
export function isHeldBack(
  { batch, emptying }: BatchTask,
  { badRows }: BatchResult,
  context: LoadContext,
): boolean {
  return emptying.isDue && context.records !== undefined && badRows.length === dataRowsIn(batch);
}

interface BatchTask {
  readonly batch: Batch;
  readonly turn: CommitTurn;
  readonly emptying: PendingTruncate;
  /** It may be written before its turn. */
  readonly hasHeadStart: boolean;
  onContention(): void;
}

/** Gets one batch committed, once. */
export class BatchTransaction {
  /** A commit that got no answer. */
  private unanswered:
    | { written: BatchResult; wasCommitted(): Promise<boolean> | undefined }
    | undefined;
  private hasHeadStart: boolean;

  constructor(
    private readonly task: BatchTask,
    private readonly connection: Connection,
    private readonly context: LoadContext,
  ) {
    this.hasHeadStart = task.hasHeadStart;
  }

  async run(): Promise<BatchResult> {
    const { io, options, records, inputName } = this.context;
    const retries = retry({
      retries: options.retries,
      delayMs: RETRY_DELAY_MS,
      jitter: 0,
      shouldRetry: (error) =>
        isDeadlock(error) ||
        (error instanceof ConnectionLost &&
          !io.stop.aborted &&
          (!this.unanswered || records !== undefined)),
      onRetry: (error, _, delayMs) => {
        if (error instanceof ConnectionLost)
          io.messages.warn(`${error.message}; trying again in ${formatDuration(delayMs)}`);
      },
    });
    try {
      return await retries.run(() => this.tryOnce());
    } catch (error) {
      if (!this.unanswered || !(error instanceof ConnectionLost)) throw error;
      this.context.progress.isInDoubt = true;
      const [first, last] = lineRangeOf(this.task.batch);
      const advice = records
        ? ""
        : "; look before you load them again, and next time give --import-id";
      return reject(
        `${error.message}\nthe commit of lines ${first} to ${last} of ${inputName} got no answer, so it is unknown whether they are in${advice}`,
      );
    }
  }

  private async tryOnce(): Promise<BatchResult> {
    const { connection, task, context } = this;
    try {
      const early = this.hasHeadStart ? await this.writeEarly() : undefined;
      if (early) return await this.commit(early);
      await task.turn.wait();
      if (this.unanswered && (await this.unanswered.wasCommitted())) return this.unanswered.written;
      this.unanswered = undefined;
      await this.begin();
      return await this.commit(await writeGoodRows(task.batch, connection, context));
    } catch (error) {
      await connection.end("rollback").catch(() => {});
      if (error instanceof StatusError && !task.emptying.isDue)
        await context.records?.checkIsNext(connection, task.batch.start);
      throw error;
    }
  }

  /** Undefined unless all goes well. What fails before the batch's turn may succeed in it. */
  private async writeEarly(): Promise<BatchResult | undefined> {
    const { connection, task, context } = this;
    this.hasHeadStart = false;
    try {
      await this.begin();
      const written = await writeWhole(task.batch, connection, context);
      if (written && (await task.turn.waitUnlessInTheWay(connection, context.connections)))
        return written;
      if (written) task.onContention();
    } catch (error) {
      if (!isDeadlock(error)) throw error;
      task.onContention();
    }
    await connection.end("rollback");
    return undefined;
  }

  private async begin(): Promise<void> {
    // A deferred constraint would fail at the commit, where no row can be named.
    await this.connection.begin("set constraints all immediate");
    if (this.task.emptying.isDue) await truncate(this.connection, this.context);
  }

  private async commit(written: BatchResult): Promise<BatchResult> {
    const { connection, task, context } = this;
    const { records } = context;
    if (isHeldBack(task, written, context)) {
      context.rejects?.add(written.badRows);
      await connection.end("rollback");
      return written;
    }
    const { isDue, held } = task.emptying;
    for (const earlier of isDue ? held : []) await records?.add(connection, earlier);
    const record = records && recordOf(task.batch, written, isDue, context);
    const time = record && (await records.add(connection, record));
    const wasCommitted = (): Promise<boolean> | undefined =>
      record && time ? records.isCommitted(connection, record, time) : undefined;
    context.rejects?.add(written.badRows);
    const isSent = connection.isOpen;
    await connection.end("commit").catch((error: unknown) => {
      if (isSent && error instanceof ConnectionLost) this.unanswered = { written, wasCommitted };
      throw error;
    });
    return written;
  }
}

export async function truncate(connection: Connection, { table }: LoadContext): Promise<void> {
  await connection.query(`truncate ${table.quoted}`);
  await forgetImports(connection, table);
}
