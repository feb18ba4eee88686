// The actions that fill a line's row of cells with the values that the host asked for.

import {
  CELL_END,
  CELL_EXTRA,
  CELL_KIND,
  CELL_NUMBER,
  CELL_NUMERIC,
  CELL_START,
  CELL_TEXT,
  CELL_TIME,
  CELL_UNSURE,
} from "../src/kernel/memory-map";
import {
  ACTION_ARGUMENT,
  ACTION_DURATION_CELL,
  ACTION_EPOCH_CELL,
  ACTION_FROM,
  ACTION_MARK_CELL,
  ACTION_MESSAGE_CELL,
  ACTION_PLACES,
  ACTION_TIME_CELL,
  ACTION_TO,
  KEY_ID,
  NODE_UNITS,
  UNIT_INDEX_SHIFT,
} from "../src/kernel/template-format";
import { at, DASH, DOT, hashAsNumber, hashBytes, isDigit, SPACE, ZERO } from "./bytes";
import { fingerprint } from "./fingerprint";
import { placeOf, wordOf } from "./registers";
import { textEnd, textOf } from "./scratch";
import { lookUp } from "./table";

/** A double holds any number of this many digits exactly. */
const MOST_DIGITS: usize = 15;
const MOST_EPOCH_DIGITS: usize = 19;
const MOST_EPOCH_DECIMALS: usize = 7;
const MINUTES_IN_A_QUARTER = 15;

export function fillCell(cell: usize, action: usize, type: i32, level: i32): void {
  const argument = wordOf(action, ACTION_ARGUMENT);
  const kind = type === ACTION_MARK_CELL ? argument : readValue(cell, action, type, level);
  write(cell, CELL_KIND, kind);
}

function write(cell: usize, word: i32, value: i32): void {
  store<i32>(cell + 4 * word, value);
}

function setNumber(cell: usize, value: f64): void {
  store<f64>(cell, value, 4 * CELL_NUMBER);
}

/** Returns the cell's kind. */
function readValue(cell: usize, action: usize, type: i32, level: i32): i32 {
  const argument = wordOf(action, ACTION_ARGUMENT);
  const flags = type === ACTION_TIME_CELL ? 0 : argument;
  let start = placeOf(action, ACTION_FROM);
  let end = placeOf(action, ACTION_TO);
  if (flags) {
    start = textOf(start, end, flags);
    end = textEnd;
    if (!start) return CELL_UNSURE;
  }
  write(cell, CELL_START, <i32>start);
  write(cell, CELL_END, <i32>end);
  if (type === ACTION_TIME_CELL) return inline.always(readTime(cell, action, start, end));
  if (type === ACTION_EPOCH_CELL) return readEpoch(cell, start, end);
  if (type === ACTION_DURATION_CELL)
    return readDuration(cell, start, end, argument >> UNIT_INDEX_SHIFT);
  write(cell, CELL_EXTRA, flags);
  if (type !== ACTION_MESSAGE_CELL)
    return readNumber(cell, start, end) === end ? CELL_NUMERIC : CELL_TEXT;
  setNumber(cell, fingerprint(start, end, level));
  return CELL_TEXT;
}

function readDigits(start: usize, count: usize): u64 {
  let value: u64 = 0;
  for (let position = start; position < start + count; position++)
    value = 10 * value + (at(position) - ZERO);
  return value;
}

function digitsEnd(start: usize, end: usize): usize {
  let position = start;
  while (position < end && isDigit(position)) position++;
  return position;
}

function powerOfTen(exponent: usize): f64 {
  let power: f64 = 1;
  for (let left = exponent; left > 0; left--) power *= 10;
  return power;
}

/** The calendar is the host's. It reads one time of each quarter hour, and adds what is found here. */
function readTime(cell: usize, action: usize, start: usize, end: usize): i32 {
  const counts = wordOf(action, ACTION_ARGUMENT);
  const minutesAt = placeOf(action, ACTION_PLACES);
  const minutes = <i32>inline.always(readDigits(minutesAt, counts & 3));
  const seconds = <i32>(
    inline.always(readDigits(placeOf(action, ACTION_PLACES + 1), (counts >> 2) & 3))
  );
  const decimals = counts >> 4;
  const fraction = <i32>inline.always(readDigits(placeOf(action, ACTION_PLACES + 2), decimals));
  if (minutes > 59 || seconds > 60) return CELL_UNSURE;

  const quarter = minutes / MINUTES_IN_A_QUARTER;
  const sinceQuarter = 60 * (minutes - MINUTES_IN_A_QUARTER * quarter) + seconds;
  const milliseconds = fraction * (decimals === 3 ? 1 : decimals === 2 ? 10 : 100);
  write(cell, CELL_EXTRA, 1000 * sinceQuarter + milliseconds);
  const before = inline.always(hashBytes((<u64>(quarter + 1)) << 60, start, minutesAt));
  const hash = inline.always(hashBytes(before, placeOf(action, ACTION_PLACES + 3), end));
  setNumber(cell, inline.always(hashAsNumber(hash)));
  return CELL_TIME;
}

function readEpoch(cell: usize, start: usize, end: usize): i32 {
  const dot = digitsEnd(start, end);
  if (dot - start > MOST_EPOCH_DIGITS) return CELL_UNSURE;
  const decimals = dot < end ? min(end - dot - 1, MOST_EPOCH_DECIMALS) : 0;
  const fraction = <f64>readDigits(dot + 1, decimals) / powerOfTen(decimals);
  setNumber(cell, <f64>readDigits(start, dot - start) + fraction);
  return CELL_NUMERIC;
}

function readDuration(cell: usize, start: usize, end: usize, unitOfKey: i32): i32 {
  const numberEnd = readNumber(cell, start, end);
  write(cell, CELL_EXTRA, unitOfKey);
  if (numberEnd === end) return CELL_NUMERIC;
  if (!numberEnd || at(start) === DASH) return CELL_UNSURE;
  const unitStart = numberEnd + <usize>(at(numberEnd) === SPACE);
  const unit = unitStart < end ? lookUp(NODE_UNITS, unitStart, end) : 0;
  if (!unit) return CELL_UNSURE;
  write(cell, CELL_EXTRA, load<u16>(unit, KEY_ID));
  return CELL_NUMERIC;
}

/** Stores the plain decimal at `start`, and returns where it ends, or 0 if there is none. */
function readNumber(cell: usize, start: usize, end: usize): usize {
  const first = start + <usize>(at(start) === DASH);
  const dot = inline.always(digitsEnd(first, end));
  const hasDecimals = dot + 1 < end && at(dot) === DOT && isDigit(dot + 1);
  const last = hasDecimals ? digitsEnd(dot + 1, end) : dot;
  if (dot === first || last - first > MOST_DIGITS) return 0;
  let value = <f64>(<i64>inline.always(readDigits(first, dot - first)));
  if (hasDecimals) {
    const scale = powerOfTen(last - dot - 1);
    value = (value * scale + <f64>(<i64>readDigits(dot + 1, last - dot - 1))) / scale;
  }
  setNumber(cell, first > start ? -value : value);
  return last;
}
