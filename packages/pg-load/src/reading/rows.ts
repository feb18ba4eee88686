import type { Column } from "../database/table.ts";
import { type Bytes, stringOf } from "./bytes.ts";
import type { Dialect } from "./dialect.ts";

/** One row of the input, or several that are a line each and go to the server as they are. */
export interface Rows {
  readonly line: number;
  readonly count: number;
  /** As they were, with a line end. */
  readonly raw: Bytes;
  /** For COPY. */
  readonly data: Bytes;
  /** The same array for all rows that fill the same columns. */
  readonly columns: readonly Column[];
  /** Why the row cannot be sent. */
  readonly problem?: string | undefined;
}

export interface Batch {
  /** How many rows come before it in the input. */
  readonly start: number;
  readonly count: number;
  readonly parts: readonly Rows[];
  /** The same rows, in the form that the server reads fastest. */
  readonly binary: Buffer | undefined;
  /** Gives its memory to a later batch. */
  release(): void;
}

/** Reads one format. */
export interface Cutter {
  /** That of `Rows.data`. */
  readonly dialect: Dialect;
  /** The header, where the meaning of the rows depends on it. */
  readonly header: string;
  /** Takes up to `most` rows off the feed. Undefined while no row is whole, and null for a blank. */
  cut(most: number): Rows | null | undefined;
  /** What may have made the server refuse a row. */
  explain(raw: string): string | undefined;
}

export function singleRows({ parts }: Batch): Rows[] {
  return parts.flatMap((part): Rows | Rows[] => {
    if (part.count === 1) return part;
    const { line, columns } = part;
    const raw = stringOf(part.raw);
    const lines = raw.split(raw.endsWith("\n") ? /(?<=\n)/ : /(?<=\r)/);
    return lines.map((own, index) => ({
      line: line + index,
      count: 1,
      raw: own,
      data: own,
      columns,
    }));
  });
}

/** Neighbours that one COPY can take. */
export function runsOf(parts: readonly Rows[]): Rows[][] {
  const runs: Rows[][] = [];
  for (const part of parts) {
    const run = runs.at(-1);
    if (run?.[0]?.columns === part.columns) run.push(part);
    else runs.push([part]);
  }
  return runs;
}
