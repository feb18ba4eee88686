// Positions are addresses. Every text ends in a line feed, perhaps after carriage returns.

export const TAB: u32 = 0x09;
export const LF: u32 = 0x0a;
export const CR: u32 = 0x0d;
export const ESCAPE: u32 = 0x1b;
export const SPACE: u32 = 0x20;
export const QUOTE: u32 = 0x22;
export const PLUS: u32 = 0x2b;
export const COMMA: u32 = 0x2c;
export const DASH: u32 = 0x2d;
export const DOT: u32 = 0x2e;
export const ZERO: u32 = 0x30;
export const COLON: u32 = 0x3a;
export const SEMICOLON: u32 = 0x3b;
export const EQUALS: u32 = 0x3d;
export const OPEN_SQUARE: u32 = 0x5b;
export const BACKSLASH: u32 = 0x5c;
export const CLOSE_SQUARE: u32 = 0x5d;
export const OPEN_CURLY: u32 = 0x7b;
export const CLOSE_CURLY: u32 = 0x7d;

// Classes of byte.
export const DIGIT: u32 = 1;
export const LETTER: u32 = 2;
export const UNDERSCORE: u32 = 4;
export const BLANK: u32 = 8;
export const LINE_END: u32 = 16;
export const KEY_START: u32 = 32;
export const KEY: u32 = 64;
/** May stand before the key of a pair in prose. */
export const BEFORE_KEY: u32 = 128;
/** May stand between two pairs in prose. */
export const BETWEEN_PAIRS: u32 = 256;
export const ENDS_JSON_VALUE: u32 = 512;
export const IN_COLOR: u32 = 1024;
export const IN_UNIT: u32 = 2048;

/** A vector of each ASCII byte. V8 would build a constant one anew at each use, in four instructions. */
const VECTORS = memory.data(16 * 128, 16);
for (let byte = 0; byte < 128; byte++) v128.store(VECTORS + 16 * byte, i8x16.splat(<i8>byte));

export function vectorOf(byte: u32): v128 {
  return v128.load(VECTORS + 16 * byte);
}

const CLASSES = memory.data(512);

function mark(characters: string, flags: u32): void {
  for (let index = 0; index < characters.length; index++) {
    const address = CLASSES + 2 * characters.charCodeAt(index);
    store<u16>(address, load<u16>(address) | flags);
  }
}

mark("0123456789", DIGIT | KEY | IN_COLOR);
mark("ABCDEFGHIJKLMNOPQRSTUVWXYZ", LETTER | KEY | KEY_START);
mark("abcdefghijklmnopqrstuvwxyz", LETTER | KEY | KEY_START | IN_UNIT);
mark("\xc2\xb5", IN_UNIT);
mark("_", UNDERSCORE);
mark("_@", KEY_START);
mark("_@.-", KEY);
mark(" \t", BLANK);
mark("\r\n", LINE_END);
mark(" \t,;([{|", BEFORE_KEY);
mark(",;|", BETWEEN_PAIRS);
mark(" \t,}]\r\n", ENDS_JSON_VALUE);
mark(";:?", IN_COLOR);

export function at(position: usize): u32 {
  return load<u8>(position);
}

export function classAt(position: usize): u32 {
  return load<u16>(CLASSES + 2 * at(position));
}

export function is(position: usize, classes: u32): bool {
  return (classAt(position) & classes) !== 0;
}

export function isDigit(position: usize): bool {
  return at(position) - ZERO < 10;
}

/** Passes the bytes of these classes, none of which may include the line feed. */
export function skip(start: usize, classes: u32): usize {
  let position = start;
  while (is(position, classes)) position++;
  return position;
}

export function matches(vector: v128, byte: u32): v128 {
  return i8x16.eq(vector, vectorOf(byte));
}

/** A bit for each of the 64 lanes of four comparisons. */
export function joinLanes(a: v128, b: v128, c: v128, d: v128): u64 {
  const low = <u32>(i8x16.bitmask(a) | (i8x16.bitmask(b) << 16));
  const high = <u32>(i8x16.bitmask(c) | (i8x16.bitmask(d) << 16));
  return <u64>low | ((<u64>high) << 32);
}

/** A bit for each lane that is zero. */
export function zeroLanes(vector: v128): i32 {
  return i8x16.bitmask(i8x16.eq(vector, i8x16.splat(0)));
}

/** Zero in each lane unless its entries in the tables for the low and the high nibble share a bit. */
export function lookUpNibbles(bytes: v128, lows: v128, highs: v128, nibble: v128): v128 {
  const low = i8x16.swizzle(lows, v128.and(bytes, nibble));
  return v128.and(low, i8x16.swizzle(highs, v128.and(i16x8.shr_u(bytes, 4), nibble)));
}

/** The tables of the class KEY. Each high nibble has a bit: "a" is 61, so bit 6 is set at low nibble 1. */
const KEY_NIBBLES = memory.data(32, 16);
for (let byte = 0; byte < 128; byte++) {
  const bit = 1 << (byte >> 4);
  const low = KEY_NIBBLES + (byte & 15);
  if (load<u16>(CLASSES + 2 * byte) & KEY) store<u8>(low, <i32>load<u8>(low) | bit);
  store<u8>(KEY_NIBBLES + 16 + (byte >> 4), bit);
}

/** A bit for each of 16 bytes that cannot be in a key. */
export function lanesOutsideKeys(start: usize): i32 {
  const lows = v128.load(KEY_NIBBLES);
  const highs = v128.load(KEY_NIBBLES, 16);
  return zeroLanes(lookUpNibbles(v128.load(start), lows, highs, vectorOf(15)));
}

/** Zero in each lane that is in its range. For digits, "7" less "0" is 7, and less the span 9 is 0. */
export function outside(bytes: v128, low: v128, span: v128): v128 {
  return i8x16.sub_sat_u(i8x16.sub(bytes, low), span);
}

/** The first position of either byte, or else of the line feed. */
export function findEither(start: usize, one: u32, other: u32): usize {
  let position = start;
  let found = 0;
  do {
    const vector = v128.load(position);
    const either = v128.or(matches(vector, one), matches(vector, other));
    found = i8x16.bitmask(v128.or(either, matches(vector, LF)));
    position += 16;
  } while (!found);
  return position - 16 + ctz(found);
}

/** The first position of the ASCII byte in [start, end), or `end`. */
export function find(start: usize, end: usize, byte: u32): usize {
  for (let position = start; position < end; position += 16) {
    const found = i8x16.bitmask(matches(v128.load(position), byte));
    if (found) return min(position + ctz(found), end);
  }
  return end;
}

/** Where the line starts that `position` is in. One starts at `earliest`. */
export function findLineStart(earliest: usize, position: usize): usize {
  for (let end = position; end > earliest; end -= 16) {
    const found = i8x16.bitmask(matches(v128.load(end - 16), LF));
    if (found) return max(earliest, end + 16 - clz(found));
  }
  return earliest;
}

/** Where the text ends whose line feed is at `lineFeed`. */
export function beforeReturns(start: usize, lineFeed: usize): usize {
  let end = lineFeed;
  while (end > start && at(end - 1) === CR) end--;
  return end;
}

/** The position of the quote that closes the one at `open`, or else of the line feed. */
export function closingQuote(open: usize): usize {
  let position = inline.always(findEither(open + 1, QUOTE, BACKSLASH));
  while (at(position) === BACKSLASH)
    position = findEither(position + (at(position + 1) === LF ? 1 : 2), QUOTE, BACKSLASH);
  return position;
}

export function areEqual(one: usize, other: usize, length: usize): bool {
  for (let done: usize = 0; done < length; done += 16) {
    const same = i8x16.bitmask(i8x16.eq(v128.load(one + done), v128.load(other + done)));
    if (<usize>ctz(~same) < min(length - done, 16)) return false;
  }
  return true;
}

/** Copies up to 15 bytes too many. The target must not start inside the source, or in the 15 bytes before it. */
export function copy(target: usize, start: usize, end: usize): usize {
  for (let done: usize = 0; start + done < end; done += 16)
    v128.store(target + done, v128.load(start + done));
  return target + end - start;
}

export function mix(hash: u64, part: u64): u64 {
  return rotl((hash ^ part) * (((<u64>0x9e3779b9) << 32) | 0x7f4a7c15), 31);
}

export function hashBytes(seed: u64, start: usize, end: usize): u64 {
  let hash = seed;
  let position = start;
  for (; position + 8 <= end; position += 8) hash = mix(hash, load<u64>(position));
  // The last bytes, and above them a bit that tells how many they are.
  const above = (<u64>1) << (8 * (end - position));
  return mix(hash, (load<u64>(position) & (above - 1)) | above);
}

/** 52 bits of a hash, and never 0. */
export function hashAsNumber(hash: u64): f64 {
  return <f64>(<i64>((mix(hash, 0) >> 12) | 1));
}
