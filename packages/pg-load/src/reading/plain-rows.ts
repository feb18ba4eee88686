// The fast path: a regex for rows that the server reads just as cells.ts and values.ts would.
// Any other row is left to those.

import type { Column } from "../database/table.ts";
import { type Dialect, literal, quoteOf } from "./dialect.ts";
import type { ValueReader } from "./values.ts";

/** The source of a regex for one such row. Undefined if there are none. */
export function plainRowPattern(
  columns: readonly Column[],
  dialect: Dialect,
  { options, undecodable }: ValueReader,
): string | undefined {
  // These signs would be taken for part of a number or a date.
  const isOdd = /[-.\\]/.test(dialect.delimiter + dialect.quote) || /[-.]/.test(dialect.escape);
  if (isOdd || dialect.trims) return undefined;
  const [delimiter, quote] = [literal(dialect.delimiter), literal(quoteOf(dialect))];
  const never = `${quote}\\r\\n${undecodable ? literal(undecodable.slice(0, 1)) : ""}`;
  const outside = `${never}${delimiter}${dialect.hasBackslashes ? "\\\\" : ""}`;
  const hasDoubling = dialect.escape === dialect.quote;
  const inside = `${never}${hasDoubling ? "" : literal(dialect.escape)}`;

  const content = ({ kind, scale }: Column, banned: string): string => {
    const any = `[^${banned}]*`;
    if (kind === "time" && !options.dateOrder) return `\\d{4}-${any}`;
    if (kind === "money" || (kind === "number" && (options.decimal || scale !== undefined))) {
      if (options.decimal === "comma") return "-?\\d+";
      // Each row must match in one way only, or a miss in a run of rows would take exponential time.
      return `-?\\d+(?:\\.${scale === undefined ? "\\d+" : `(?:\\d{${scale}}0+|\\d{0,${scale}})`})?`;
    }
    // A line of \. would end the COPY, and \N calls for a warning.
    return `[^${banned}\\\\]${any}`;
  };
  const cell = (column: Column): string => {
    // The server reads an empty value as NULL only where no word stands for that.
    const bare = `${content(column, outside)}${column.canBeEmpty || !dialect.nullText ? "|" : ""}`;
    if (!dialect.quote) return `(?:${bare})`;
    const text = `[^${inside}]*${hasDoubling ? `(?:${quote}${quote}[^${inside}]*)*` : ""}`;
    return `(?:${bare}|${quote}${column.kind === "text" ? text : content(column, inside)}${quote})`;
  };
  const notBlank = `(?![ \\t${delimiter}]*[\\r\\n])`;
  return `${notBlank}${columns.map(cell).join(delimiter)}${literal(dialect.newline)}`;
}
