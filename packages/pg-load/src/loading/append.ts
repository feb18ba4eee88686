import { Exit, reject, StatusError } from "@pipewright/cli-kit";
import { mapPool } from "@pipewright/pool";
import type { Batch } from "../reading/rows.ts";
import { countsOf, entryOf, type Job, linesOf, remainingBatches } from "./job.ts";
import { BatchTransaction, BEGIN, type Emptying, isHeldBack, truncate } from "./transaction.ts";
import { Contention, Turn } from "./turns.ts";

/** Loads the rest of the input, a transaction for each batch. */
export async function append(job: Job, truncates: boolean): Promise<void> {
  const { connections, tally, io } = job;
  const idle = [...connections].reverse();
  const contention = new Contention();
  let lastTurn: Turn | undefined;
  /** Until it is committed, the others would only wait for its lock, or it for theirs. */
  const emptying: Emptying = { isDue: truncates, held: [] };
  let failure: { error: unknown } | undefined;

  const load = async (batch: Batch, { index }: { index: number }): Promise<void> => {
    const turn = new Turn(lastTurn);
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
      const written = await new BatchTransaction(task, connection, job).run();
      tally.add(countsOf(batch, written));
      if (isHeldBack(task, written, job)) emptying.held.push(entryOf(batch, written, true, job));
      else {
        tally.lastLine = linesOf(batch)[1];
        emptying.isDue = false;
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
    for await (const _ of mapPool(remainingBatches(job), load, settings));
  } catch (error) {
    throw failure ? failure.error : error;
  }

  if (!emptying.isDue || io.stop.aborted) return;
  if (emptying.held.length > 0) throw new StatusError(Exit.no, `${job.inputName} has no good row`);
  if (job.ledger) reject(`${job.inputName} has no rows, so ${job.table.name} is not emptied`);
  const [connection] = connections;
  await connection.open();
  await connection.query(BEGIN);
  await truncate(connection, job);
  await connection.query("commit");
}
