// Searches for all of the store's needles in one pass.

import { CODES_AT, STORE_AT } from "../src/kernel/memory-map";
import {
  NEEDLE_BLUR,
  NEEDLE_BYTES,
  NEEDLE_COUNT,
  NEEDLE_IS_TEXT,
  NEEDLE_LENGTH,
  NEEDLE_TABLES,
  NEEDLE_WINDOW,
  NEEDLES,
} from "../src/kernel/template-format";
import { HOLDS_TEXT } from "../src/line-code";
import { vectorOf, zeroLanes } from "./bytes";
import { lineStart } from "./lines";

/** What `findNeedle` found is a text that was asked for, and no mere sign of escaped text. */
let isText = false;

/** Sets HOLDS_TEXT on those of the lines [from, to) that hold a text that was asked for. */
export function markNeedles(from: i32, to: i32): void {
  if (!load<i32>(STORE_AT + NEEDLE_COUNT)) return;
  const end = lineStart(to);
  let line = from;
  for (let found = findNeedle(lineStart(from), end); found < end; found = findNeedle(found, end)) {
    while (lineStart(line + 1) <= found) line++;
    if (isText) store<i32>(4 * line, load<i32>(4 * line, CODES_AT) | HOLDS_TEXT, CODES_AT);
    found = isText ? lineStart(line + 1) : found + 1;
  }
}

/**
 * A position inside the first needle in [start, end), or `end`. Four bytes of each needle are looked
 * up by their low nibbles, each in a table that has a bit for the needle. For "timeout" they may be
 * "meou": the bit is set at 13, 5, 15 and 5. Only where all four have it is the needle compared.
 */
export function findNeedle(start: usize, end: usize): usize {
  const first = v128.load(STORE_AT + NEEDLE_TABLES);
  const second = v128.load(STORE_AT + NEEDLE_TABLES + 16);
  const third = v128.load(STORE_AT + NEEDLE_TABLES + 32);
  const fourth = v128.load(STORE_AT + NEEDLE_TABLES + 48);
  const nibble = vectorOf(15);
  for (let position = start; position < end; position += 32) {
    const low = v128.and(
      inline.always(lookUpPair(position, first, second, nibble)),
      inline.always(lookUpPair(position + 2, third, fourth, nibble)),
    );
    const high = v128.and(
      inline.always(lookUpPair(position + 16, first, second, nibble)),
      inline.always(lookUpPair(position + 18, third, fourth, nibble)),
    );
    if (!v128.any_true(v128.or(low, high))) continue;
    const empty = zeroLanes(low) | (zeroLanes(high) << 16);
    for (let rest = ~empty; rest; rest &= rest - 1)
      if (inline.always(isNeedleAt(position + ctz(rest)))) return min(position + ctz(rest), end);
  }
  return end;
}

function lookUpPair(position: usize, first: v128, second: v128, nibble: v128): v128 {
  return v128.and(
    i8x16.swizzle(first, v128.and(v128.load(position), nibble)),
    i8x16.swizzle(second, v128.and(v128.load(position, 1), nibble)),
  );
}

/** The blur is set in every byte of both sides. 0x20 ignores case, and finds a few texts too many. */
function isNeedleAt(window: usize): bool {
  for (let index = 0; index < load<i32>(STORE_AT + NEEDLE_COUNT); index++) {
    const needle = STORE_AT + NEEDLES + index * NEEDLE_BYTES;
    const blur = v128.load8_splat(needle, NEEDLE_BLUR);
    const bytes = v128.or(v128.load(window - load<u8>(needle, NEEDLE_WINDOW)), blur);
    const same = i8x16.bitmask(i8x16.eq(bytes, v128.or(v128.load(needle), blur)));
    if (ctz(~same) < <i32>load<u8>(needle, NEEDLE_LENGTH)) continue;
    isText = load<bool>(needle, NEEDLE_IS_TEXT);
    return true;
  }
  return false;
}
