import { reject } from "@pipewright/cli-kit";
import { mapPool } from "@pipewright/worker-pool";
import type { Batch } from "../reading/rows.ts";
import { countsOf, type Job, linesOf, remainingBatches } from "./job.ts";
import { BatchTransaction, BEGIN, truncate } from "./transaction.ts";
import { Contention, Turn, TurnLost } from "./turns.ts";

/** Loads the rest of the input, a transaction for each batch. */
export async function append(job: Job, truncates: boolean): Promise<void> {
  const { connections, tally, io } = job;
  const idle = [...connections].reverse();
  const contention = new Contention();
  let lastTurn: Turn | undefined;
  /** Until it is committed, the others would only wait for its lock, or it for theirs. */
  let isTruncating = truncates;
  let failure: { error: unknown } | undefined;

  const load = async (batch: Batch, { index }: { index: number }): Promise<void> => {
    const turn = new Turn(lastTurn);
    lastTurn = turn;
    const connection = idle.pop() ?? connections[0];
    const task = {
      batch,
      turn,
      truncates: truncates && index === 0,
      hasHeadStart: !isTruncating && contention.allowsHeadStart(index),
      onContention: () => contention.note(index),
    };
    try {
      tally.add(countsOf(batch, await new BatchTransaction(task, connection, job).run()));
      tally.lastLine = linesOf(batch)[1];
      batch.release();
      isTruncating = false;
      turn.end(true);
    } catch (error) {
      // The failure to report is the first in the input, which need not be the first in time.
      const isFirst = await turn.wait().then(
        () => true,
        () => false,
      );
      if (isFirst && !(error instanceof TurnLost)) failure = { error };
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

  if (!isTruncating || io.stop.aborted) return;
  if (job.ledger) reject(`${job.inputName} has no rows, so ${job.table.name} is not emptied`);
  const [connection] = connections;
  await connection.open();
  await connection.query(BEGIN);
  await truncate(connection, job);
  await connection.query("commit");
}
