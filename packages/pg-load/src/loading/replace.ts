// One transaction deletes the old rows and copies the new. TRUNCATE would lock readers out, and show
// an empty table to one whose snapshot is older. A renamed table would leave its views behind.

import { Exit, reject, StatusError } from "@pipewright/cli-kit";
import { type Connection, ConnectionLost } from "../database/connection.ts";
import { describeServerError, isRowError } from "../database/errors.ts";
import { forgetImports } from "../database/ledger.ts";
import type { Batch } from "../reading/rows.ts";
import { Tally } from "../tally.ts";
import { countsOf, entryOf, type Job, linesOf, remainingBatches, type Written } from "./job.ts";
import { type Resumption, recordedBatches } from "./resume.ts";
import { isSendable, sift } from "./sift.ts";

/** Foreign keys of other tables, by which a delete would change those too. */
const CASCADES = `select conrelid::regclass::text as name from pg_constraint
  where contype = 'f' and confrelid = $1 and conrelid <> $1 and confdeltype in ('c', 'n', 'd')`;

/** `empties` is false where an earlier run with this id has made the swap. */
export async function replace(job: Job, { empties, redone }: Resumption): Promise<void> {
  const { connections, table, ledger, tally, io } = job;
  const [connection] = connections;
  const own = new Tally(io);
  let isBegun = false;
  for await (const batch of batchesOf(job, redone)) {
    if (!isBegun) await begin(connection, empties, job);
    const written = await write(batch, connection, job);
    await ledger?.add(connection, entryOf(batch, written, empties && !isBegun, job));
    job.rejects?.add(written.badRows);
    isBegun = true;
    own.add(countsOf(batch, written));
    own.lastLine = linesOf(batch)[1];
    batch.release();
    tally.pending = own.counts.rows;
  }
  if (io.stop.aborted || (!empties && !isBegun)) return;
  if (!isBegun) reject(`${job.inputName} has no rows; to empty ${table.name}, give --truncate`);
  if (empties && own.counts.rows === 0 && own.counts.rejected > 0) {
    tally.add(own.counts);
    throw new StatusError(Exit.no, `${job.inputName} has no good row`);
  }

  await connection.query("commit").catch((error: unknown) => {
    if (isRowError(error)) throw new StatusError(Exit.no, describeServerError(error));
    if (!(error instanceof ConnectionLost)) throw error;
    tally.isInDoubt = true;
    reject(
      `${error.message}\nthe commit got no answer, so ${table.name} has either all of its old rows or all of the new`,
    );
  });
  tally.add(own.counts);
  tally.lastLine = own.lastLine;
}

async function* batchesOf(job: Job, redone: Resumption["redone"]): AsyncGenerator<Batch> {
  for (const entry of redone) yield* recordedBatches(entry, job);
  yield* remainingBatches(job);
}

async function begin(connection: Connection, empties: boolean, { table }: Job): Promise<void> {
  await connection.open();
  // Other writers wait, so that none of their rows ends up among the new ones.
  await connection.query(
    `begin isolation level read committed; set constraints all deferred;
     set local idle_in_transaction_session_timeout = 0;
     lock ${table.quoted} in share row exclusive mode`,
  );
  if (!empties) return;
  const instead = "load it with --on-conflict update";
  const [child] = (await connection.query<{ name: string }>(CASCADES, [table.oid])).rows;
  if (child)
    reject(
      `--replace would also change ${child.name}, whose foreign key follows ${table.name}; ${instead}`,
    );
  await connection.query(`delete from ${table.quoted}`).catch((error: unknown) => {
    if (isRowError(error))
      reject(`${describeServerError(error)}; make that key deferrable, or ${instead}`);
    throw error;
  });
  await forgetImports(connection, table);
}

async function write(batch: Batch, connection: Connection, job: Job): Promise<Written> {
  if (!isSendable(batch)) return sift(batch, connection, job);
  await connection.query("savepoint batch");
  try {
    const taken = await job.writer.writeBatch(connection, batch);
    await connection.query("release batch");
    return { taken, badRows: [] };
  } catch (error) {
    if (!isRowError(error)) throw error;
    await connection.query("rollback to batch; release batch");
    return sift(batch, connection, job);
  }
}
