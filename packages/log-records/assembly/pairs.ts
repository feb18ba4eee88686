// Mirrors src/formats/pairs.ts.

import { FORMAT_LOGFMT } from "../src/line-code";
import { NODE_KEYS, NODE_UNITS } from "../src/scanner/layout";
import {
  AWKWARD_IN_VALUE,
  at,
  BEFORE_KEY,
  BLANK,
  COMMA,
  clearBackslash,
  closingQuote,
  DASH,
  EQUALS,
  find,
  findEither,
  inRange,
  is,
  isDigit,
  KEY,
  KEY_START,
  LOWER,
  NON_ASCII,
  QUOTE,
  SPACE,
  sawBackslash,
  skip,
  TAB,
} from "./bytes";
import {
  allColumns,
  clearRow,
  columnsOf,
  doubt,
  fill,
  messageColumn,
  pending,
  timeColumn,
} from "./cells";
import { isSettled, noteKey, recordCode, startRecord } from "./structured";
import { lookUp } from "./table";

/** Where `scanPairs` stopped: at the first word that is no pair, or at the line's end. */
export let pairsEnd: usize = 0;

/** The position of the `=` if a pair starts here, or 0. */
export function equalsOfPair(start: usize): usize {
  if (!is(start, KEY_START)) return 0;
  // Most keys are small letters alone, and those are passed without a loop.
  const others = ~i8x16.bitmask(inRange(v128.load(start), 0x61, 26));
  const keyEnd = inline.always(skip(start + ctz(others), KEY));
  return at(keyEnd) === EQUALS ? keyEnd : 0;
}

/** Reads the logfmt pairs that start at `start`. */
export function scanPairs(start: usize, firstEquals: usize, end: usize): i32 {
  inline.always(startRecord());
  let position = start;
  for (let equals = firstEquals; equals !== 0; equals = inline.always(equalsOfPair(position))) {
    const entry = inline.always(lookUp(NODE_KEYS, position, equals - position));
    const isQuoted = at(equals + 1) === QUOTE;
    const value = equals + 1 + <usize>isQuoted;
    clearBackslash();
    const valueEnd = isQuoted
      ? inline.always(closingQuote(equals + 1, end))
      : inline.always(findEither(value, end, SPACE, TAB));
    position = inline.always(skip(min(valueEnd + <usize>isQuoted, end), BLANK));
    if (!entry) continue;

    inline.always(noteKey(entry, value, valueEnd));
    if (pending) offer(entry, value, valueEnd, allColumns);
    if (isSettled()) break;
  }
  pairsEnd = position;
  if (pending && position < end) doubt(pending);
  return recordCode(FORMAT_LOGFMT);
}

function offer(entry: usize, start: usize, end: usize, columns: u32): void {
  if (sawBackslash) doubt(columnsOf(entry) & columns & pending);
  else fill(entry, start, end, columns);
}

/** Fills the cells from the pairs inside a line of text. */
export function scanEmbeddedPairs(start: usize, end: usize): void {
  inline.always(clearRow());
  const columns = allColumns & ~timeColumn & ~messageColumn;
  let floor = start;
  let equals = inline.always(find(start, end, EQUALS));
  while (equals < end && pending & columns) {
    const letters = i8x16.bitmask(inRange(v128.load(equals - 16), 0x61, 26));
    let key = max(floor, equals - <usize>clz(~(letters << 16)));
    while (key > floor && is(key - 1, KEY)) key--;
    if (!is(key, KEY_START) || (key > start && !is(key - 1, BEFORE_KEY))) {
      equals = inline.always(find(equals + 1, end, EQUALS));
      continue;
    }

    const entry = inline.always(lookUp(NODE_KEYS, key, equals - key));
    clearBackslash();
    if (at(equals + 1) === QUOTE) {
      floor = closingQuote(equals + 1, end);
      if (entry) offer(entry, equals + 2, floor, columns);
    } else {
      floor = inline.always(plainValueEnd(equals + 1, end));
      if (
        !inline.always(endsCleanly(floor, end)) ||
        (entry && inline.always(mayHaveSpacedUnit(floor)))
      )
        break;
      if (entry) inline.always(fill(entry, equals + 1, floor, columns));
    }
    if (!(pending & columns)) return;
    equals = inline.always(find(floor, end, EQUALS));
  }
  if (equals < end) doubt(pending & columns);
}

/** The first blank, or the first byte that may or may not be part of the value. */
function plainValueEnd(start: usize, end: usize): usize {
  // From the dash to the colon, and the small letters: most values have nothing else.
  const vector = v128.load(start);
  const plain = v128.or(inRange(vector, DASH, 14), inRange(vector, 0x61, 26));
  let position = start + ctz(~i8x16.bitmask(plain));
  while (position < end && !is(position, BLANK | AWKWARD_IN_VALUE)) position++;
  return position;
}

function endsCleanly(position: usize, end: usize): bool {
  const after = position + <usize>(at(position) === COMMA);
  return after >= end || is(after, BLANK);
}

function mayHaveSpacedUnit(valueEnd: usize): bool {
  if (!isDigit(valueEnd - 1) || at(valueEnd) !== SPACE) return false;
  const word = valueEnd + 1;
  return is(word, NON_ASCII) || lookUp(NODE_UNITS, word, skip(word, LOWER) - word) !== 0;
}
