import {
  Cursor,
  digitAt,
  put,
  putField,
  skipDigits,
  takes,
  takesMinus,
  valueOfDigits,
} from "./cursor";

const POINT: u32 = 0x2e;
const MOST_WHOLE_DIGITS = 18;
const MOST_NUMERIC_DIGITS = 40;
/** A double holds these exactly, so that one division rounds as the server's own reader does. */
const MOST_DOUBLE_DIGITS = 15;
const NEGATIVE: u16 = 0x4000;

export function encodeInteger(bytes: i32): bool {
  const isNegative = takesMinus();
  const start = Cursor.input;
  const digits = skipDigits();
  if (digits === 0 || digits > MOST_WHOLE_DIGITS) return false;
  const size = valueOfDigits(start, Cursor.input, 0);
  const value = isNegative ? -size : size;
  if (bytes === 8) return putField<i64>(value);
  if (bytes === 4) return value === <i64>(<i32>value) && putField<i32>(<i32>value);
  return value === <i64>(<i16>value) && putField<i16>(<i16>value);
}

export function encodeDouble(): bool {
  const isNegative = takesMinus();
  const start = Cursor.input;
  const whole = skipDigits();
  const places = takes(POINT) ? skipDigits() : 0;
  if (whole === 0 || whole + places > MOST_DOUBLE_DIGITS) return false;
  const before = valueOfDigits(start, start + whole, 0);
  let divisor: i64 = 1;
  for (let place = 0; place < places; place++) divisor *= 10;
  const size = <f64>valueOfDigits(Cursor.input - places, Cursor.input, before) / <f64>divisor;
  return putField<i64>(reinterpret<i64>(isNegative ? -size : size));
}

/** The digits in groups of four, counted from the point. The server drops the zeros at either end. */
export function encodeNumeric(): bool {
  const isNegative = takesMinus();
  let at = Cursor.input;
  const whole = skipDigits();
  const places = takes(POINT) ? skipDigits() : 0;
  if (whole === 0 || whole + places > MOST_NUMERIC_DIGITS) return false;
  const wholeGroups = (whole + 3) >> 2;
  const groups = wholeGroups + ((places + 3) >> 2);
  put<i32>(8 + 2 * groups);
  put<u16>(<u16>groups);
  put<u16>(<u16>(wholeGroups - 1));
  put<u16>(isNegative ? NEGATIVE : 0);
  put<u16>(<u16>places);

  for (let left = wholeGroups, width = ((whole - 1) & 3) + 1; left > 0; left--, width = 4) {
    put<u16>(<u16>valueOfDigits(at, at + width, 0));
    at += width;
  }
  const end = Cursor.input;
  for (at++; at < end; ) {
    let group: u32 = 0;
    for (let left = 4; left > 0; left--, at++) group = group * 10 + (at < end ? digitAt(at) : 0);
    put<u16>(<u16>group);
  }
  return true;
}
