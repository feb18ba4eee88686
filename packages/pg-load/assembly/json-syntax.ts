// Finds the end of a value of strict JSON. Each function gives the address after what it has passed, or
// 0 for anything else, and for a NUL or half of a character. A line feed stops every loop.

import { digitAt } from "./cursor";

export const QUOTE: u32 = 0x22;
export const COMMA: u32 = 0x2c;
export const COLON: u32 = 0x3a;
export const BACKSLASH: u32 = 0x5c;
export const OPEN_ARRAY: u32 = 0x5b;
export const OPEN_OBJECT: u32 = 0x7b;
/** A closing bracket comes two after its opening one. */
export const TO_CLOSE: u32 = 2;
export const NULL_WORD: u32 = 0x6c6c756e;
const TRUE_WORD: u32 = 0x65757274;
const ALSE_WORD: u32 = 0x65736c61;
const DEEPEST = 64;

export const HAS_COMMA: u32 = 1;
export const HAS_ESCAPE: u32 = 2;
export const HAS_OBJECT: u32 = 4;

// biome-ignore lint/complexity/noStaticOnlyClass: this becomes a global that other files can assign to
export class Seen {
  /** What the values that were passed have in them. */
  static marks: u32 = 0;
}

export function skipBlanks(start: usize): usize {
  let at = start;
  while (load<u8>(at) === 0x20 || load<u8>(at) === 0x09) at++;
  return at;
}

export function skipString(quote: usize): usize {
  let at = quote;
  while (true) {
    const byte: u32 = load<u8>(++at);
    if (byte > COMMA && byte !== BACKSLASH) continue;
    if (byte === QUOTE) return at + 1;
    if (byte < 0x20) return 0;
    if (byte === COMMA) Seen.marks |= HAS_COMMA;
    if (byte !== BACKSLASH) continue;
    Seen.marks |= HAS_ESCAPE;
    const code = escapedAt(at);
    if (code <= 0) return 0;
    at += escapeLength(at, code) - 1;
  }
}

/** The character that the escape stands for, or -1. */
export function escapedAt(at: usize): i32 {
  const sign: u32 = load<u8>(at + 1);
  if (sign === QUOTE || sign === BACKSLASH || sign === 0x2f) return sign;
  if (sign === 0x6e) return 0x0a;
  if (sign === 0x74) return 0x09;
  if (sign === 0x72) return 0x0d;
  if (sign === 0x62) return 0x08;
  if (sign === 0x66) return 0x0c;
  const first = unitAt(at);
  if (first < 0xd800 || first > 0xdfff) return first;
  const second = unitAt(at + 6);
  const isPair = first < 0xdc00 && second >= 0xdc00 && second <= 0xdfff;
  return isPair ? 0x10000 + ((first - 0xd800) << 10) + second - 0xdc00 : -1;
}

export function escapeLength(at: usize, code: i32): usize {
  return load<u8>(at + 1) !== 0x75 ? 2 : code > 0xffff ? 12 : 6;
}

/** The number of a \uXXXX, or -1. */
function unitAt(at: usize): i32 {
  if (load<u8>(at) !== BACKSLASH || load<u8>(at + 1) !== 0x75) return -1;
  let unit = 0;
  for (let digit = at + 2; digit < at + 6; digit++) {
    const letter = (<u32>load<u8>(digit) | 0x20) - 0x61;
    if (digitAt(digit) > 9 && letter > 5) return -1;
    unit = unit * 16 + (digitAt(digit) <= 9 ? digitAt(digit) : letter + 10);
  }
  return unit;
}

export function skipValue(at: usize, depth: i32): usize {
  const byte: u32 = load<u8>(at);
  if (byte === QUOTE) return skipString(at);
  if (byte === OPEN_ARRAY || byte === OPEN_OBJECT)
    return depth < DEEPEST ? skipNested(at, depth) : 0;
  if (byte <= 0x39) return skipNumber(at);
  if (load<u32>(at) === NULL_WORD || load<u32>(at) === TRUE_WORD) return at + 4;
  return byte === 0x66 && load<u32>(at + 1) === ALSE_WORD ? at + 5 : 0;
}

function skipNested(open: usize, depth: i32): usize {
  const bracket: u32 = load<u8>(open);
  if (bracket === OPEN_OBJECT) Seen.marks |= HAS_OBJECT;
  let at = skipBlanks(open + 1);
  if (load<u8>(at) === bracket + TO_CLOSE) return at + 1;
  while (true) {
    if (bracket === OPEN_OBJECT) at = skipColon(skipKey(at));
    if (at !== 0) at = skipValue(at, depth + 1);
    if (at === 0) return 0;
    at = skipBlanks(at);
    if (load<u8>(at) !== COMMA) return load<u8>(at) === bracket + TO_CLOSE ? at + 1 : 0;
    at = skipBlanks(at + 1);
  }
}

export function skipKey(at: usize): usize {
  return load<u8>(at) === QUOTE ? skipString(at) : 0;
}

/** With the blanks around it. */
export function skipColon(start: usize): usize {
  if (start === 0) return 0;
  const at = skipBlanks(start);
  return load<u8>(at) === COLON ? skipBlanks(at + 1) : 0;
}

function skipNumber(start: usize): usize {
  let at = load<u8>(start) === 0x2d ? start + 1 : start;
  at = load<u8>(at) === 0x30 ? at + 1 : skipSomeDigits(at);
  if (at !== 0 && load<u8>(at) === 0x2e) at = skipSomeDigits(at + 1);
  if (at === 0 || (load<u8>(at) | 0x20) !== 0x65) return at;
  const sign = load<u8>(at + 1);
  return skipSomeDigits(sign === 0x2b || sign === 0x2d ? at + 2 : at + 1);
}

function skipSomeDigits(start: usize): usize {
  let at = start;
  while (digitAt(at) <= 9) at++;
  return at > start ? at : 0;
}
