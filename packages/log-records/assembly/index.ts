// The scanner: finds the lines in a run of bytes, and gives each a code and a row of cells.
// It answers only where it is sure to agree with src/formats, and says KIND_UNSURE elsewhere.

import { DISGUISED, KIND_BLANK, KIND_TEXT, KIND_UNSURE } from "../src/line-code";
import { CODES_AT, MODE_PLAIN, MODE_REMEMBER, STARTS_AT } from "../src/scanner/layout";
import { at, BLANK, CR, ESCAPE, find, matches, skip } from "./bytes";
import { allColumns, doubt, startRow } from "./cells";
import { splitLines } from "./lines";
import { beginLine, recall, recallLines, remember } from "./memo";
import { clearScratch, copyEnd, copyWithoutColors } from "./scratch";
import { isJunkAtStart, scanLine } from "./wrappers";

export { setColumns } from "./cells";
export { fingerprint } from "./fingerprint";
// The host calls neither. Exported, each stays a small function that V8 optimises at once.
export { splitLines } from "./lines";
export { recallLines } from "./memo";
export { gatheredRecords, gatherLines, groupLines } from "./records";
export { markText } from "./search";
export { define } from "./table";

/** One search for colours serves this many bytes of lines. */
const SEARCH_BYTES: usize = 2048;
/** No escape byte lies between the start of the last search and here. */
let nextEscape: usize = 0;
let linesEnd: usize = 0;

/** Scans the lines in [start, end), which ends with one, up to MOST_LINES. Returns their count. */
export function scan(start: usize, end: usize, mode: i32): i32 {
  const count = splitLines(start, end);
  clearScratch();
  nextEscape = 0;
  linesEnd = load<usize>(4 * count, STARTS_AT);
  for (let line = 0; line < count; line++) {
    if (mode === MODE_REMEMBER) line = recallLines(line, count);
    if (line < count) store<i32>(4 * line, readLine(line, mode), CODES_AT);
  }
  return count;
}

function readLine(line: i32, mode: i32): i32 {
  const start = load<usize>(4 * line, STARTS_AT);
  let end = load<usize>(4 * line, STARTS_AT + 4) - 1;
  while (at(end - 1) === CR && end > start) end--;
  if (allColumns) inline.always(startRow(line));
  if (nextEscape < end)
    nextEscape = findEscape(start, max(end, min(start + SEARCH_BYTES, linesEnd)));
  const isColored = nextEscape < end;

  if (mode === MODE_PLAIN) {
    doubt(allColumns);
    if (isJunkAtStart(start) || isColored) return KIND_UNSURE;
    return skip(start, BLANK) >= end ? KIND_BLANK : KIND_TEXT;
  }
  if (!isColored) return detect(start, end, mode);

  const text = copyWithoutColors(start, end);
  if (!text) return KIND_UNSURE;
  const recalled = mode === MODE_REMEMBER ? recall(text) : 0;
  const code = recalled ? recalled : detect(text, copyEnd, mode);
  return code === KIND_UNSURE ? code : code | DISGUISED;
}

function detect(start: usize, end: usize, mode: i32): i32 {
  if (isJunkAtStart(start)) return KIND_UNSURE;
  beginLine();
  const code = scanLine(start, end);
  if (mode === MODE_REMEMBER && code !== KIND_UNSURE) remember(start, end, code);
  return code;
}

function findEscape(start: usize, end: usize): usize {
  for (let position = start; position < end; position += 64) {
    const first = v128.or(
      matches(v128.load(position), ESCAPE),
      matches(v128.load(position, 16), ESCAPE),
    );
    const second = v128.or(
      matches(v128.load(position, 32), ESCAPE),
      matches(v128.load(position, 48), ESCAPE),
    );
    if (v128.any_true(v128.or(first, second))) return find(position, end, ESCAPE);
  }
  return end;
}
