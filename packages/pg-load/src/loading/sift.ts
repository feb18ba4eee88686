// Finds the bad rows of a batch by trying ever smaller parts of it. The server names no line for a
// foreign key, an upsert or a trigger that runs late, so a row is bad only when it fails alone.

import { Exit, StatusError } from "@pipewright/cli-kit";
import type { Connection } from "../database/connection.ts";
import { describeServerError, hintedLine, isRowError } from "../database/errors.ts";
import { stringOf } from "../reading/bytes.ts";
import { type Batch, type Rows, singleRows } from "../reading/rows.ts";
import type { BadRow } from "../rejects.ts";
import type { Job, Written } from "./job.ts";

export function isSendable({ parts }: Batch): boolean {
  return parts.every(({ problem }) => problem === undefined);
}

/** Writes the good rows in the open transaction. Without --rejects, it throws at the first bad one. */
export async function sift(batch: Batch, connection: Connection, job: Job): Promise<Written> {
  const rows = singleRows(batch);
  const badRows: BadRow[] = [];
  const setAside = (row: Rows, index: number, problem: string): void => {
    const hint = job.batches.cutter.explain(stringOf(row.raw));
    const whole = hint && !problem.includes(hint) ? `${problem}; ${hint}` : problem;
    if (!job.rejects)
      throw new StatusError(Exit.no, `${job.inputName}: line ${row.line}: ${whole}`);
    badRows.push({ row, index, problem: whole });
  };

  let [index, size, taken] = [0, rows.length, 0];
  /** A row at or before this one is likely to be bad. */
  let suspect = -1;
  let lastBad = -1;
  await connection.query("savepoint sift");
  for (let row = rows[0]; row; row = rows[index]) {
    if (row.problem) {
      setAside(row, index++, row.problem);
      continue;
    }
    const reach = suspect < index ? size : Math.max(1, Math.min(size, suspect - index));
    let end = index + 1;
    while (end < index + reach && rows[end] && !rows[end]?.problem) end++;
    try {
      taken += await job.writer.write(connection, rows.slice(index, end));
      await connection.query("release sift; savepoint sift");
      size = Math.max(size, 2 * (end - index));
      index = end;
    } catch (error) {
      if (!isRowError(error)) throw error;
      await connection.query("rollback to sift");
      const line = hintedLine(error);
      if (end - index === 1) {
        setAside(row, index, describeServerError(error));
        // Bad rows tend to keep their distance.
        size = 2 * (index - lastBad) - 1;
        lastBad = index++;
      } else if (line !== undefined && line <= end - index && suspect < index)
        suspect = index + line - 1;
      else size = (end - index) >> 1;
    }
  }
  await connection.query("release sift");
  return { taken, badRows };
}
