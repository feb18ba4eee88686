import type { Column } from "../database/table.ts";
import { stringOf, type TextOrBuffer } from "./bytes.ts";
import type { Dialect } from "./dialect.ts";

/** Which columns some rows fill. All such rows have the same object. */
export interface ColumnSet {
  readonly columns: readonly Column[];
  /** Those that a row may lack. It then has NULL there, and says so in a last field, PRESENCE. */
  readonly optional: readonly Column[];
}

/** A 1 or a 0 for each optional column. COPY reads such bytes as it reads a text. */
export const PRESENCE: Column = {
  name: "pg_load_presence",
  type: "bytea",
  baseType: "bytea",
  kind: "text",
  builtIn: "text",
  isArray: false,
  canBeEmpty: true,
  scale: undefined,
  constantDefault: null,
  defaultSql: "null",
  isRequired: false,
  isReadable: true,
  hasSequence: false,
  isAlwaysIdentity: false,
};

/** One row of the input, or several plain ones of a line each. */
export interface Rows {
  readonly line: number;
  readonly count: number;
  /** As they were, with a line end. */
  readonly raw: TextOrBuffer;
  /** For COPY. */
  readonly data: TextOrBuffer;
  /** Undefined for what is left out but counts in the import records, such as a header that comes again. */
  readonly columnSet: ColumnSet | undefined;
  /** The server reads `data` without our help, so it may be worth encoding. */
  readonly isPlain: boolean;
  /** Why the row cannot be sent. */
  readonly problem: string | undefined;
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
export interface RowReader {
  /** That of `Rows.data`. */
  readonly dialect: Dialect;
  /** The header, where the meaning of the rows depends on it. */
  readonly header: string;
  /**
   * Takes up to `most` rows off the feed. Undefined while no row is whole, and null for a blank.
   * With `wasSetAside`, the import records have the next row as a bad one, so it is no end of the rows.
   */
  cut(most: number, wasSetAside: boolean): Rows | null | undefined;
  /** The same row with no optional column, so that the server's verdict is on it alone. */
  alone(row: Rows): Rows;
  /** What may have made the server refuse a row. */
  explain(raw: string): string | undefined;
}

/** With the fields of all other rows, in the same order, since V8 is several times slower on mixed objects. */
export function oneRow(
  line: number,
  raw: string,
  data = "",
  columnSet?: ColumnSet,
  problem?: string,
): Rows {
  return { line, count: 1, raw, data, columnSet, isPlain: false, problem };
}

export function fieldsOf({ columns, optional }: ColumnSet): readonly Column[] {
  return optional.length > 0 ? [...columns, PRESENCE] : columns;
}

export function dataRowsIn({ parts }: Batch): number {
  return parts.reduce((sum, { columnSet, count }) => (columnSet ? sum + count : sum), 0);
}

export function singleRows({ parts }: Batch): Rows[] {
  return parts.flatMap((part): Rows | Rows[] => {
    if (part.count === 1) return part;
    const { line, columnSet } = part;
    const raw = stringOf(part.raw);
    const lineEnds = raw.endsWith("\n") ? /(?<=\n)/ : /(?<=\r)/;
    const lines = raw.split(lineEnds);
    const pieces = part.data === part.raw ? lines : stringOf(part.data).split(lineEnds);
    // What was made from JSON may have line breaks in its values.
    const data =
      pieces.length === lines.length
        ? pieces
        : pieces.join("").match(/[^"\n]*(?:"[^"]*"[^"\n]*)*\n/g);
    return lines.map((own, at) => oneRow(line + at, own, data?.[at], columnSet));
  });
}

/** Neighbours that one COPY can take. */
export function runsOf(parts: readonly Rows[]): { columnSet: ColumnSet; data: TextOrBuffer[] }[] {
  const runs: { columnSet: ColumnSet; data: TextOrBuffer[] }[] = [];
  for (const { columnSet, data } of parts) {
    const run = runs.at(-1);
    if (run && run.columnSet === columnSet) run.data.push(data);
    else if (columnSet) runs.push({ columnSet, data: [data] });
  }
  return runs;
}
