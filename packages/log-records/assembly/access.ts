// Mirrors src/formats/access.ts.

import { FORMAT_ACCESS, KIND_TEXT, LEVEL_ERROR, LEVEL_INFO, LEVEL_WARN } from "../src/line-code";
import { NODE_KEYS } from "../src/scanner/layout";
import { at, closingQuote, find, hasShape, OPEN_SQUARE, SPACE, skip, UPPER, ZERO } from "./bytes";
import { allColumns, clearRow, doubt, fill, fillTime, pending, timeColumn } from "./cells";
import { lookUp } from "./table";

const NAME = memory.data(16);

/** The code of an access line whose request opens at `open`, or 0 if it is none. */
export function scanRequest(start: usize, open: usize, end: usize): i32 {
  const close = closingQuote(open, end);
  const statusEnd = close + 5;
  if (statusEnd > end || !hasShape(close + 1, " 000")) return 0;
  if (statusEnd < end && at(statusEnd) !== SPACE) return 0;
  if (allColumns) fillRequest(start, open, close);
  const hundreds = at(close + 2) - ZERO;
  return (
    KIND_TEXT |
    FORMAT_ACCESS |
    (hundreds === 5 ? LEVEL_ERROR : hundreds === 4 ? LEVEL_WARN : LEVEL_INFO)
  );
}

function fillRequest(start: usize, open: usize, close: usize): void {
  clearRow();
  fillNamed("status", close + 2, close + 5);

  const methodEnd = skip(open + 1, UPPER);
  const path = methodEnd + 1;
  const pathEnd = find(path, close, SPACE);
  const hasProtocol = pathEnd + 1 < close && find(pathEnd + 1, close, SPACE) === close;
  if (
    methodEnd > open + 1 &&
    at(methodEnd) === SPACE &&
    pathEnd > path &&
    hasProtocol &&
    at(path) !== 0x2d
  ) {
    fillNamed("method", open + 1, methodEnd);
    fillNamed("path", path, pathEnd);
  }

  let time = open;
  while (time > start && at(time - 1) !== OPEN_SQUARE) time--;
  const hasTime = timeColumn !== 0 && time > start;
  doubt(hasTime ? pending & ~timeColumn : pending);
  if (hasTime) fillTime(time, open - 2);
}

function fillNamed(name: string, start: usize, end: usize): void {
  for (let index = 0; index < name.length; index++) store<u8>(NAME + index, name.charCodeAt(index));
  const entry = lookUp(NODE_KEYS, NAME, name.length);
  if (entry) fill(entry, start, end, allColumns);
}
