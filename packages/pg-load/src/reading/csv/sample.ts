// The first rows of a file, by which its separator is told.

import { reject } from "@pipewright/cli-kit";
import type { Column } from "../../database/table.ts";
import { textOf } from "../bytes.ts";
import type { Dialect } from "../dialect.ts";
import type { Mapping } from "../mapping.ts";
import type { UnreadBytes } from "../unread-bytes.ts";
import { createRowParser, type ParsedRow, parseAt } from "./cells.ts";

export interface SampledRow extends ParsedRow {
  readonly line: number;
}

/** The rows that are not blank, as one dialect reads them. */
export interface CsvSample {
  readonly dialect: Dialect;
  readonly rows: readonly SampledRow[];
}

const SAMPLE_ROWS = 200;
/** Also after a currency or a bracket: else the comma in `a;€1,50` would fit better than the semicolon. */
const NUMBER_LIKE = /^ *[^\d,]{0,6}[\d.]/;

export function takeSample(feed: UnreadBytes, dialect: Dialect): CsvSample {
  const parse = createRowParser(dialect);
  const rows: SampledRow[] = [];
  for (let { position, line } = feed; rows.length < SAMPLE_ROWS; ) {
    const row = parseAt(feed, position, parse);
    if (!row) break;
    if (!row.isBlank) rows.push({ ...row, line });
    [position, line] = [row.end, line + row.lines];
  }
  return { dialect, rows };
}

export function namesIn({ cells }: ParsedRow): string[] {
  return cells.map((cell) => textOf(cell ?? "").trim());
}

/** How many of the table's columns a row names. */
export function countNamed(row: ParsedRow | undefined, mapping: Mapping): number {
  return new Set(row && namesIn(row).flatMap((name) => mapping.find(name) ?? [])).size;
}

/** How many of the rows could fill these columns, and then how many also have numbers where due. */
export function scoreRows({ rows }: CsvSample, columns: readonly Column[]): number {
  const fitting = rows.filter(
    ({ cells, problem }) =>
      !problem && cells.length >= columns.length && !cells.slice(columns.length).some(Boolean),
  );
  const isTyped = ({ cells }: ParsedRow): boolean =>
    columns.every(({ kind, builtIn }, index) => {
      const cell = cells[index];
      if (!cell || kind !== "number") return true;
      return (
        NUMBER_LIKE.test(cell) &&
        !(builtIn.startsWith("int") ? /[,;|\t]/ : /[;|\t]|^[^,]*,.*[a-df-z]/i).test(cell)
      );
    });
  return fitting.length + fitting.filter(isTyped).length;
}

/** The samples with the highest score, or none if that is 0. */
export function best(
  samples: readonly CsvSample[],
  score: (sample: CsvSample) => number,
): CsvSample[] {
  const scores = samples.map(score);
  const highest = Math.max(...scores);
  return samples.filter((_, index) => highest > 0 && scores[index] === highest);
}

export function refuseToGuess(tied: readonly CsvSample[], name: string): never {
  const flags = tied.map(({ dialect }) => `--split '${dialect.delimiter.replace("\t", "\\t")}'`);
  return reject(`${name}: more than one separator fits the table; give ${flags.join(" or ")}`);
}
