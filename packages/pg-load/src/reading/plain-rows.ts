// The fast path: a regex for rows that the server reads just as we would, and that call for no message.
// Any other row is left to the readers and to values.ts.

import type { Column } from "../database/table.ts";
import { type Dialect, literal, quoteOf } from "./dialect.ts";
import { timeTypeOf } from "./time-types.ts";
import { isInteger, type ValueReader } from "./values.ts";

/** One regex call takes this many plain rows. */
const RUN = 32;
/** A regex keeps a stack, and one with many columns takes long to build. */
export const MOST_PLAIN_BYTES = 256 * 1024;
const MOST_PLAIN_COLUMNS = 300;
/** As data frames write it after a whole number. */
const POINT = "(?:(?<=\\d)\\.0)?";
/** A replacement can name no more. */
const MOST_GROUPS = 99;

/** What CSV from the user needs, and CSV that we have made does not. */
interface CsvChecks {
  /** The source of a regex for the starts of lines that may be no data. */
  readonly suspectStart: string;
  readonly hintsAtBackslashes: boolean;
}

export class PlainRows {
  private steps: { size: number; regex: RegExp }[] = [];
  private dropPoints: ((rows: string) => string) | undefined;
  private toldCount = -1;

  constructor(
    private readonly columns: readonly Column[],
    private readonly dialect: Dialect,
    private readonly values: ValueReader,
    private readonly checks?: CsvChecks,
  ) {}

  /** Takes up to `most` plain rows from `start` on. It gives `data` where they cannot go as they are. */
  match(
    text: string,
    start: number,
    most: number,
  ): { end: number; count: number; data: string | undefined } {
    if (this.toldCount !== this.values.told.size) this.compile();
    let [end, count] = [start, 0];
    for (const { size, regex } of this.steps) {
      for (regex.lastIndex = end; count + size <= most && regex.test(text); count += size)
        end = regex.lastIndex;
    }
    return { end, count, data: this.dropPoints?.(text.slice(start, end)) };
  }

  private compile(): void {
    const { columns, dialect, checks } = this;
    this.toldCount = this.values.told.size;
    // These signs would be taken for part of a number or a time.
    const signs = dialect.delimiter + dialect.quote;
    const isOdd =
      /[-.\\]/.test(signs) ||
      /[-.]/.test(dialect.escape) ||
      (/[ :+/]/.test(signs + dialect.escape) && columns.some(timeTypeOf));
    if (isOdd || dialect.trims || columns.length > MOST_PLAIN_COLUMNS) return;
    const delimiter = literal(dialect.delimiter);
    const start = checks ? `(?![ \\t${delimiter}]*[\\r\\n]|${checks.suspectStart})` : "";
    const pointed = this.values.told.has("points")
      ? columns.filter((column) => isInteger(column) && !column.isArray).slice(0, MOST_GROUPS - 1)
      : [];
    const rowWith = (point: string): string =>
      columns
        .map((column) => this.cell(column) + (pointed.includes(column) ? point : ""))
        .join(delimiter) + literal(dialect.newline);
    const row = start + rowWith(POINT);
    this.steps = [RUN, 1].map((size) => ({ size, regex: new RegExp(`(?:${row}){${size}}`, "y") }));
    if (pointed.length === 0) return;
    // What lies between the points is captured, and joined.
    const parts = new RegExp(`(${rowWith(`)${POINT}(`)})`, "gy");
    const joined = Array.from({ length: pointed.length + 1 }, (_, at) => `$${at + 1}`).join("");
    this.dropPoints = (rows) => rows.replace(parts, joined);
  }

  private cell(column: Column): string {
    const { dialect, values, checks } = this;
    const quote = literal(quoteOf(dialect));
    const never = quote + (values.undecodable ? literal(values.undecodable.slice(0, 1)) : "");
    const outside = `${never}\\r\\n${literal(dialect.delimiter)}${dialect.hasBackslashes ? "\\\\" : ""}`;
    const hasDoubling = dialect.escape === dialect.quote;
    const inside = `${never}${checks ? "\\r\\n" : ""}${hasDoubling ? "" : literal(dialect.escape)}`;

    // A line of \. would end the COPY, and \N calls for a warning.
    const anyBare =
      checks?.hintsAtBackslashes && !values.told.has("backslashes")
        ? `[^${outside}\\\\]+(?:\\\\[^${outside}\\\\bfnrtv][^${outside}]*)?`
        : `[^${outside}\\\\][^${outside}]*`;
    // The server reads an empty value as NULL only where no word stands for that.
    const orEmpty = column.canBeEmpty || !dialect.nullText ? "|" : "";
    const bare = `${this.checked(column, outside) ?? anyBare}${orEmpty}`;
    if (!dialect.quote) return `(?:${bare})`;
    const text = `[^${inside}]*${hasDoubling ? `(?:${quote}${quote}[^${inside}]*)*` : ""}`;
    const notEmpty = column.canBeEmpty ? "" : `(?!${quote}[^${quote}])`;
    return `(?:${bare}|${quote}${this.checked(column, inside) ?? notEmpty + text}${quote})`;
  }

  /**
   * The values that pass the checks of values.ts, or undefined if there are none for this column. Each
   * must match in one way only, or a miss in a run of rows would take exponential time.
   */
  private checked(column: Column, banned: string): string | undefined {
    const { options, told } = this.values;
    const { kind } = column;
    const scale = told.has(column) ? undefined : column.scale;
    if (scale !== undefined && scale < 0) return `-?\\d+0{${-scale}}`;
    const places = scale === undefined ? "\\d+" : `(?:\\d{${scale}}0+|\\d{0,${scale}})`;
    const fraction = `(?:\\.${places})?`;
    const timeType = timeTypeOf(column);
    if (timeType) {
      const start = kind === "time" && !options.dateOrder ? "(?=\\d{4}-)" : `(?=[^${banned}\\\\])`;
      return start + (told.has(column) ? `[^${banned}]*` : timeType.lossless(banned, fraction));
    }
    if (column.isArray && scale !== undefined)
      return `[^${banned}.eE]+(?:\\.${places}(?!\\d)[^${banned}.eE]*)*`;
    if (kind === "money" || (kind === "number" && (options.decimal || scale !== undefined)))
      return options.decimal === "comma" || isInteger(column) ? "-?\\d+" : `-?\\d+${fraction}`;
    return isInteger(column) ? `[^${banned}\\\\.eE]+` : undefined;
  }
}
