// One transaction deletes the old rows and copies the new. TRUNCATE would lock readers out, and show
// an empty table to one whose snapshot is older. A renamed table would leave its views behind.

import { Exit, reject, StatusError } from "@pipewright/cli-kit";
import type { Connection } from "../connecting/connection.ts";
import { ConnectionLost } from "../connecting/server.ts";
import { describeServerError, isRowError } from "../database/errors.ts";
import type { Batch } from "../reading/rows.ts";
import { forgetImports } from "../writing/import-records.ts";
import { writeGoodRows } from "./bad-rows.ts";
import {
  countsOf,
  type LoadContext,
  lineRangeOf,
  recordOf,
  remainingBatches,
  tellOfBatch,
} from "./context.ts";
import { LoadProgress } from "./progress.ts";
import { type Resumption, recordedBatches } from "./resume.ts";

/** Foreign keys of other tables, by which a delete would change those too. */
const CASCADES = `select conrelid::regclass::text as name from pg_constraint
  where contype = 'f' and confrelid = $1 and conrelid <> $1 and confdeltype in ('c', 'n', 'd')`;

/** `empties` is false where an earlier run with this id has made the swap. */
export async function replace(
  context: LoadContext,
  { empties, redone }: Resumption,
): Promise<void> {
  const { connections, table, records, progress, io } = context;
  const [connection] = connections;
  const own = new LoadProgress(io);
  let isBegun = false;
  for await (const batch of batchesOf(context, redone)) {
    if (!isBegun) await begin(connection, empties, context);
    const written = await writeGoodRows(batch, connection, context);
    await records?.add(connection, recordOf(batch, written, empties && !isBegun, context));
    context.rejects?.add(written.badRows);
    isBegun = true;
    own.add(countsOf(batch, written));
    own.lastLine = lineRangeOf(batch)[1];
    batch.release();
    tellOfBatch(batch, context);
    progress.pending = own.counts.rows;
  }
  if (io.stop.aborted || (!empties && !isBegun)) return;
  const { rows, skipped, rejected } = own.counts;
  if (empties && rows + skipped + rejected === 0)
    reject(`${context.inputName} has no rows; to empty ${table.name}, give --truncate`);
  if (empties && rows === 0 && rejected > 0) {
    progress.add(own.counts);
    throw new StatusError(Exit.no, `${context.inputName} has no good row`);
  }

  await connection.end("commit").catch((error: unknown) => {
    if (isRowError(error)) throw new StatusError(Exit.no, describeServerError(error));
    if (!(error instanceof ConnectionLost)) throw error;
    progress.isInDoubt = true;
    reject(
      `${error.message}\nthe commit got no answer, so ${table.name} has either all of its old rows or all of the new`,
    );
  });
  progress.add(own.counts);
  progress.lastLine = own.lastLine;
}

async function* batchesOf(
  context: LoadContext,
  redone: Resumption["redone"],
): AsyncGenerator<Batch> {
  for (const record of redone) yield* recordedBatches(record, context);
  yield* remainingBatches(context);
}

async function begin(
  connection: Connection,
  empties: boolean,
  { table }: LoadContext,
): Promise<void> {
  await connection.begin(
    "set constraints all deferred",
    "set local idle_in_transaction_session_timeout = 0",
    // Other writers wait, so that none of their rows ends up among the new ones.
    `lock ${table.quoted} in share row exclusive mode`,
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
