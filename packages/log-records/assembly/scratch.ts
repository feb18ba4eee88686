// Copies of lines as the parser would see them. They last until the next scan, as cells point here.

import { SCRATCH_AT, SCRATCH_END } from "../src/scanner/layout";
import {
  at,
  BACKSLASH,
  CR,
  ESCAPE,
  is,
  isDigit,
  LETTER,
  LF,
  matches,
  OPEN_SQUARE,
  QUOTE,
  SLASH,
  TAB,
  ZERO,
} from "./bytes";

let free: usize = SCRATCH_AT;
/** Where the last copy ends, before its line end. */
export let copyEnd: usize = 0;
/** The last unescaped string ended with a newline. */
export let endsLine = false;

export function clearScratch(): void {
  free = SCRATCH_AT + 16;
}

function hasRoom(length: usize): bool {
  return free + length + 32 < <usize>SCRATCH_END;
}

function finishCopy(end: usize): usize {
  const start = free;
  copyEnd = end;
  while (copyEnd > start && (at(copyEnd - 1) === LF || at(copyEnd - 1) === CR)) copyEnd--;
  store<u8>(copyEnd, LF);
  free = copyEnd + 1;
  return start;
}

/** Copies from `start` to `target` up to the first `byte`, and returns the length copied. */
function copyUntil(target: usize, start: usize, end: usize, byte: u32): usize {
  for (let length: usize = 0; start + length < end; length += 16) {
    const vector = v128.load(start + length);
    v128.store(target + length, vector);
    const found = i8x16.bitmask(matches(vector, byte));
    if (found) return min(length + ctz(found), end - start);
  }
  return end - start;
}

/** Returns the start of a copy without colours, or 0 if there is no room. */
export function copyWithoutColors(start: usize, end: usize): usize {
  if (!hasRoom(end - start)) return 0;
  let target = free;
  for (let position = start; position < end; ) {
    const length = inline.always(copyUntil(target, position, end, ESCAPE));
    target += length;
    position += length;
    if (position >= end) break;
    let last = position + 2;
    // From 0 to ; are the digits, the colon and the semicolon.
    if (at(position + 1) === OPEN_SQUARE) while (at(last) - ZERO < 12 || at(last) === 0x3f) last++;
    if (at(position + 1) === OPEN_SQUARE && is(last, LETTER)) position = last + 1;
    else store<u8>(target++, at(position++));
  }
  return finishCopy(target);
}

/** Returns the start of a JSON string's content, or 0 where the parser should unescape it. */
export function copyUnescaped(start: usize, end: usize): usize {
  if (!hasRoom(end - start)) return 0;
  let target = free;
  for (let position = start; position < end; ) {
    const length = inline.always(copyUntil(target, position, end, BACKSLASH));
    target += length;
    position += length;
    if (position >= end) break;
    const isCode = at(position + 1) === 0x75;
    const byte = isCode ? asciiCode(position + 2) : escapedByte(at(position + 1));
    position += isCode ? 6 : 2;
    if (byte === 0 || (byte === LF && position < end)) return 0;
    store<u8>(target++, byte);
  }
  endsLine = target > free && at(target - 1) === LF;
  return finishCopy(target);
}

function escapedByte(letter: u32): u32 {
  if (letter === QUOTE || letter === BACKSLASH || letter === SLASH) return letter;
  return letter === 0x6e ? LF : letter === 0x74 ? TAB : letter === 0x72 ? CR : 0;
}

/** The byte that four hex digits spell, if it is ASCII, or 0. */
function asciiCode(start: usize): u32 {
  const high = at(start + 2) - ZERO;
  const letter = (at(start + 3) | 0x20) - 0x61;
  if (at(start) !== ZERO || at(start + 1) !== ZERO || high > 7) return 0;
  if (isDigit(start + 3)) return high * 16 + at(start + 3) - ZERO;
  return letter < 6 ? high * 16 + 10 + letter : 0;
}
