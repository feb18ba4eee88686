// Copies of text without its colours or escapes. Each ends in a line feed and a zero.

import { SCRATCH_AT, SCRATCH_END } from "../src/kernel/memory-map";
import { VALUE_QUOTED, VALUE_TRIMMED, VALUE_TYPE_MASK } from "../src/text/syntax-codes";
import {
  at,
  BACKSLASH,
  BLANK,
  copy,
  ESCAPE,
  find,
  IN_COLOR,
  is,
  isDigit,
  LETTER,
  LF,
  OPEN_SQUARE,
  skip,
  ZERO,
} from "./bytes";

/** In the memory, since another thread may have made the copies before this one goes on. */
const USED = memory.data(4, 4);

/** Where the last copy or value ends. */
export let textEnd: usize = 0;
/** A copy has a byte that cannot be found in the line as it stands. */
export let isDisguised = false;

export function scratchUsed(): usize {
  return load<usize>(USED);
}

/** Frees all the copies that were made after `scratchUsed` gave this. */
export function freeScratch(used: usize): void {
  store<usize>(USED, used);
}

export function clearDisguise(): void {
  isDisguised = false;
}

function allot(length: usize): usize {
  const start: usize = SCRATCH_AT + scratchUsed();
  return start + length + 32 < <usize>SCRATCH_END ? start : 0;
}

function finish(end: usize): void {
  store<u16>(end, LF);
  store<usize>(USED, end + 2 - SCRATCH_AT);
  textEnd = end;
}

/** A copy with its escapes undone and its colours left out. 0 if the host must see to this text. */
export function copyText(start: usize, end: usize, hasEscapes: bool): usize {
  const first = allot(end - start);
  if (!first) return 0;
  const isPlain = !hasEscapes || inline.always(find(start, end, BACKSLASH)) === end;
  const last = isPlain ? inline.always(copy(first, start, end)) : undoEscapes(first, start, end);
  if (!last) return 0;
  // Colours are gone from the line by now, so only an escape can have made another.
  finish(last - first < end - start ? dropColors(first, last) : last);
  return first;
}

export function copyWithoutColors(start: usize, end: usize): usize {
  const first = allot(end - start);
  if (first) finish(dropColors(first, copy(first, start, end)));
  return first;
}

/** Where the text of a value starts, in place or in a copy, or 0. It sets `textEnd`. */
export function textOf(from: usize, to: usize, flags: i32): usize {
  let start = from;
  textEnd = to;
  if (flags & VALUE_TRIMMED) {
    while (start < textEnd && is(start, BLANK)) start++;
    while (start < textEnd && is(textEnd - 1, BLANK)) textEnd--;
  }
  const end = textEnd;
  if ((flags & VALUE_TYPE_MASK) !== VALUE_QUOTED || find(start, end, BACKSLASH) === end)
    return start;
  const first = allot(end - start);
  const last = first ? undoEscapes(first, start, end) : 0;
  if (last) finish(last);
  return last ? first : 0;
}

function dropColors(start: usize, end: usize): usize {
  store<u8>(end, LF);
  let target = find(start, end, ESCAPE);
  for (let position = target; position < end; ) {
    isDisguised = true;
    const letter = at(position + 1) === OPEN_SQUARE ? skip(position + 2, IN_COLOR) : end;
    const kept = is(letter, LETTER) ? letter + 1 : position;
    const next = find(max(kept, position + 1), end, ESCAPE);
    for (position = kept; position < next; ) store<u8>(target++, at(position++));
  }
  return target;
}

function undoEscapes(first: usize, start: usize, end: usize): usize {
  let target = first;
  for (let position = start; position < end; ) {
    const backslash = find(position, end, BACKSLASH);
    target = copy(target, position, backslash);
    if (backslash === end) break;
    if (backslash + 1 === end) return 0;
    const letter = at(backslash + 1);
    position = backslash + 2;
    if (letter === 0x75) {
      // A surrogate is left to the host.
      const unit = position + 4 <= end ? readHex(position) : -1;
      if (unit < 0 || (unit & 0xf800) === 0xd800) return 0;
      target = writeUtf8(target, unit);
      position += 4;
      isDisguised = true;
      continue;
    }
    const byte = escapedByte(letter);
    if (!byte) store<u8>(target++, BACKSLASH);
    store<u8>(target++, byte ? byte : letter);
  }
  return target;
}

/** What a backslash and this letter stand for, or 0. */
export function escapedByte(letter: u32): u32 {
  const letters = '"\\/nrtbf';
  for (let index = 0; index < letters.length; index++)
    if (<u32>letters.charCodeAt(index) === letter) return '"\\/\n\r\t\b\f'.charCodeAt(index);
  return 0;
}

/** The value of four hex digits, or -1. */
export function readHex(start: usize): i32 {
  let value = 0;
  for (let position = start; position < start + 4; position++) {
    const letter = (at(position) | 0x20) - 0x61;
    if (!isDigit(position) && letter > 5) return -1;
    value = 16 * value + <i32>(isDigit(position) ? at(position) - ZERO : letter + 10);
  }
  return value;
}

function writeUtf8(start: usize, unit: i32): usize {
  let target = start;
  if (unit >= 0x800) store<u8>(target++, 0xe0 | (unit >> 12));
  if (unit >= 0x80)
    store<u8>(target++, unit >= 0x800 ? 0x80 | ((unit >> 6) & 63) : 0xc0 | (unit >> 6));
  store<u8>(target, unit >= 0x80 ? 0x80 | (unit & 63) : unit);
  return target + 1;
}
