import { Exit, reject, StatusError } from "@pipewright/cli-kit";
import { mapPool } from "@pipewright/pool";
import type { Batch } from "../reading/rows.ts";
import {
  countsOf,
  type LoadContext,
  lineRangeOf,
  recordOf,
  remainingBatches,
  tellOfBatch,
} from "./context.ts";
import { BatchTransaction, isHeldBack, type PendingTruncate, truncate } from "./transaction.ts";
import { CommitTurn, Contention } from "./turns.ts";

/** Loads the rest of the input, a transaction for each batch. */
export async function append(context: LoadContext, truncates: boolean): Promise<void> {
  const { connections, progress, io } = context;
  const idle = [...connections].reverse();
  const contention = new Contention();
  let lastTurn: CommitTurn | undefined;
  /** Until it is committed, the others would only wait for its lock, or it for theirs. */
  const emptying: PendingTruncate = { isDue: truncates, held: [] };
  let failure: { error: unknown } | undefined;

  const load = async (batch: Batch, { index }: { index: number }): Promise<void> => {
    const turn = new CommitTurn(lastTurn);
    lastTurn = turn;
    const connection = idle.pop() ?? connections[0];
    const task = {
      batch,
      turn,
      emptying,
      hasHeadStart: !emptying.isDue && contention.allowsHeadStart(index),
      onContention: () => contention.note(index),
    };
    try {
      const written = await new BatchTransaction(task, connection, context).run();
      progress.add(countsOf(batch, written));
      if (isHeldBack(task, written, context))
        emptying.held.push(recordOf(batch, written, true, context));
      else {
        progress.lastLine = lineRangeOf(batch)[1];
        emptying.isDue = false;
        tellOfBatch(batch, context);
      }
      batch.release();
      turn.end(true);
    } catch (error) {
      // The failure to report is the first in the input, which need not be the first in time.
      const isFirst = await turn.wait().then(
        () => true,
        () => false,
      );
      if (isFirst) failure = { error };
      turn.end(false);
      throw error;
    } finally {
      idle.push(connection);
    }
  };

  try {
    const settings = { concurrency: connections.length, readAhead: 1, backlog: 1 };
    for await (const _ of mapPool(remainingBatches(context), load, settings));
  } catch (error) {
    throw failure ? failure.error : error;
  }

  if (!emptying.isDue || io.stop.aborted) return;
  if (emptying.held.length > 0)
    throw new StatusError(Exit.no, `${context.inputName} has no good row`);
  if (context.records || context.batches.feed.hasHalfRow)
    reject(`${context.inputName} has no rows, so ${context.table.name} is not emptied`);
  const [connection] = connections;
  await connection.begin();
  await truncate(connection, context);
  await connection.end("commit");
}
