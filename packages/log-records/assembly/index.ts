// The scanner: finds the lines in a run of bytes, and gives each a code and a row of cells.
// It answers only where it is sure to agree with src/formats, and says KIND_UNSURE elsewhere.

import { DISGUISED, KIND_BLANK, KIND_TEXT, KIND_UNSURE } from "../src/line-code";
import { CODES_AT, STARTS_AT } from "../src/scanner/layout";
import { at, BLANK, CR, ESCAPE, find, skip } from "./bytes";
import { allColumns, doubt, startRow } from "./cells";
import { mayHaveColors, splitLines } from "./lines";
import { clearScratch, copyEnd, copyWithoutColors } from "./scratch";
import { isJunkAtStart, scanLine } from "./wrappers";

export { setColumns } from "./cells";
export { define } from "./table";

/** Scans the whole lines in [start, end), up to MOST_LINES of them, and returns their count. */
export function scan(start: usize, end: usize, isPlain: bool): i32 {
  const count = splitLines(start, end);
  clearScratch();
  for (let line = 0; line < count; line++) {
    const lineStart = load<usize>(4 * line, STARTS_AT);
    let lineEnd = load<usize>(4 * line, STARTS_AT + 4) - 1;
    while (at(lineEnd - 1) === CR && lineEnd > lineStart) lineEnd--;
    if (allColumns) startRow(line);
    store<i32>(
      4 * line,
      isPlain ? scanPlain(lineStart, lineEnd) : scanAny(lineStart, lineEnd),
      CODES_AT,
    );
  }
  return count;
}

function scanPlain(start: usize, end: usize): i32 {
  doubt(allColumns);
  if (isJunkAtStart(start) || (mayHaveColors && find(start, end, ESCAPE) < end)) return KIND_UNSURE;
  return skip(start, BLANK) >= end ? KIND_BLANK : KIND_TEXT;
}

function scanAny(start: usize, end: usize): i32 {
  const isColored = mayHaveColors && find(start, end, ESCAPE) < end;
  const text = isColored ? copyWithoutColors(start, end) : start;
  if (!text || isJunkAtStart(text)) return KIND_UNSURE;
  const code = scanLine(text, isColored ? copyEnd : end);
  return isColored && code !== KIND_UNSURE ? code | DISGUISED : code;
}
