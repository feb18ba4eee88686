import { reject } from "@pipewright/cli-kit";
import { addToHash, type Entry, type Ledger, startHash } from "../database/ledger.ts";
import { stringOf } from "../reading/bytes.ts";
import { singleRows } from "../reading/rows.ts";
import type { BadRow } from "../rejects.ts";
import { type Job, linesOf } from "./job.ts";

/**
 * Passes over the rows that earlier runs have committed, and refuses an input that differs from them.
 * Resolves to whether the table has yet to be emptied.
 */
export async function resume(job: Job, ledger: Ledger): Promise<boolean> {
  const { options, table, io, connections } = job;
  const [connection] = connections;
  const wantsEmptying = options.truncate || options.replace;
  let isResumed = false;
  for await (const entry of ledger.entries(connection)) {
    if (!isResumed) {
      const isEmpty = await hasNoRows(job);
      // The records are then no proof that the table has this input and nothing else.
      if (wantsEmptying && (isEmpty || !entry.emptied)) return true;
      if (isEmpty && entry.rejected.length < entry.count)
        io.messages.warn(
          `"${ledger.id}" was loaded before, though ${table.name} is empty now; to load it anew, add --truncate`,
        );
      isResumed = true;
    }
    if (!(await passOver(entry, ledger, job))) break;
  }
  return wantsEmptying && !isResumed;
}

async function hasNoRows({ connections: [connection], table }: Job): Promise<boolean> {
  const mayRead = "select has_any_column_privilege($1::oid, 'select') as may";
  if (!(await connection.query(mayRead, [table.oid])).rows[0]?.may) return false;
  return !(await connection.query(`select from ${table.quoted} limit 1`)).rowCount;
}

/** False if --limit or a signal ends the input first. */
async function passOver(entry: Entry, ledger: Ledger, job: Job): Promise<boolean> {
  const { batches, tally, io, inputName } = job;
  const refuse = (difference: string): never =>
    reject(
      `${inputName} is not what was loaded with the id "${ledger.id}": ${difference}; for other content, give another id`,
    );
  const hash = startHash(batches.cutter.header);
  const rejected = new Set(entry.rejected);
  const badRows: BadRow[] = [];
  let [firstLine, lastLine] = [0, 0];
  for (const end = entry.start + entry.count; batches.count < end; ) {
    const batch = await batches.take(end - batches.count);
    if (!batch && (io.stop.aborted || batches.isAtLimit)) {
      tally.add({ rows: 0, skipped: batches.count - entry.start, rejected: 0 });
      return false;
    }
    if (!batch) return refuse(`it ends after ${batches.count} rows, and more were loaded`);
    addToHash(hash, batch.parts);
    firstLine ||= linesOf(batch)[0];
    lastLine = linesOf(batch)[1];
    for (const [place, row] of rejected.size > 0 ? singleRows(batch).entries() : []) {
      const index = batch.start - entry.start + place;
      // A copy, since the next batch takes over the memory of this one.
      if (rejected.has(index))
        badRows.push({ row: { ...row, raw: stringOf(row.raw) }, index, problem: undefined });
    }
    batch.release();
  }
  if (hash.digest("hex") !== entry.hash)
    refuse(
      `it differs ${batches.cutter.header ? "in the header or " : ""}within lines ${firstLine} to ${lastLine}`,
    );
  job.rejects?.add(badRows);
  tally.add({ rows: 0, skipped: entry.count - rejected.size, rejected: rejected.size });
  tally.lastLine = lastLine;
  return true;
}
