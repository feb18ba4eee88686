// The actions that fill the lines' cells with the values that the host asked for.

import {
  CELL_BYTES,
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
  ACTION_TYPE,
  KEY_ID,
  NODE_UNITS,
  UNIT_INDEX_SHIFT,
} from "../src/kernel/template-format";
import { VALUE_QUOTED, VALUE_TRIMMED, VALUE_TYPE_MASK } from "../src/text/syntax-codes";
import {
  at,
  DASH,
  DOT,
  hashAsNumber,
  hashBytes,
  isDigit,
  outside,
  SPACE,
  vectorOf,
  ZERO,
  zeroLanes,
} from "./bytes";
import { fingerprint } from "./fingerprint";
import { resolveIn, wordOf } from "./registers";
import { textEnd, textOf } from "./scratch";
import { lookUp } from "./table";

const SLOT_TO_CELL: usize = CELL_BYTES / 4;
/** A double holds any number of this many digits exactly. */
const MOST_DIGITS: usize = 15;
const MOST_EPOCH_DIGITS: usize = 19;
const MOST_EPOCH_DECIMALS: usize = 7;
const MINUTES_IN_A_QUARTER: u32 = 15;

/** Runs an action for the lines whose slots are listed in [slots, end). `cells` is that of slot 0. */
export function fillCells(action: usize, level: i32, slots: usize, end: usize, cells: usize): void {
  const type = wordOf(action, ACTION_TYPE);
  if (type === ACTION_TIME_CELL) fillTimes(action, slots, end, cells);
  else if (type !== ACTION_MARK_CELL) fillValues(action, level, slots, end, cells);
  else
    for (let index = slots; index < end; index += 4)
      write(cells + load<usize>(index) * SLOT_TO_CELL, CELL_KIND, wordOf(action, ACTION_ARGUMENT));
}

export function fillTimes(action: usize, slots: usize, end: usize, cells: usize): void {
  for (let index = slots; index < end; index += 4) {
    const slot = load<usize>(index);
    const cell = cells + slot * SLOT_TO_CELL;
    write(cell, CELL_KIND, inline.always(readTime(cell, action, slot)));
  }
}

export function fillValues(
  action: usize,
  level: i32,
  slots: usize,
  end: usize,
  cells: usize,
): void {
  for (let index = slots; index < end; index += 4) {
    const slot = load<usize>(index);
    const cell = cells + slot * SLOT_TO_CELL;
    write(cell, CELL_KIND, inline.always(readValue(cell, action, slot, level)));
  }
}

function write(cell: usize, word: i32, value: i32): void {
  store<i32>(cell + 4 * word, value);
}

function setNumber(cell: usize, value: f64): void {
  store<f64>(cell, value, 4 * CELL_NUMBER);
}

function placeIn(slot: usize, action: usize, word: i32): usize {
  return inline.always(resolveIn(slot, wordOf(action, word)));
}

/** Returns the cell's kind. */
function readValue(cell: usize, action: usize, slot: usize, level: i32): i32 {
  const type = wordOf(action, ACTION_TYPE);
  const flags = wordOf(action, ACTION_ARGUMENT);
  let start = inline.always(placeIn(slot, action, ACTION_FROM));
  let end = inline.always(placeIn(slot, action, ACTION_TO));
  if (flags & VALUE_TRIMMED || (flags & VALUE_TYPE_MASK) === VALUE_QUOTED) {
    start = textOf(start, end, flags);
    end = textEnd;
    if (!start) return CELL_UNSURE;
  }
  write(cell, CELL_START, <i32>start);
  write(cell, CELL_END, <i32>end);
  if (type === ACTION_EPOCH_CELL) return readEpoch(cell, start, end);
  if (type === ACTION_MESSAGE_CELL) {
    write(cell, CELL_EXTRA, flags);
    setNumber(cell, fingerprint(start, end, level));
    return CELL_TEXT;
  }
  const numberEnd = inline.always(readNumber(cell, start, end));
  const isDuration = type === ACTION_DURATION_CELL;
  write(cell, CELL_EXTRA, isDuration ? flags >> UNIT_INDEX_SHIFT : flags);
  if (numberEnd === end) return CELL_NUMERIC;
  if (!isDuration) return CELL_TEXT;
  return numberEnd && at(start) !== DASH ? readUnit(cell, numberEnd, end) : CELL_UNSURE;
}

/** Of up to four digits. Each product joins neighbours: 1 2 3 4 becomes 12 34, and then 1234. */
function readFewDigits(start: usize, count: u32): u32 {
  const digits = <u32>((<u64>(load<u32>(start) & 0x0f0f0f0f)) << (32 - 8 * count));
  const pairs = ((digits * (1 + (10 << 8))) >> 8) & 0x00ff00ff;
  return (pairs * (1 + (100 << 16))) >> 16;
}

function readDigits(start: usize, count: usize): u64 {
  const leading = count > 4 ? count & 3 : count;
  let value = <u64>inline.always(readFewDigits(start, <u32>leading));
  for (let position = start + leading; position < start + count; position += 4)
    value = 10_000 * value + inline.always(readFewDigits(position, 4));
  return value;
}

function digitsEnd(start: usize, end: usize): usize {
  let position = start;
  let passed: usize = 0;
  do {
    passed = ctz(~zeroLanes(outside(v128.load(position), vectorOf(ZERO), vectorOf(9))));
    position += passed;
  } while (passed === 16);
  return min(position, max(start, end));
}

function powerOfTen(exponent: usize): f64 {
  let power: f64 = 1;
  for (let left = exponent; left > 0; left--) power *= 10;
  return power;
}

/** The calendar is the host's. It reads one time of each quarter hour, and adds what is found here. */
function readTime(cell: usize, action: usize, slot: usize): i32 {
  const start = inline.always(placeIn(slot, action, ACTION_FROM));
  const end = inline.always(placeIn(slot, action, ACTION_TO));
  write(cell, CELL_START, <i32>start);
  write(cell, CELL_END, <i32>end);
  const counts = wordOf(action, ACTION_ARGUMENT);
  const decimals = counts >> 4;
  const minutesAt = inline.always(placeIn(slot, action, ACTION_PLACES));
  const secondsAt = inline.always(placeIn(slot, action, ACTION_PLACES + 1));
  const fractionAt = inline.always(placeIn(slot, action, ACTION_PLACES + 2));
  const minutes = inline.always(readFewDigits(minutesAt, counts & 3));
  const seconds = inline.always(readFewDigits(secondsAt, (counts >> 2) & 3));
  const fraction = inline.always(readFewDigits(fractionAt, decimals));
  if (minutes > 59 || seconds > 60) return CELL_UNSURE;

  const quarter = minutes / MINUTES_IN_A_QUARTER;
  const sinceQuarter = 60 * (minutes - MINUTES_IN_A_QUARTER * quarter) + seconds;
  const milliseconds = fraction * (decimals === 3 ? 1 : decimals === 2 ? 10 : 100);
  write(cell, CELL_EXTRA, 1000 * sinceQuarter + milliseconds);
  const before = inline.always(hashBytes((<u64>(quarter + 1)) << 60, start, minutesAt));
  const tail = inline.always(placeIn(slot, action, ACTION_PLACES + 3));
  const hash = inline.always(hashBytes(before, tail, end));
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

function readUnit(cell: usize, numberEnd: usize, end: usize): i32 {
  const unitStart = numberEnd + <usize>(at(numberEnd) === SPACE);
  const unit = unitStart < end ? inline.always(lookUp(NODE_UNITS, unitStart, end)) : 0;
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
