// Lines of one log start alike, but for their digits and their level. So when the grammar has
// settled a line by its first bytes, those are kept, and a later line that has the same shape and
// the same level word gets the same code for a few comparisons. Nothing here knows any format.

import {
  CODES_AT,
  MEMO_AT,
  MEMO_SLOT_BITS,
  MEMO_SLOT_BYTES,
  STARTS_AT,
} from "../src/scanner/layout";
import { at, DIGIT, is, isDigit, skip, WORD, ZERO } from "./bytes";

// A slot holds one shape: for each byte the lowest value that fits, and how far above it others do.
const LONGEST_SHAPE: usize = 192;
const LOWEST = 0;
const LEEWAY = 192;
const LENGTH = 384;
const IS_USED = 388;
// Then 32 words that have followed the shape, by their first byte: the text, its bits, its code.
const WORDS = 512;
const WORD_BYTES = 32;
const WORD_BITS = 16;
const WORD_CODE = 20;

/** Shapes that start alike, such as those of several thread names, lie in neighbouring slots. */
const WAYS: usize = 8;
/** A shape that keeps missing is replaced now and then, since that costs more than a line does. */
const MISSES_TO_RELEARN: usize = 64;
/** A number this long may be an epoch, which depends on its first digit. */
const EPOCH_DIGITS: usize = 10;

let wordStart: usize = 0;
let wordEnd: usize = 0;
let exactEnd: usize = 0;
let isRepeatable = false;
let misses: usize = 0;
/** Where `recall` last found a shape. */
let recalledSlot: usize = 0;

export function beginLine(): void {
  wordStart = exactEnd = 0;
  isRepeatable = true;
}

/** The level was settled by the word at `start`, and no byte from `end` on was needed. */
export function settledBy(start: usize, end: usize): void {
  wordStart = start;
  wordEnd = end;
}

/** Up to here the digits matter too, as they do in a container's name. */
export function exactUpTo(end: usize): void {
  exactEnd = end;
}

/** The code depends on more than `settledBy` says. */
export function cannotRepeat(): void {
  isRepeatable = false;
}

function firstSlotOf(start: usize): usize {
  const hash = (load<u32>(start) + rotl(load<u32>(start, 4), 5)) * 0x9e3779b1;
  return MEMO_AT + ((hash >> (32 - MEMO_SLOT_BITS)) & ~(WAYS - 1)) * MEMO_SLOT_BYTES;
}

/** Zero in every lane that fits the shape. */
function misfit(slot: usize, start: usize, offset: usize): v128 {
  const above = i8x16.sub(v128.load(start + offset), v128.load(slot + offset, LOWEST));
  return i8x16.sub_sat_u(above, v128.load(slot + offset, LEEWAY));
}

function hasShape(slot: usize, start: usize, length: usize): bool {
  let lanes = v128.or(
    inline.always(misfit(slot, start, 0)),
    inline.always(misfit(slot, start, 16)),
  );
  for (let offset: usize = 32; offset < length; offset += 16) {
    lanes = v128.or(lanes, inline.always(misfit(slot, start, offset)));
  }
  return !v128.any_true(lanes);
}

function wordOf(slot: usize, start: usize): usize {
  return slot + (at(start) & 31) * WORD_BYTES;
}

/** The code that the word at `start` had when it last followed the slot's shape, or 0. */
function codeOfWord(slot: usize, start: usize): i32 {
  const word = inline.always(wordOf(slot, start));
  const same = i8x16.bitmask(i8x16.eq(v128.load(start), v128.load(word, WORDS)));
  return load<i32>(word, WORDS + WORD_BITS) & ~same ? 0 : load<i32>(word, WORDS + WORD_CODE);
}

/** The code of an earlier line that started like this one, or 0. */
export function recall(start: usize): i32 {
  const first = inline.always(firstSlotOf(start));
  const end = first + WAYS * MEMO_SLOT_BYTES;
  for (let slot = first; slot < end && load<bool>(slot, IS_USED); slot += MEMO_SLOT_BYTES) {
    const length = load<usize>(slot, LENGTH);
    const code = inline.always(codeOfWord(slot, start + length));
    recalledSlot = slot;
    if (code && inline.always(hasShape(slot, start, length))) return code;
  }
  return 0;
}

/** Gives codes to the lines from `from`, and returns the first that the memo has none for. */
export function recallLines(from: i32, to: i32): i32 {
  let line = from;
  while (line < to) {
    const start = load<usize>(4 * line, STARTS_AT);
    const code = inline.always(recall(start));
    if (!code) break;
    store<i32>(4 * line++, code, CODES_AT);
    line = inline.always(recallAlike(recalledSlot, line, to));
  }
  return line;
}

/** The same for as long as lines have one short shape, which then stays in registers. */
function recallAlike(slot: usize, from: i32, to: i32): i32 {
  const length = load<usize>(slot, LENGTH);
  if (length > 48) return from;
  const lowest0 = v128.load(slot, LOWEST);
  const lowest1 = v128.load(slot, LOWEST + 16);
  const lowest2 = v128.load(slot, LOWEST + 32);
  const leeway0 = v128.load(slot, LEEWAY);
  const leeway1 = v128.load(slot, LEEWAY + 16);
  const leeway2 = v128.load(slot, LEEWAY + 32);
  let line = from;
  for (; line < to; line++) {
    const start = load<usize>(4 * line, STARTS_AT);
    const first = i8x16.sub_sat_u(i8x16.sub(v128.load(start), lowest0), leeway0);
    const second = i8x16.sub_sat_u(i8x16.sub(v128.load(start, 16), lowest1), leeway1);
    const third = i8x16.sub_sat_u(i8x16.sub(v128.load(start, 32), lowest2), leeway2);
    if (v128.any_true(v128.or(v128.or(first, second), third))) break;
    const code = inline.always(codeOfWord(slot, start + length));
    if (!code) break;
    store<i32>(4 * line, code, CODES_AT);
  }
  return line;
}

/** Keeps what the grammar has just found of the line in [start, end), if that can be repeated. */
export function remember(start: usize, end: usize, code: i32): void {
  const length = wordStart - start;
  if (!isRepeatable || length > LONGEST_SHAPE || wordEnd > end || wordEnd - wordStart > 16) return;
  const slot = slotFor(start, length);
  if (!slot) return;
  const word = wordOf(slot, wordStart);
  v128.store(word, v128.load(wordStart), WORDS);
  store<i32>(word, (1 << (<i32>(wordEnd - wordStart))) - 1, WORDS + WORD_BITS);
  store<i32>(word, code, WORDS + WORD_CODE);
}

/** The slot that has this shape or has just learnt it, or 0. */
function slotFor(start: usize, length: usize): usize {
  const first = firstSlotOf(start);
  for (let slot = first; slot < first + WAYS * MEMO_SLOT_BYTES; slot += MEMO_SLOT_BYTES) {
    if (!load<bool>(slot, IS_USED)) return learnShape(slot, start, length);
    if (load<usize>(slot, LENGTH) === length && hasShape(slot, start, length)) return slot;
  }
  if (++misses % MISSES_TO_RELEARN !== 0) return 0;
  const way = (misses / MISSES_TO_RELEARN) % WAYS;
  return learnShape(first + way * MEMO_SLOT_BYTES, start, length);
}

function learnShape(slot: usize, start: usize, length: usize): usize {
  memory.fill(slot + WORDS, 0, 32 * WORD_BYTES);
  memory.copy(slot + LOWEST, start, length);
  memory.fill(slot + LEEWAY, 0, length);
  memory.fill(slot + LEEWAY + length, 0xff, LONGEST_SHAPE - length);
  store<usize>(slot, length, LENGTH);
  store<bool>(slot, true, IS_USED);

  // Digits may vary in a word that starts with one. No level word and no key does.
  for (let position = max(start, exactEnd); position < wordStart; position++) {
    if (!is(position, WORD)) continue;
    const end = min(skip(position, WORD), wordStart);
    if (isDigit(position)) {
      const mayBeEpoch = skip(position, DIGIT) - position >= EPOCH_DIGITS;
      for (let digit = position + <usize>mayBeEpoch; digit < end; digit++) {
        if (!isDigit(digit)) continue;
        store<u8>(slot + digit - start, ZERO, LOWEST);
        store<u8>(slot + digit - start, 9, LEEWAY);
      }
    }
    position = end;
  }
  return slot;
}
