import { counted, reject } from "@pipewright/cli-kit";
import { stringOf } from "../reading/bytes.ts";
import { type Batch, dataRowsIn, singleRows } from "../reading/rows.ts";
import type { BatchRecord, ImportRecords } from "../writing/import-records.ts";
import { type LoadContext, lineRangeOf, startHash } from "./context.ts";
import type { BadRow } from "./rejects.ts";

export interface Resumption {
  /** The table has yet to be emptied. */
  readonly empties: boolean;
  /** Records whose rows must be loaded anew. The input is held against them meanwhile. */
  readonly redone: readonly BatchRecord[];
}

/** Passes over the rows that earlier runs have committed, and refuses an input that differs from them. */
export async function resume(context: LoadContext, records: ImportRecords): Promise<Resumption> {
  const { options, table, io, connections } = context;
  const wantsEmptying = options.truncate || options.replace;
  const redone: BatchRecord[] = [];
  let isResumed = false;
  for await (const record of records.read(connections[0])) {
    if (record.start === 0) {
      const isEmpty = await hasNoRows(context);
      // The records may be no proof that the table has this input and nothing else.
      isResumed = !wantsEmptying || (record.emptied && !isEmpty);
      if (isResumed && isEmpty && record.rejected.length < record.count)
        io.messages.warn(
          `"${records.id}" was loaded before, though ${table.name} is empty now; to load it anew, add --truncate`,
        );
    }
    if (!isResumed) redone.push(record);
    else if (!(await passOver(record, context))) break;
  }
  return { empties: wantsEmptying && !isResumed, redone };
}

async function hasNoRows({ connections: [connection], table }: LoadContext): Promise<boolean> {
  const mayRead = "select has_any_column_privilege($1::oid, 'select') as may";
  if (!(await connection.query(mayRead, [table.oid])).rows[0]?.may) return false;
  return !(await connection.query(`select from ${table.quoted} limit 1`)).rowCount;
}

/** The input's rows in the place of a record. It throws after the last if they differ from it. */
export async function* recordedBatches(
  record: BatchRecord,
  context: LoadContext,
): AsyncGenerator<Batch> {
  const { batches, io, inputName, options } = context;
  const refuse = (difference: string): never =>
    reject(
      `${inputName} is not what was loaded with the id "${options.importId}": ${difference}; for other content, give another id`,
    );
  const hash = startHash(context);
  const setAside = new Set(record.rejected.map((place) => record.start + place));
  let [firstLine, lastLine] = [0, 0];
  for (const end = record.start + record.count; batches.count < end; ) {
    const batch = await batches.take(end - batches.count, setAside);
    if (!batch && (io.stop.aborted || batches.isAtLimit)) return;
    if (!batch)
      return refuse(`it ends after ${counted(batches.count, "row")}, and more were loaded`);
    hash.add(batch.parts);
    firstLine ||= lineRangeOf(batch)[0];
    lastLine = lineRangeOf(batch)[1];
    yield batch;
  }
  if (hash.digest() !== record.hash)
    refuse(
      `it differs ${batches.reader.header ? "in the header or " : ""}within lines ${firstLine} to ${lastLine}`,
    );
}

/** False if --limit or a signal ends the input first. */
async function passOver(record: BatchRecord, context: LoadContext): Promise<boolean> {
  const { batches, progress } = context;
  const rejected = new Set(record.rejected);
  const badRows: BadRow[] = [];
  let { lastLine } = progress;
  let skipped = 0;
  for await (const batch of recordedBatches(record, context)) {
    for (const [place, row] of rejected.size > 0 ? singleRows(batch).entries() : []) {
      const index = batch.start - record.start + place;
      // A copy, since the next batch takes over the memory of this one.
      if (rejected.has(index) && row.columnSet)
        badRows.push({ row: { ...row, raw: stringOf(row.raw) }, index, problem: undefined });
    }
    skipped += dataRowsIn(batch);
    lastLine = lineRangeOf(batch)[1];
    batch.release();
  }
  context.rejects?.add(badRows);
  progress.add({ rows: 0, skipped: skipped - badRows.length, rejected: badRows.length });
  progress.lastLine = lastLine;
  return batches.count === record.start + record.count;
}
