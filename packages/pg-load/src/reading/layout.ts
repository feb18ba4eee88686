// Reads the head of a file of CSV or TSV: its separator, its header, and which cell goes where.

import { type Io, reject, suggest } from "@pipewright/cli-kit";
import type { Column, Table } from "../database/table.ts";
import type { LoadOptions } from "../flags.ts";
import { isText } from "./bytes.ts";
import { type Dialect, newlineOf, possibleDialects } from "./dialect.ts";
import type { Feed } from "./feed.ts";
import {
  best,
  countNamed,
  namesIn,
  refuseToGuess,
  type Sample,
  type SampledRow,
  scoreRows,
  takeSample,
} from "./sample.ts";
import { NOT_UTF8 } from "./values.ts";

/** Where a cell goes. A column without a name must stay "empty". */
type Place = Column | "ignored" | "empty";

export interface Layout {
  readonly dialect: Dialect;
  readonly places: readonly Place[];
  readonly header: string;
}

export interface Head {
  readonly feed: Feed;
  readonly table: Table;
  /** Those of --columns, in its order, or else all. */
  readonly columns: readonly Column[];
  /** Names that are none of these are left out. */
  readonly ignoresExtra: boolean;
  readonly options: LoadOptions;
  readonly io: Io;
}

/** Excel's way to name the separator. */
const SEPARATOR_LINE = /^"?sep=([ -~\t])"?(?:\r*\n|\r(?!$))/i;
/** So far down, a header is looked for. */
const TITLE_ROWS = 30;

export async function readLayout(head: Head): Promise<Layout> {
  const { feed, options } = head;
  const hasHeader = options.header || options.skipHeader;
  const [mark = "", marked] = SEPARATOR_LINE.exec(feed.text.slice(feed.position)) ?? [];
  if (mark) feed.advance(feed.position + mark.length, 1);
  const lastLine = hasHeader ? options.headerLineCount : 0;
  const hasContent = feed.unused > 0;
  // Where lines end in a carriage return, a line feed is part of some value further down.
  await feed.skipLinesBefore(lastLine, newlineOf(feed.text.slice(feed.position)).slice(-1));
  if (hasContent && feed.unused === 0 && feed.hasEnded)
    reject(`${feed.input.name} ends before line ${lastLine}; check --header-line-count`);
  // The last of several lines may be blank. One alone is the first that is not.
  const isSkipped = !options.header && lastLine > 1 && (feed.line > lastLine || feed.isAtBlankLine);

  for (;;) {
    const rest = feed.text.slice(feed.position);
    const samples = possibleDialects(options, rest, marked).map((each) => takeSample(feed, each));
    const sample = choose(samples, head);
    if (!sample) {
      await feed.fillForRow();
      continue;
    }
    const header = hasHeader && !isSkipped ? sample.rows[0] : undefined;
    if (header?.problem) reject(`${at(header, head)}: in the header, ${header.problem}`);
    const places =
      options.header && header
        ? placeByName(header, samples, head)
        : placeInOrder(sample, header, head);
    if (!options.header) refuseHeaderAmongRows(samples, header, head);
    warnOfSpaces(sample, head);
    const text = header && options.header ? feed.text.slice(feed.position, header.end).trim() : "";
    if (header) feed.advance(header.end, header.line + header.lines - feed.line);
    return { dialect: sample.dialect, places, header: text };
  }
}

/** Undefined if that takes more of the input. */
function choose(samples: readonly Sample[], head: Head): Sample | undefined {
  const { feed, table, columns, options } = head;
  const width = ({ rows }: Sample): number => rows[0]?.cells.length ?? 0;
  if (options.header) {
    const named = best(samples, ({ rows }) => countNamed(rows[0], table));
    const [name = ""] = named[0]?.rows[0] ? namesIn(named[0].rows[0]) : [];
    if (named.length > 0) return forOneColumn(named, table.find(name), options);
  } else if (columns.length > 1) {
    // A skipped header that names the columns is better proof than the rows.
    const named = samples.filter(
      ({ rows }) => options.skipHeader && countNamed(rows[0], table) > 1,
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
  samples: readonly Sample[],
  column: Column | undefined,
  { decimal }: LoadOptions,
): Sample | undefined {
  const isCommaTaken =
    decimal !== undefined && (column?.kind === "number" || column?.kind === "money");
  return (isCommaTaken && samples.find(({ dialect }) => dialect.delimiter !== ",")) || samples[0];
}

function at({ line }: SampledRow, { feed }: Head): string {
  return `${feed.input.name}: line ${line}`;
}

function placeByName(header: SampledRow, samples: readonly Sample[], head: Head): Place[] {
  const { table, columns: wanted, ignoresExtra, options } = head;
  const names = namesIn(header);
  const refuse = (problem: string): never => reject(`${at(header, head)}: ${problem}`);
  if (!header.cells.every((cell) => isText(cell ?? ""))) refuse(NOT_UTF8);

  const named = countNamed(header, table);
  const below = samples.flatMap(({ rows }) => rows.slice(1, TITLE_ROWS));
  const isExact = named > 0 && named === names.length;
  const real = !isExact && below.find((row) => countNamed(row, table) > named);
  if (real)
    refuse(
      `this looks like a title, and line ${real.line} like the header; give --header-line-count ${real.line}`,
    );
  if (named === 0)
    refuse(
      `this names no column of ${table.name}; for a file without a header, leave --header out`,
    );

  const places = names.map((name): Place => {
    const column = table.find(name);
    if (column && wanted.includes(column)) return column;
    if (ignoresExtra) return "ignored";
    if (name === "") return "empty";
    const hint = suggest(name, table.names) || "; to leave it out, give --ignore-extra";
    return refuse(`${table.lacks(name)}${hint}`);
  });
  for (const column of wanted) {
    const [first, last] = [places.indexOf(column), places.lastIndexOf(column)];
    if (first !== last) refuse(`the header names ${column.name} twice`);
    if (first < 0 && options.columns) refuse(`the header lacks ${column.name} of --columns`);
  }
  return places;
}

/** A spreadsheet may end every row with cells that are empty. */
function placeInOrder({ rows }: Sample, header: SampledRow | undefined, head: Head): Place[] {
  const { columns } = head;
  const width = rows[0]?.cells.length ?? 0;
  const isPadded = ({ cells }: SampledRow): boolean =>
    cells.length === width && !cells.slice(columns.length).some(Boolean);
  const padding = 2 * rows.filter(isPadded).length > rows.length ? width - columns.length : 0;

  const named = header ? namesIn(header).map((name) => head.table.find(name)) : [];
  if (header && named.some((column, index) => column && column !== columns[index]))
    head.io.messages.warn(
      `${at(header, head)}: the header has the columns in another order; to map them by name, give --header`,
    );
  return [...columns, ...Array<Place>(Math.max(0, padding)).fill("empty")];
}

/** Columns of text would take it in silence. */
function refuseHeaderAmongRows(
  samples: readonly Sample[],
  skipped: SampledRow | undefined,
  head: Head,
): void {
  const { table, options, io } = head;
  if (io.sourceOf("header") !== undefined) return;
  for (const { rows } of samples) {
    const found = rows.slice(0, TITLE_ROWS).find((row, index) => {
      const count = namesIn(row).filter(Boolean).length;
      return (count > 1 || index === 0) && count > 0 && countNamed(row, table) === count;
    });
    if (!found || found.line === skipped?.line) continue;
    const isFirst = found === rows[0] && !options.skipHeader;
    const advice = isFirst ? "--header" : `--header --header-line-count ${found.line}`;
    reject(
      `${at(found, head)} looks like a header${isFirst ? "" : ", below a title"}; give ${advice}, or --no-header if it is data`,
    );
  }
}

function warnOfSpaces({ rows }: Sample, head: Head): void {
  const [first] = rows;
  const isSpaced = ({ cells }: SampledRow): boolean =>
    cells.slice(1).some((cell) => cell?.[0] === " ");
  if (first && rows.length > 1 && rows.every(isSpaced))
    head.io.messages.warn(
      `${at(first, head)}: spaces after a separator are loaded as part of a text; to drop them, give --trim`,
    );
}
