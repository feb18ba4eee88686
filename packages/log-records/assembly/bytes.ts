// Positions are addresses. A line is [start, end), and the byte at `end` is always a CR or a LF.

export const TAB: u32 = 0x09;
export const LF: u32 = 0x0a;
export const CR: u32 = 0x0d;
export const ESCAPE: u32 = 0x1b;
export const SPACE: u32 = 0x20;
export const BANG: u32 = 0x21;
export const QUOTE: u32 = 0x22;
export const APOSTROPHE: u32 = 0x27;
export const OPEN_PAREN: u32 = 0x28;
export const CLOSE_PAREN: u32 = 0x29;
export const PLUS: u32 = 0x2b;
export const COMMA: u32 = 0x2c;
export const DASH: u32 = 0x2d;
export const DOT: u32 = 0x2e;
export const SLASH: u32 = 0x2f;
export const ZERO: u32 = 0x30;
export const COLON: u32 = 0x3a;
export const SEMICOLON: u32 = 0x3b;
export const LESS: u32 = 0x3c;
export const EQUALS: u32 = 0x3d;
export const GREATER: u32 = 0x3e;
export const OPEN_SQUARE: u32 = 0x5b;
export const BACKSLASH: u32 = 0x5c;
export const CLOSE_SQUARE: u32 = 0x5d;
export const OPEN_CURLY: u32 = 0x7b;
export const BAR: u32 = 0x7c;
export const CLOSE_CURLY: u32 = 0x7d;

// Classes of byte. Every byte has at least one.
export const DIGIT: u32 = 1;
export const UPPER: u32 = 2;
export const LOWER: u32 = 4;
export const UNDERSCORE: u32 = 8;
export const NON_ASCII: u32 = 16;
export const BLANK: u32 = 32;
/** Ends a token of a header. */
export const SEPARATOR: u32 = 64;
/** Punctuation that prose has inside a word or after it. */
export const SOFT: u32 = 128;
export const OTHER: u32 = 256;
export const KEY_START: u32 = 512;
export const KEY: u32 = 1024;
/** May stand before the key of a pair inside text. */
export const BEFORE_KEY: u32 = 2048;
/** Makes the value of a pair inside text need more care than the scanner takes. */
export const AWKWARD_IN_VALUE: u32 = 4096;
export const ENDS_JSON_VALUE: u32 = 8192;
export const LETTER: u32 = UPPER | LOWER;
export const WORD: u32 = LETTER | DIGIT | UNDERSCORE;

const CLASSES = memory.data(512);

function mark(characters: string, flags: u32): void {
  for (let index = 0; index < characters.length; index++) {
    const address = CLASSES + 2 * characters.charCodeAt(index);
    store<u16>(address, load<u16>(address) | flags);
  }
}

function baseClass(byte: u32): u32 {
  if (byte >= 0x80) return NON_ASCII;
  if (byte - ZERO < 10) return DIGIT | KEY;
  if (byte - 0x41 < 26) return UPPER | KEY | KEY_START;
  if (byte - 0x61 < 26) return LOWER | KEY | KEY_START;
  if (byte === 0x5f) return UNDERSCORE | KEY | KEY_START;
  return byte === APOSTROPHE || byte === COMMA ? SOFT : OTHER;
}

for (let byte: u32 = 0; byte < 256; byte++) store<u16>(CLASSES + 2 * byte, baseClass(byte));
mark(" \t", BLANK);
mark(" \t|", SEPARATOR);
mark("@", KEY_START);
mark("@.-", KEY);
mark(" \t,;([{|", BEFORE_KEY);
mark(",;|)]}", AWKWARD_IN_VALUE);
mark(" \t,}]", ENDS_JSON_VALUE);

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

/** Passes the bytes of these classes, none of which may include the line's end. */
export function skip(start: usize, classes: u32): usize {
  let position = start;
  while (is(position, classes)) position++;
  return position;
}

export function skipSpaces(start: usize): usize {
  let position = start;
  while (at(position) === SPACE) position++;
  return position;
}

export function matches(vector: v128, byte: u32): v128 {
  return i8x16.eq(vector, i8x16.splat(<i8>byte));
}

export function inRange(vector: v128, first: u32, count: u32): v128 {
  // Shifted so that one signed comparison does: SSE has no unsigned one.
  return i8x16.lt_s(
    i8x16.add(vector, i8x16.splat(<i8>(128 - first))),
    i8x16.splat(<i8>(count - 128)),
  );
}

/** The first position of either byte, or `end`. */
export function findEither(start: usize, end: usize, one: u32, other: u32): usize {
  for (let position = start; position < end; position += 16) {
    const vector = v128.load(position);
    const found = i8x16.bitmask(v128.or(matches(vector, one), matches(vector, other)));
    if (found) return min(position + ctz(found), end);
  }
  return end;
}

export function find(start: usize, end: usize, byte: u32): usize {
  for (let position = start; position < end; position += 16) {
    const found = i8x16.bitmask(matches(v128.load(position), byte));
    if (found) return min(position + ctz(found), end);
  }
  return end;
}

/** Set by `closingQuote` when it passes a backslash. Whoever cares clears it first. */
export let sawBackslash = false;

export function clearBackslash(): void {
  sawBackslash = false;
}

/** The position of the quote that closes the one at `open`, or `end`. */
export function closingQuote(open: usize, end: usize): usize {
  let position = inline.always(findEither(open + 1, end, QUOTE, BACKSLASH));
  while (at(position) === BACKSLASH) {
    sawBackslash = true;
    position = findEither(position + 2, end, QUOTE, BACKSLASH);
  }
  return position;
}

/** Whether the bytes at `position` are this ASCII text. */
export function startsWith(position: usize, text: string): bool {
  for (let index = 0; index < text.length; index++) {
    if (at(position + index) !== <u32>text.charCodeAt(index)) return false;
  }
  return true;
}

/** Like `startsWith`, where a 0 in the shape stands for any digit. */
export function hasShape(position: usize, shape: string): bool {
  for (let index = 0; index < shape.length; index++) {
    const wanted = <u32>shape.charCodeAt(index);
    if (wanted === ZERO ? !isDigit(position + index) : at(position + index) !== wanted)
      return false;
  }
  return true;
}

export function isOneOf(byte: u32, characters: string): bool {
  for (let index = 0; index < characters.length; index++) {
    if (byte === <u32>characters.charCodeAt(index)) return true;
  }
  return false;
}
