// ISO 8601 only. The server counts days and microseconds from the start of the year 2000.

import { Cursor, digitAt, putField, skipDigits, takes, takesMinus, valueOfDigits } from "./cursor";

const COLON: u32 = 0x3a;
const NO_DAY = i32.MIN_VALUE;
/** From 1 March of the year 0, where a leap day is the last of its year. */
const DAYS_TO_2000 = 730425;
const MOST_ZONE_HOURS = 15;

/** Two digits, or -1 if they are over `most` or are none. */
function takePair(most: u32): i32 {
  const tens = digitAt(Cursor.input);
  const ones = digitAt(Cursor.input + 1);
  if (tens > 9 || ones > 9 || tens * 10 + ones > most) return -1;
  Cursor.input += 2;
  return tens * 10 + ones;
}

function takePairAfter(sign: u32, most: u32): i32 {
  return takes(sign) ? takePair(most) : -1;
}

function daysIn(year: i32, month: i32): i32 {
  if (month !== 2) return 30 + ((month + (month >> 3)) & 1);
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
}

function takeDay(): i32 {
  const century = takePair(99);
  const rest = takePair(99);
  const month = takePairAfter(0x2d, 12);
  const day = takePairAfter(0x2d, 31);
  const year = century * 100 + rest;
  if ((century | rest) < 0 || year < 1 || month < 1 || day < 1 || day > daysIn(year, month))
    return NO_DAY;
  const years = month > 2 ? year : year - 1;
  const daysBeforeMonth = (153 * (month > 2 ? month - 3 : month + 9) + 2) / 5;
  const leapDays = years / 4 - years / 100 + years / 400;
  return years * 365 + leapDays + daysBeforeMonth + day - 1 - DAYS_TO_2000;
}

export function encodeDate(): bool {
  const day = takeDay();
  return day !== NO_DAY && putField<i32>(day);
}

/** With a zone, the text must name its offset: only the server knows the rules of its own zone. */
export function encodeTimestamp(hasZone: bool): bool {
  const day = takeDay();
  const hour = takes(0x20) || takes(0x54) ? takePair(23) : -1;
  const minute = takePairAfter(COLON, 59);
  const second = takePairAfter(COLON, 59);
  if (day === NO_DAY || (hour | minute | second) < 0) return false;

  let microseconds: i64 = 0;
  if (takes(0x2e)) {
    const places = skipDigits();
    if (places === 0 || places > 6) return false;
    microseconds = valueOfDigits(Cursor.input - places, Cursor.input, 0);
    for (let place = places; place < 6; place++) microseconds *= 10;
  }
  let offset = 0;
  if (hasZone && !takes(0x5a)) {
    const isWest = takesMinus();
    const hours = isWest || takes(0x2b) ? takePair(MOST_ZONE_HOURS) : -1;
    const minutes = takes(COLON) ? takePair(59) : 0;
    if ((hours | minutes) < 0) return false;
    offset = (hours * 60 + minutes) * (isWest ? -1 : 1);
  }
  const seconds = (<i64>day * 1440 + hour * 60 + minute - offset) * 60 + second;
  return putField<i64>(seconds * 1_000_000 + microseconds);
}
