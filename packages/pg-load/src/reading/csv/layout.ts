// Reads the head of a file of CSV or TSV: its separator, its header, and which cell goes where.

import { reject, suggest } from "@pipewright/cli-kit";
import { type Column, foldName } from "../../database/table.ts";
import type { LoadOptions } from "../../flags.ts";
import { isText, textOf } from "../bytes.ts";
import { type Dialect, newlineOf, possibleDialects } from "../dialect.ts";
import type { ReaderContext } from "../mapping.ts";
import { NOT_UTF8 } from "../values.ts";
import {
  best,
  type CsvSample,
  countNamed,
  namesIn,
  refuseToGuess,
  type SampledRow,
  scoreRows,
  takeSample,
} from "./sample.ts";

/** Where a cell goes. A column without a name must stay "empty". */
type CellTarget = Column | "extra" | "empty";

export interface CsvLayout {
  readonly dialect: Dialect;
  readonly places: readonly CellTarget[];
  /** As text, if it says which cell goes where. */
  readonly header: string;
  /** Those of the header, whether it is read or skipped. */
  readonly names: readonly string[];
  /** The last line that is no data, which may be blank. */
  readonly lastLine: number;
}

/** Excel's way to name the separator. */
const SEPARATOR_LINE = /^"?sep=([ -~\t])"?(?:\r*\n|\r(?!$))/i;
/** So far down, a header is looked for. */
const TITLE_ROWS = 30;

export async function readLayout(context: ReaderContext): Promise<CsvLayout> {
  const { feed, options, mapping } = context;
  if (mapping.rest && !options.header) reject("--rest needs JSON lines, or --header for the names");
  const hasHeader = options.header || options.skipHeader;
  const [mark = "", marked] = SEPARATOR_LINE.exec(feed.text.slice(feed.position)) ?? [];
  if (mark) feed.advance(feed.position + mark.length, 1);
  const lastLine = hasHeader ? options.skipLines + options.headerLineCount : 0;
  const hasContent = feed.unused > 0;
  // Where lines end in a carriage return, a line feed is part of some value further down.
  await feed.skipLinesBefore(lastLine, newlineOf(feed.text.slice(feed.position)).slice(-1));
  if (hasContent && feed.unused === 0 && feed.input.hasEnded)
    reject(`${feed.input.name} ends before line ${lastLine}; check --header-line-count`);
  // The last of several lines may be blank. One alone is the first that is not.
  const isSkipped =
    !options.header &&
    hasHeader &&
    options.headerLineCount > 1 &&
    (feed.line > lastLine || feed.isAtBlankLine);

  for (;;) {
    const rest = feed.text.slice(feed.position);
    const samples = possibleDialects(options, rest, marked).map((each) => takeSample(feed, each));
    const sample = choose(samples, context);
    if (!sample) {
      await feed.fillForRow();
      continue;
    }
    const header = hasHeader && !isSkipped ? sample.rows[0] : undefined;
    if (header?.problem) reject(`${at(header, context)}: in the header, ${header.problem}`);
    if (header && options.copyOptions?.header === "match") requireMatch(header, context);
    const places =
      options.header && header
        ? placeByName(header, samples, context)
        : placeInOrder(sample, header, context);
    if (!options.header) refuseHeaderAmongRows(samples, header, context);
    warnOfSpaces(sample, context);
    const text = header && options.header ? feed.text.slice(feed.position, header.end).trim() : "";
    if (header) feed.advance(header.end, header.line + header.lines - feed.line);
    return {
      dialect: sample.dialect,
      places,
      header: text,
      lastLine,
      names: header ? namesIn(header) : [],
    };
  }
}

/** Undefined if that takes more of the input. */
function choose(samples: readonly CsvSample[], context: ReaderContext): CsvSample | undefined {
  const { feed, mapping, options } = context;
  const { columns } = mapping;
  const width = ({ rows }: CsvSample): number => rows[0]?.cells.length ?? 0;
  if (options.header) {
    const named = best(samples, ({ rows }) => countNamed(rows[0], mapping));
    const [name = ""] = named[0]?.rows[0] ? namesIn(named[0].rows[0]) : [];
    if (named.length > 0) return forOneColumn(named, mapping.find(name), options);
  } else if (columns.length > 1) {
    // A skipped header that names the columns is better proof than the rows.
    const named = samples.filter(
      ({ rows }) => options.skipHeader && countNamed(rows[0], mapping) > 1,
    );
    const tied = best(named.length > 0 ? named : samples, (sample) => scoreRows(sample, columns));
    if (tied.length > 1) refuseToGuess(tied, feed.input.name);
    if (tied[0]) return tied[0];
  }
  if (!feed.isOver && samples.some(({ rows }) => rows.length === 0)) return undefined;
  if (options.header || columns.length > 1) return best(samples, width)[0] ?? samples[0];
  return forOneColumn(samples, columns[0], options);
}

/** Any separator reads one column, but for a comma in a number. */
function forOneColumn(
  samples: readonly CsvSample[],
  column: Column | undefined,
  { decimal }: LoadOptions,
): CsvSample | undefined {
  const isCommaTaken =
    decimal !== undefined && (column?.kind === "number" || column?.kind === "money");
  return (isCommaTaken && samples.find(({ dialect }) => dialect.delimiter !== ",")) || samples[0];
}

function at({ line }: SampledRow, { feed }: ReaderContext): string {
  return `${feed.input.name}: line ${line}`;
}

function placeByName(
  header: SampledRow,
  samples: readonly CsvSample[],
  context: ReaderContext,
): CellTarget[] {
  const { table, mapping, options, io } = context;
  const wanted = mapping.columns;
  const names = namesIn(header);
  const refuse = (problem: string): never => reject(`${at(header, context)}: ${problem}`);
  if (!header.cells.every((cell) => isText(cell ?? ""))) refuse(NOT_UTF8);

  const named = countNamed(header, mapping);
  const below = samples.flatMap(({ rows }) => rows.slice(1, TITLE_ROWS));
  const isExact = named > 0 && named === names.length;
  const real = !isExact && below.find((row) => countNamed(row, mapping) > named);
  if (real)
    refuse(
      `this looks like a title, and line ${real.line} like the header; give --header-line-count ${real.line - options.skipLines}`,
    );
  if (named === 0 && wanted.length > 0)
    refuse(
      `this names no column of ${table.name}; for a file without a header, leave --header out`,
    );

  const places = names.map((name): CellTarget => {
    const column = mapping.find(name);
    if (column && wanted.includes(column)) return column;
    if (mapping.allowsExtra && !(mapping.rest && name === "")) return "extra";
    if (name === "") return "empty";
    const hint = suggest(name, table.names) || "; to leave it out, give --ignore-extra";
    return refuse(`${table.lacks(name)}${hint}`);
  });
  for (const column of wanted) {
    const [first, last] = [places.indexOf(column), places.lastIndexOf(column)];
    if (first !== last) refuse(`the header names ${column.name} twice`);
    if (first < 0 && options.columns) refuse(`the header lacks ${column.name} of --columns`);
  }
  const extra = names.filter((_, index) => places[index] === "extra");
  const twice = mapping.rest && extra.find((name, index) => extra.indexOf(name) !== index);
  if (twice) refuse(`the header names ${twice} twice`);
  for (const [from] of options.columnMapping ?? [])
    if (!names.some((name) => foldName(name) === foldName(from)))
      io.messages.warn(`${at(header, context)}: the header lacks ${from} of --column-mapping`);
  return places;
}

function requireMatch(header: SampledRow, context: ReaderContext): void {
  const wanted = context.mapping.columns.map(({ name }) => name);
  const names = header.cells.map((cell) => textOf(cell ?? ""));
  if (JSON.stringify(names) !== JSON.stringify(wanted))
    reject(
      `${at(header, context)}: HEADER MATCH wants the columns ${wanted.join(", ")}, in that order and spelling; to map them by name, give --header`,
    );
}

/** A spreadsheet may end every row with cells that are empty. */
function placeInOrder(
  { rows }: CsvSample,
  header: SampledRow | undefined,
  context: ReaderContext,
): CellTarget[] {
  const { columns } = context.mapping;
  const width = rows[0]?.cells.length ?? 0;
  const isPadded = ({ cells }: SampledRow): boolean =>
    cells.length === width && !cells.slice(columns.length).some(Boolean);
  const padding = 2 * rows.filter(isPadded).length > rows.length ? width - columns.length : 0;

  const named = header ? namesIn(header).map((name) => context.mapping.find(name)) : [];
  if (header && named.some((column, index) => column && column !== columns[index]))
    context.io.messages.warn(
      `${at(header, context)}: the header has the columns in another order; to map them by name, give --header`,
    );
  return [...columns, ...Array<CellTarget>(Math.max(0, padding)).fill("empty")];
}

/** Columns of text would take it in silence. */
function refuseHeaderAmongRows(
  samples: readonly CsvSample[],
  skipped: SampledRow | undefined,
  context: ReaderContext,
): void {
  const { mapping, options, io } = context;
  if (io.sourceOf("header") !== undefined) return;
  for (const { rows } of samples) {
    const found = rows.slice(0, TITLE_ROWS).find((row, index) => {
      const count = namesIn(row).filter(Boolean).length;
      return (count > 1 || index === 0) && count > 0 && countNamed(row, mapping) === count;
    });
    if (!found || found.line === skipped?.line) continue;
    const isFirst = found === rows[0] && !options.skipHeader;
    const advice = isFirst
      ? "--header"
      : `--header --header-line-count ${found.line - options.skipLines}`;
    reject(
      `${at(found, context)} looks like a header${isFirst ? "" : ", below a title"}; give ${advice}, or --no-header if it is data`,
    );
  }
}

function warnOfSpaces({ rows }: CsvSample, context: ReaderContext): void {
  const [first] = rows;
  const isSpaced = ({ cells }: SampledRow): boolean =>
    cells.slice(1).some((cell) => cell?.[0] === " ");
  if (first && rows.length > 1 && rows.every(isSpaced))
    context.io.messages.warn(
      `${at(first, context)}: spaces after a separator are loaded as part of a text; to drop them, give --trim`,
    );
}
