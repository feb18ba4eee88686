// The authority on what a row of CSV means. As in a spreadsheet, a quote counts only at the start of
// a value. The server would take the one in `5" disk` for the start of a text, and join rows.

import { withoutBackslashes } from "../../options/copy-options.ts";
import { BOM, countOf } from "../bytes.ts";
import { type Dialect, literal } from "../dialect.ts";
import type { UnreadBytes } from "../unread-bytes.ts";

export interface ParsedRow {
  readonly cells: readonly (string | null)[];
  /** After its line end. */
  readonly end: number;
  readonly lines: number;
  /** Nothing but spaces and separators. In PostgreSQL's text format, nothing at all. */
  readonly isBlank: boolean;
  /** A value without quotes has what PostgreSQL's text format takes for an escape. */
  readonly hasEscape: boolean;
  readonly problem: string | undefined;
}

/** Undefined while the row is not whole. `isLast` says that no more text follows. */
export type RowParser = (text: string, start: number, isLast: boolean) => ParsedRow | undefined;

/** A table has up to 1,600 columns. */
const MOST_CELLS = 20_000;
const TEXT_ESCAPE = /^[^\\]*\\[bfnrtv\\]/;

export function createRowParser(dialect: Dialect): RowParser {
  const { delimiter, quote, nullText, hasBackslashes, newline } = dialect;
  const lineEnd = newline.slice(-1);
  const stops = new RegExp(
    `[${literal(`${delimiter}\n${lineEnd}${hasBackslashes ? "\\" : ""}`)}]`,
    "g",
  );
  const [quotes, escapes] = [literal(quote), literal(dialect.escape)];
  const signs = new RegExp(`[${quotes}${escapes}]`, "g");
  const escaped = new RegExp(`${escapes}([${quotes}${escapes}])`, "g");

  const findStop = (text: string, from: number): number => {
    for (stops.lastIndex = from; stops.test(text); stops.lastIndex++)
      if (!hasBackslashes || text[stops.lastIndex - 1] !== "\\") return stops.lastIndex - 1;
    return text.length;
  };
  const findClosingQuote = (text: string, open: number): number => {
    for (signs.lastIndex = open + 1; signs.test(text); ) {
      const [sign, next] = [text[signs.lastIndex - 1], text[signs.lastIndex]];
      if (sign === dialect.escape && (next === quote || next === sign)) signs.lastIndex++;
      else if (sign === quote) return signs.lastIndex - 1;
    }
    return text.length;
  };

  return (text, start, isLast) => {
    const cells: (string | null)[] = [];
    let [isBlank, hasEscape] = [true, false];
    let problem: string | undefined;
    // Files that were joined each bring their own.
    let position = start;
    while (text.startsWith(BOM, position)) position += BOM.length;
    for (const first = position; ; ) {
      let open = position;
      while (text[open] === " " && delimiter !== " ") open++;
      const isQuoted = text[open] === quote;
      const close = isQuoted ? findClosingQuote(text, open) : position - 1;
      const stop = findStop(text, close + 1);
      if (stop === text.length && !isLast) return undefined;

      const isFinal = text[stop] !== delimiter;
      let bareEnd = stop;
      while (isFinal && bareEnd > close + 1 && text[bareEnd - 1] === "\r") bareEnd--;
      const bare = text.slice(close + 1, bareEnd);
      const isEmpty = /^[ \t]*$/.test(bare);
      isBlank &&= hasBackslashes ? bareEnd === first && isFinal : isEmpty && !isQuoted;
      if (close === text.length) problem = "a quote is never closed";
      else if (isQuoted && !isEmpty) problem ??= "a value goes on after its closing quote";

      if (cells.length === MOST_CELLS) problem ??= `this row has over ${MOST_CELLS} values`;
      else if (isQuoted) {
        const mark = cells.length === 0 && text.startsWith(BOM, open + 1) ? BOM.length : 0;
        cells.push(text.slice(open + 1 + mark, close).replace(escaped, "$1"));
      } else {
        hasEscape ||= bare.includes("\\") && TEXT_ESCAPE.test(bare);
        const value = dialect.trims ? withoutSpaces(bare) : bare;
        cells.push(value === nullText ? null : hasBackslashes ? withoutBackslashes(value) : value);
      }
      position = stop + 1;
      if (!isFinal) continue;
      const lines = 1 + countOf(lineEnd, text.slice(start, stop));
      return { cells, end: Math.min(position, text.length), lines, isBlank, hasEscape, problem };
    }
  };
}

export function parseAt(
  feed: UnreadBytes,
  position: number,
  parse: RowParser,
): ParsedRow | undefined {
  if (position >= feed.text.length) return undefined;
  const row = parse(feed.text, position, false);
  return row || !feed.hasEnded ? row : parse(feed.text, position, true);
}

/** Not `trim`, which would also take the byte A0 off a letter. */
function withoutSpaces(value: string): string {
  let [start, end] = [0, value.length];
  while (value[start] === " ") start++;
  while (end > start && value[end - 1] === " ") end--;
  return value.slice(start, end);
}
