// Checks and writes the text of JSON. Each function returns where it ended, or 0 if it gave up.

import { VALUE_BARE } from "../src/text/syntax-codes";
import {
  at,
  BACKSLASH,
  COLON,
  COMMA,
  DASH,
  DIGIT,
  DOT,
  isDigit,
  matches,
  OPEN_CURLY,
  OPEN_SQUARE,
  PLUS,
  QUOTE,
  SPACE,
  skip,
  vectorOf,
  ZERO,
} from "./bytes";
import { literalEnd, skipBlanks } from "./json";
import { escapedByte, readHex } from "./scratch";

const DELETE: u32 = 0x7f;
const DEEPEST = 64;

/** Writes text for the inside of a string, or with `isJson` leaves its signs as they are. */
export function writeEscaped(first: usize, start: usize, end: usize, isJson: bool): usize {
  let target = first;
  for (let position = start; position < end; ) {
    // Bytes past ASCII are negative here.
    const bytes = v128.load(position);
    const controls = v128.or(i8x16.lt_s(bytes, vectorOf(SPACE)), matches(bytes, DELETE));
    const signs = i8x16.bitmask(v128.or(matches(bytes, QUOTE), matches(bytes, BACKSLASH)));
    const special = i8x16.bitmask(controls) | (isJson ? 0 : signs);
    const plain = min(<usize>ctz(special | 0x10000), end - position);
    v128.store(target, bytes);
    target += plain;
    position += plain;
    if (plain === 16 || position === end) continue;

    const length = characterLength(position, end);
    if (!length) return 0;
    // U+0080 to U+009F can command a terminal, so they are escaped like the other controls.
    const code = at(position + length - 1);
    const isControl = length === 2 ? at(position) === 0xc2 && code < 0xa0 : length === 1;
    if (isControl && !(isJson && code < SPACE)) {
      target = writeEscape(target, code);
    } else {
      store<u32>(target, load<u32>(position));
      target += length;
    }
    position += length;
  }
  return target;
}

/** 0 where the bytes are not UTF-8. */
function characterLength(start: usize, end: usize): usize {
  const first = at(start);
  if (first < 0x80) return 1;
  const length: usize = first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
  const lowest: u32 = first === 0xe0 ? 0xa0 : first === 0xf0 ? 0x90 : 0x80;
  const highest: u32 = first === 0xed ? 0x9f : first === 0xf4 ? 0x8f : 0xbf;
  if (first < 0xc2 || first > 0xf4 || start + length > end) return 0;
  for (let position = start + 2; position < start + length; position++)
    if ((at(position) & 0xc0) !== 0x80) return 0;
  return at(start + 1) >= lowest && at(start + 1) <= highest ? length : 0;
}

function writeEscape(target: usize, code: u32): usize {
  const letters = '"\\nrtbf';
  store<u8>(target, BACKSLASH);
  for (let index = 0; index < letters.length; index++) {
    if (escapedByte(letters.charCodeAt(index)) !== code) continue;
    store<u8>(target, letters.charCodeAt(index), 1);
    return target + 2;
  }
  const digits = "0123456789abcdef";
  const next = writeText(target + 1, "u00");
  store<u8>(next, digits.charCodeAt(code >> 4));
  store<u8>(next, digits.charCodeAt(code & 15), 1);
  return next + 2;
}

export function writeText(target: usize, text: string): usize {
  for (let index = 0; index < text.length; index++)
    store<u8>(target + index, text.charCodeAt(index));
  return target + text.length;
}

/** A guessed number needs a sign in its exponent, or the hex id 12e45 would be one. */
export function numberEnd(start: usize, end: usize, type: i32): usize {
  let position = start + <usize>(at(start) === DASH);
  if (!isDigit(position)) return 0;
  position = at(position) === ZERO ? position + 1 : skip(position, DIGIT);
  if (position < end && at(position) === DOT && isDigit(position + 1))
    position = skip(position + 1, DIGIT);
  if (position >= end) return end;
  const isBare = type === VALUE_BARE;
  const hasSign = at(position + 1) === PLUS || at(position + 1) === DASH;
  const digits = position + 1 + <usize>hasSign;
  const hasExponent = isBare ? (at(position) | 0x20) === 0x65 : at(position) === 0x65 && hasSign;
  return hasExponent && digits < end && isDigit(digits) ? min(skip(digits, DIGIT), end) : position;
}

/** Passes a value that is JSON by the letter. */
export function strictValueEnd(start: usize, end: usize, depth: i32): usize {
  const first = at(start);
  if (first === QUOTE) return strictStringEnd(start);
  if (first !== OPEN_CURLY && first !== OPEN_SQUARE)
    return max(literalEnd(start), numberEnd(start, end, VALUE_BARE));
  if (depth === DEEPEST) return 0;
  // A closing bracket is two above its opening one.
  let position = skipBlanks(start + 1);
  if (at(position) === first + 2) return position + 1;
  position = start;
  do {
    position = skipBlanks(position + 1);
    if (first === OPEN_CURLY) {
      position = at(position) === QUOTE ? strictStringEnd(position) : 0;
      if (!position || at(skipBlanks(position)) !== COLON) return 0;
      position = skipBlanks(skipBlanks(position) + 1);
    }
    position = strictValueEnd(position, end, depth + 1);
    if (!position) return 0;
    position = skipBlanks(position);
  } while (at(position) === COMMA);
  return at(position) === first + 2 ? position + 1 : 0;
}

function strictStringEnd(open: usize): usize {
  let position = open + 1;
  for (; at(position) !== QUOTE; position++) {
    if (at(position) < SPACE) return 0;
    if (at(position) !== BACKSLASH) continue;
    const letter = at(++position);
    if (letter === 0x75 ? readHex(position + 1) < 0 : !escapedByte(letter)) return 0;
  }
  return position + 1;
}
