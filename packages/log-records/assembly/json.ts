// Mirrors src/formats/json.ts. A line that breaks off before the answer is known is left to it.

import { FORMAT_JSON, KIND_UNSURE } from "../src/line-code";
import {
  ENTRY_CHILD,
  ENTRY_SHAPE,
  NODE_KEYS,
  SHAPE_DOCKER_LINE,
  SHAPE_DOCKER_STREAM,
  SHAPE_JOURNAL_MESSAGE,
} from "../src/scanner/layout";
import {
  at,
  BLANK,
  CLOSE_CURLY,
  COLON,
  COMMA,
  clearBackslash,
  closingQuote,
  ENDS_JSON_VALUE,
  inRange,
  is,
  matches,
  OPEN_CURLY,
  OPEN_SQUARE,
  QUOTE,
  SPACE,
  sawBackslash,
  skip,
  ZERO,
} from "./bytes";
import { allColumns, columnsOf, doubt, fill, messageColumn, pending } from "./cells";
import { guessedEntry, guessedLength, guessFor, isRight, learnKey } from "./key-guess";
import { isSettled, noteKey, recordCode, shapes, startRecord } from "./structured";
import { lookUp, read } from "./table";

const BROKEN: usize = 0;
const SETTLED: usize = 1;
/** Nested keys are guessed in places that few top-level keys reach. */
const FIRST_NESTED_PLACE = 48;

// Where the values start that a wrapper's keys have, at their opening quotes.
export let dockerLine: usize = 0;
export let dockerStream: usize = 0;
export let journalMessage: usize = 0;

export function scanJson(start: usize, end: usize): i32 {
  inline.always(startRecord());
  const stop = scanObject(start, end, NODE_KEYS);
  if (stop === BROKEN) return KIND_UNSURE;
  // What follows the object becomes a field of its own.
  if (stop !== SETTLED && stop < end) doubt(pending);
  return recordCode(FORMAT_JSON);
}

function skipBlanks(position: usize): usize {
  return at(position) > SPACE ? position : skip(position, BLANK);
}

/** Reads the key at `start` into its guess. False where the parser must read the line. */
function readKey(guess: usize, start: usize, end: usize, node: u32): bool {
  if (at(start) !== QUOTE) return false;
  clearBackslash();
  const keyEnd = inline.always(closingQuote(start, end));
  if (keyEnd >= end || sawBackslash) return false;
  const colon = inline.always(skipBlanks(keyEnd + 1));
  if (at(colon) !== COLON) return false;
  const entry = inline.always(lookUp(node, start + 1, keyEnd - start - 1));
  inline.always(learnKey(guess, start, colon + 1 - start, node, entry));
  return true;
}

/** Returns where the object ends, or BROKEN or SETTLED. */
function scanObject(open: usize, end: usize, node: u32): usize {
  let position = inline.always(skipBlanks(open + 1));
  if (node !== NODE_KEYS && at(position) === CLOSE_CURLY) return position + 1;
  for (let place = node === NODE_KEYS ? 0 : FIRST_NESTED_PLACE + 4 * (node & 3); ; place++) {
    const guess = inline.always(guessFor(place));
    if (!inline.always(isRight(guess, position, node)) && !readKey(guess, position, end, node))
      break;
    const entry = guessedEntry(guess);
    const value = inline.always(skipBlanks(position + guessedLength(guess)));
    clearBackslash();

    const first = at(value);
    let valueEnd = value;
    if (first === QUOTE) {
      valueEnd = inline.always(closingQuote(value, end)) + 1;
      if (valueEnd > end) return BROKEN;
      if (entry) noteValue(entry, value, value + 1, valueEnd - 1, sawBackslash ? allColumns : 0);
    } else if (first === OPEN_CURLY || first === OPEN_SQUARE) {
      valueEnd = scanNested(entry, value, end);
      if (valueEnd <= SETTLED) return valueEnd;
    } else {
      valueEnd += ctz(~i8x16.bitmask(inRange(v128.load(value), ZERO, 10)));
      while (valueEnd < end && !is(valueEnd, ENDS_JSON_VALUE)) {
        if (at(valueEnd) === QUOTE || (at(valueEnd++) | 0x20) === OPEN_CURLY) return BROKEN;
      }
      if (entry) noteValue(entry, value, value, valueEnd, messageColumn);
    }
    if (entry && isSettled()) return SETTLED;

    position = inline.always(skipBlanks(valueEnd));
    if (at(position) === CLOSE_CURLY) return position + 1;
    if (at(position) !== COMMA) return BROKEN;
    position = inline.always(skipBlanks(position + 1));
  }
  return BROKEN;
}

/** `doubtful` are the columns for which the bytes are not simply the value. */
function noteValue(entry: usize, value: usize, start: usize, end: usize, doubtful: u32): void {
  const newShape = read(entry, ENTRY_SHAPE) & ~shapes;
  if (newShape) {
    if (newShape & SHAPE_DOCKER_LINE) dockerLine = value;
    if (newShape & SHAPE_DOCKER_STREAM) dockerStream = value;
    if (newShape & SHAPE_JOURNAL_MESSAGE) journalMessage = value;
  }
  inline.always(noteKey(entry, start, end));
  if (pending) {
    if (doubtful) doubt(columnsOf(entry) & doubtful & pending);
    inline.always(fill(entry, start, end, allColumns));
  }
}

function scanNested(entry: usize, open: usize, end: usize): usize {
  if (!entry) return nestedEnd(open, end);
  noteValue(entry, open, open, open + 1, allColumns);
  const child = read(entry, ENTRY_CHILD);
  if (!child) return nestedEnd(open, end);
  // A dotted name can also pick an item of an array.
  return at(open) === OPEN_CURLY ? scanObject(open, end, child) : BROKEN;
}

function nestedEnd(open: usize, end: usize): usize {
  let depth = 0;
  for (let position = open; position < end; ) {
    // Setting one bit turns square brackets into curly ones.
    const vector = v128.load(position);
    const curly = v128.or(vector, i8x16.splat(0x20));
    const brackets = v128.or(matches(curly, OPEN_CURLY), matches(curly, CLOSE_CURLY));
    const found = i8x16.bitmask(v128.or(brackets, matches(vector, QUOTE)));
    position += found ? ctz(found) : 16;
    if (!found || position >= end) continue;

    if (at(position) === QUOTE) position = inline.always(closingQuote(position, end));
    else if ((at(position) | 0x20) === OPEN_CURLY) depth++;
    else if (--depth === 0) return position + 1;
    position++;
  }
  return BROKEN;
}
