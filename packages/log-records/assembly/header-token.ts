// Mirrors src/formats/header-token.ts. The token that was read last is held in these globals.

import {
  at,
  BAR,
  CLOSE_SQUARE,
  COLON,
  classAt,
  DASH,
  DIGIT,
  findEither,
  hasShape,
  inRange,
  is,
  isDigit,
  isOneOf,
  LESS,
  matches,
  OPEN_CURLY,
  OPEN_PAREN,
  OPEN_SQUARE,
  PLUS,
  SEPARATOR,
  SPACE,
  skip,
  skipSpaces,
  TAB,
  WORD,
  ZERO,
} from "./bytes";
import { cannotRepeat } from "./memo";

export let tokenStart: usize = 0;
export let tokenEnd: usize = 0;
export let isGroup = false;
export let isTime = false;
/** The classes of a run's bytes after its first. */
export let tailClasses: u32 = 0;

export function readToken(start: usize, end: usize): void {
  tokenStart = start;
  const closed = groupEnd(start, end);
  isGroup = closed !== 0;
  let classes: u32 = 0;
  let position = closed;
  if (!isGroup) {
    for (position = start + 1; position < end && !is(position, SEPARATOR); position++)
      classes |= classAt(position);
  }
  tokenEnd = position;
  tailClasses = classes;
  isTime =
    (isGroup || isDigit(start)) &&
    (hasClock(start, position) || startsDate(start + <usize>isGroup));
}

/**
 * Where a time ends that is written in digits and signs alone, bracketed or not, or 0. Such a token
 * holds no word, and most lines start with one, so it is passed in two vectors.
 */
export function plainTimeEnd(start: usize): usize {
  const isBracketed = at(start) === OPEN_SQUARE;
  const first = start + <usize>isBracketed;
  if (!isDigit(first)) return 0;
  const low = v128.load(first);
  const high = v128.load(first, 16);
  let members = maskOf(timeBytes(low), timeBytes(high));
  if (isBracketed) members |= maskOf(matches(low, SPACE), matches(high, SPACE));
  const last = first + ctz(~members);
  if (isBracketed ? at(last) !== CLOSE_SQUARE : !is(last, SEPARATOR)) return 0;

  const inToken = members & ~(members + 1);
  const digits = maskOf(inRange(low, ZERO, 10), inRange(high, ZERO, 10)) & inToken;
  const pairs = maskOf(matches(low, COLON), matches(high, COLON)) & (digits >> 1) & (digits >> 2);
  const isClock = ((digits << 1) & pairs & (pairs >> 3)) !== 0;
  return isClock || startsDate(first) ? last + <usize>isBracketed : 0;
}

function timeBytes(vector: v128): v128 {
  // From + to : are the signs, the comma, the dot, the slash and the digits.
  return v128.or(inRange(vector, PLUS, 16), v128.or(matches(vector, 0x54), matches(vector, 0x5a)));
}

function maskOf(low: v128, high: v128): u32 {
  return <u32>(i8x16.bitmask(low) | (i8x16.bitmask(high) << 16));
}

function groupEnd(start: usize, end: usize): usize {
  const opener = at(start);
  if ((opener | 0x20) !== OPEN_CURLY && opener !== OPEN_PAREN && opener !== LESS) return 0;
  const closer = opener + (opener === OPEN_PAREN ? 1 : 2);
  let position = start;
  let depth = 1;
  while (depth > 0) {
    position = inline.always(findEither(position + 1, end, opener, closer));
    if (position >= end) {
      cannotRepeat();
      return 0;
    }
    depth += at(position) === opener ? 1 : -1;
  }
  return position + 1;
}

function hasClock(start: usize, end: usize): bool {
  for (let position = start + 1; position + 6 <= end; position++) {
    if (at(position) === COLON && at(position + 3) === COLON && hasShape(position - 1, "0:00:00"))
      return true;
  }
  return false;
}

function isDateMark(position: usize): bool {
  // The dash, the dot and the slash are neighbours.
  return at(position) - DASH < 3;
}

function startsDate(start: usize): bool {
  const next = skip(start, DIGIT);
  const digits = next - start;
  if (digits === 4) {
    const hasMonth =
      isDateMark(next) && isDigit(next + 1) && isDigit(next + 2) && isDateMark(next + 3);
    return hasMonth && isDigit(next + 4) && isDigit(next + 5) && !isDigit(next + 6);
  }
  if (digits === 6) return hasShape(next, " 000000") && !isDigit(next + 7);
  if (digits === 8)
    return isOneOf(at(next), "T_ -") && (hasShape(next + 1, "0000") || hasShape(next + 1, "00:00"));
  const isEpochLong = digits >= 10 && digits <= 19 && digits % 3 === 1;
  return isEpochLong && at(start) === ZERO + 1 && !is(next, WORD) && at(next) !== DASH;
}

export function isDelimited(position: usize): bool {
  const next = skipSpaces(position);
  return at(next) === TAB || at(next) === BAR || (at(next) === DASH && at(next + 1) === SPACE);
}
