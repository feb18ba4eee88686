import { CELL_INSTANT, CELL_TEXT, CELL_WALL_CLOCK, WORD_CALENDAR } from "../src/scanner/layout";
import {
  at,
  COLON,
  COMMA,
  DASH,
  DOT,
  inRange,
  is,
  isDigit,
  NON_ASCII,
  PLUS,
  SPACE,
  skip,
  WORD,
  ZERO,
} from "./bytes";
import { meaningOf } from "./table";

const LETTER_T: u32 = 0x54;
const LETTER_Z: u32 = 0x5a;
/** Where the digits are in `2026-05-01T12:00`. */
const DIGITS_OF_MINUTE = 0b1101101101101111;

export let milliseconds: f64 = 0;

// Lines come in order of time, so the date and the minute are seldom new.
let knownMinute = i8x16.splat(0);
let knownMinuteMs: f64 = -1;

function twoDigits(position: usize): i32 {
  return <i32>(at(position) - ZERO) * 10 + <i32>(at(position + 1) - ZERO);
}

function hasTwoDigits(position: usize): bool {
  return isDigit(position) && isDigit(position + 1);
}

/** Milliseconds from 1970 to `2026-05-01T12:00`, or -1 if the parser should judge it. */
function readMinute(start: usize): f64 {
  if (i8x16.bitmask(inRange(v128.load(start), ZERO, 10)) !== DIGITS_OF_MINUTE) return -1;
  if (at(start + 4) !== DASH || at(start + 7) !== DASH || at(start + 13) !== COLON) return -1;
  if (at(start + 10) !== LETTER_T && at(start + 10) !== SPACE) return -1;
  const year = twoDigits(start) * 100 + twoDigits(start + 2);
  const month = twoDigits(start + 5);
  const day = twoDigits(start + 8);
  const hour = twoDigits(start + 11);
  const minute = twoDigits(start + 14);
  if (year < 1970 || month < 1 || month > 12 || day < 1 || hour > 23 || minute > 59) return -1;
  const days = daysBefore(year, month) + day - 1;
  if (days >= daysBefore(year, month + 1)) return -1;
  return (<f64>days * 1440 + <f64>(hour * 60 + minute)) * 60_000;
}

/** Days from 1970 to the first of a month. Years start in March here, so that leap days end them. */
function daysBefore(year: i32, month: i32): i32 {
  const years = month <= 2 ? year - 1 : year;
  const months = month <= 2 ? month + 9 : month - 3;
  return years * 365 + years / 4 - years / 100 + years / 400 + (153 * months + 2) / 5 - 719_468;
}

/** Reads an ISO time into `milliseconds`, and returns the kind of cell. Any other is CELL_TEXT. */
export function readTime(start: usize, end: usize): i32 {
  if (end - start < 19) return CELL_TEXT;
  const minute = v128.load(start);
  if (v128.any_true(v128.xor(minute, knownMinute))) {
    knownMinute = minute;
    knownMinuteMs = readMinute(start);
  }
  if (knownMinuteMs < 0 || at(start + 16) !== COLON || !hasTwoDigits(start + 17)) return CELL_TEXT;
  let elapsed = twoDigits(start + 17) * 1000;
  if (elapsed > 59_000) return CELL_TEXT;

  let position = start + 19;
  if ((at(position) === DOT || at(position) === COMMA) && isDigit(position + 1)) {
    position++;
    for (let weight = 100; isDigit(position); weight /= 10)
      elapsed += weight * <i32>(at(position++) - ZERO);
    if (position - start > 32) return CELL_TEXT;
  }

  let kind = CELL_INSTANT;
  const sign = at(position);
  if (sign === LETTER_Z) {
    position++;
  } else if ((sign === PLUS || sign === DASH) && hasTwoDigits(position + 1)) {
    const minutesAt = position + (at(position + 3) === COLON ? 4 : 3);
    if (!hasTwoDigits(minutesAt) || twoDigits(position + 1) > 14 || twoDigits(minutesAt) > 59)
      return CELL_TEXT;
    const offset = (twoDigits(position + 1) * 60 + twoDigits(minutesAt)) * 60_000;
    elapsed += sign === PLUS ? -offset : offset;
    position = minutesAt + 2;
  } else {
    if (sign === SPACE && mayBeZone(position + 1)) return CELL_TEXT;
    kind = CELL_WALL_CLOCK;
  }
  const next = at(position);
  if (
    is(position, WORD | NON_ASCII) ||
    next === DOT ||
    next === COLON ||
    next === PLUS ||
    next === DASH
  )
    return CELL_TEXT;
  milliseconds = knownMinuteMs + <f64>elapsed;
  return kind;
}

function mayBeZone(start: usize): bool {
  if (at(start) === PLUS || at(start) === DASH) return isDigit(start + 1);
  return (meaningOf(start, skip(start, WORD) - start) & WORD_CALENDAR) !== 0;
}
