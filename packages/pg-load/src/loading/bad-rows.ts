// Finds the bad rows of a batch by trying ever smaller parts of it. The server names no line for a
// foreign key, an upsert or a trigger that runs late, so a row is bad only when it fails alone.

import { Exit, StatusError } from "@pipewright/cli-kit";
import type { DatabaseError } from "pg";
import type { Connection } from "../connecting/connection.ts";
import { describeServerError, hintedLine, isRowError } from "../database/errors.ts";
import { stringOf } from "../reading/bytes.ts";
import { type Batch, type Rows, singleRows } from "../reading/rows.ts";
import type { BatchResult, LoadContext } from "./context.ts";
import type { BadRow } from "./rejects.ts";

/** Writes the good rows in the open transaction. Without --rejects, it throws at the first bad one. */
export async function writeGoodRows(
  batch: Batch,
  connection: Connection,
  context: LoadContext,
): Promise<BatchResult> {
  return (await writeWhole(batch, connection, context)) ?? writeInParts(batch, connection, context);
}

/** Undefined, with none of it written, if a row is bad. */
export async function writeWhole(
  batch: Batch,
  connection: Connection,
  { writer }: LoadContext,
): Promise<BatchResult | undefined> {
  if (batch.parts.some(({ problem }) => problem)) return undefined;
  const taken = await unlessRefused(connection, () => writer.writeBatch(connection, batch));
  return typeof taken === "number" ? { taken, badRows: [] } : undefined;
}

/** Gives the server's error if it is about a row, and leaves the transaction as it was before. */
async function unlessRefused(
  connection: Connection,
  write: () => Promise<number>,
): Promise<number | DatabaseError> {
  await connection.query("savepoint part");
  try {
    const taken = await write();
    await connection.query("release part");
    return taken;
  } catch (error) {
    if (!isRowError(error)) throw error;
    await connection.query("rollback to part; release part");
    return error;
  }
}

async function writeInParts(
  batch: Batch,
  connection: Connection,
  context: LoadContext,
): Promise<BatchResult> {
  const rows = singleRows(batch);
  const badRows: BadRow[] = [];
  const setAside = (row: Rows, index: number, problem: string): void => {
    const hint = context.batches.reader.explain(stringOf(row.raw));
    const whole = hint && !problem.includes(hint) ? `${problem}; ${hint}` : problem;
    if (!context.rejects)
      throw new StatusError(Exit.no, `${context.inputName}: line ${row.line}: ${whole}`);
    badRows.push({ row, index, problem: whole });
  };

  let [index, size, taken] = [0, rows.length, 0];
  /** A row at or before this one is likely to be bad. */
  let suspect = -1;
  let lastBad = -1;
  for (let row = rows[0]; row; row = rows[index]) {
    if (row.problem) {
      setAside(row, index++, row.problem);
      continue;
    }
    const reach = suspect < index ? size : Math.max(1, Math.min(size, suspect - index));
    let end = index + 1;
    while (end < index + reach && rows[end] && !rows[end]?.problem) end++;
    const part = end - index === 1 ? [context.batches.reader.alone(row)] : rows.slice(index, end);
    const result = await unlessRefused(connection, () => context.writer.write(connection, part));
    if (typeof result === "number") {
      taken += result;
      size = Math.max(size, 2 * (end - index));
      index = end;
    } else {
      const line = hintedLine(result);
      if (end - index === 1) {
        setAside(row, index, describeServerError(result));
        // Bad rows tend to keep their distance.
        size = 2 * (index - lastBad) - 1;
        lastBad = index++;
      } else if (line !== undefined && line <= end - index && suspect < index)
        suspect = index + line - 1;
      else size = (end - index) >> 1;
    }
  }
  return { taken, badRows };
}
