// Mirrors src/formats/access.ts.

import { FORMAT_ACCESS, KIND_TEXT, LEVEL_ERROR, LEVEL_INFO, LEVEL_WARN } from "../src/line-code";
import { NODE_KEYS, WORD_CALENDAR } from "../src/scanner/layout";
import {
  at,
  BLANK,
  closingQuote,
  DASH,
  DIGIT,
  DOT,
  find,
  hasShape,
  inRange,
  is,
  matches,
  NON_ASCII,
  OPEN_SQUARE,
  PLUS,
  SPACE,
  skip,
  startsWith,
  UPPER,
  ZERO,
} from "./bytes";
import {
  allColumns,
  columnsOf,
  doubt,
  fill,
  fillMessage,
  fillTime,
  messageColumn,
  pending,
  reopen,
  timeColumn,
} from "./cells";
import { scanEmbeddedPairs } from "./pairs";
import { lookUp, meaningOf } from "./table";

const NAME = memory.data(16);

/** What follows the address in most access lines, as ranges of bytes. */
const LOWEST = memory.data(32, 16);
const LEEWAY = memory.data(32, 16);
const USUAL_START = " - - [00/Aaa/0000:00:00:00 +0000";
for (let index = 0; index < USUAL_START.length; index++) {
  const byte = <u32>USUAL_START.charCodeAt(index);
  store<u8>(LOWEST + index, byte);
  store<u8>(
    LEEWAY + index,
    byte === ZERO ? 9 : byte === PLUS ? 2 : (byte | 0x20) === 0x61 ? 25 : 0,
  );
}

function misfit(start: usize, offset: usize): v128 {
  const above = i8x16.sub(v128.load(start + offset), v128.load(LOWEST + offset));
  return i8x16.sub_sat_u(above, v128.load(LEEWAY + offset));
}

/** Where the request opens after an IPv4 address, no user and a time, or 0. It spares the walk. */
export function usualRequestStart(start: usize): usize {
  const vector = v128.load(start);
  const address = v128.or(inRange(vector, ZERO, 10), matches(vector, DOT));
  const rest = start + ctz(~i8x16.bitmask(address));
  if (rest === start || v128.any_true(v128.or(misfit(rest, 0), misfit(rest, 16)))) return 0;
  const isMonth = meaningOf(rest + 9, 3) === WORD_CALENDAR;
  return isMonth && startsWith(rest + 32, '] "') ? rest + 34 : 0;
}

/** The code of an access line whose request opens at `open`, or 0 if it is none. */
export function scanRequest(start: usize, open: usize, end: usize): i32 {
  const close = closingQuote(open, end);
  const statusEnd = close + 5;
  if (statusEnd > end || !hasShape(close + 1, " 000")) return 0;
  if (statusEnd < end && at(statusEnd) !== SPACE) return 0;
  if (allColumns) fillRequest(start, open, close, end);
  const hundreds = at(close + 2) - ZERO;
  return (
    KIND_TEXT |
    FORMAT_ACCESS |
    (hundreds === 5 ? LEVEL_ERROR : hundreds === 4 ? LEVEL_WARN : LEVEL_INFO)
  );
}

// The fields that an access line has by position. The scanner fills the first five.
const NAMES: StaticArray<string> = [
  "status",
  "method",
  "path",
  "bytes",
  "client",
  "referrer",
  "agent",
  "protocol",
  "user",
  "host",
  "extra",
];
const STATUS = 0;
const METHOD = 1;
const PATH = 2;
const BYTES = 3;
const CLIENT = 4;
const ENTRIES = memory.data(64);
let namedColumns: u32 = 0;
let hasEntries = false;

function lookUpNames(): void {
  hasEntries = true;
  for (let field = 0; field < NAMES.length; field++) {
    const name = unchecked(NAMES[field]);
    for (let index = 0; index < name.length; index++)
      store<u8>(NAME + index, name.charCodeAt(index));
    const entry = lookUp(NODE_KEYS, NAME, name.length);
    store<usize>(ENTRIES + 4 * field, entry);
    if (entry) namedColumns |= columnsOf(entry);
  }
}

function fillNamed(field: i32, start: usize, end: usize): void {
  const entry = load<usize>(ENTRIES + 4 * field);
  if (entry) fill(entry, start, end, namedColumns);
}

function fillRequest(start: usize, open: usize, close: usize, end: usize): void {
  if (!hasEntries) lookUpNames();
  const size = close + 6;
  const sizeEnd = at(size) === DASH ? size + 1 : skip(size, DIGIT);
  const hasSize = size < end && sizeEnd > size && (sizeEnd >= end || at(sizeEnd) === SPACE);
  let rest = hasSize ? sizeEnd : close + 5;
  for (let count = 0; count < 2 && rest < end && startsWith(rest, ' "'); count++)
    rest = min(closingQuote(rest + 1, end) + 1, end);
  scanEmbeddedPairs(rest, end);
  // The parser trims the rest, and would find a key after a no-break space.
  if (rest < end && is(skip(rest, BLANK), NON_ASCII)) doubt(allColumns & ~timeColumn);
  if (messageColumn) fillMessage(open + 1, close);

  let time = usualRequestStart(start) === open ? open - 28 : open;
  const isUsual = time < open;
  while (time > start && at(time - 1) !== OPEN_SQUARE) time--;
  if (timeColumn && time > start) fillTime(time, open - 2);
  else doubt(timeColumn);
  if (!namedColumns) return;

  reopen(namedColumns);
  fillNamed(STATUS, close + 2, close + 5);
  if (hasSize && at(size) !== DASH) fillNamed(BYTES, size, sizeEnd);
  if (isUsual) fillNamed(CLIENT, start, time - 6);
  fillTarget(open, close);
  doubt(pending & namedColumns);
}

function fillTarget(open: usize, close: usize): void {
  const methodEnd = skip(open + 1, UPPER);
  const path = methodEnd + 1;
  const pathEnd = find(path, close, SPACE);
  const hasMethod = methodEnd > open + 1 && at(methodEnd) === SPACE;
  const hasProtocol = pathEnd + 1 < close && find(pathEnd + 1, close, SPACE) === close;
  if (!hasMethod || pathEnd <= path || !hasProtocol || at(path) === DASH) return;
  fillNamed(METHOD, open + 1, methodEnd);
  fillNamed(PATH, path, pathEnd);
}
