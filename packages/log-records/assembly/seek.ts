// Finds a step's text in the rest of a line. Most lines do not have it, so one search looks far ahead,
// and its result answers for the next lines too.

import { REGISTER_LINE, STEP_ARGUMENT, STEP_TO, STEP_VECTORS } from "../src/kernel/template-format";
import { beforeReturns, findEither, LF, outside } from "./bytes";
import { inputEnd } from "./lines";
import { getRegister } from "./registers";

const SLOTS = 16;
/** For each slot: the number of a text, where the search began, and where it ended. */
const RESULTS = memory.data(16 * SLOTS, 16);
const AHEAD_BYTES: usize = 4096;

/** Call this when the input has changed. */
export function forgetSeeks(): void {
  for (let slot = 0; slot < SLOTS; slot++) store<i32>(16 * slot, 0, RESULTS);
}

/** Where the text is, or else where the line ends. `lineFeed` is that of the line in the input, or 0. */
export function seek(step: usize, start: usize, lineFeed: usize): usize {
  const range = step + STEP_VECTORS;
  const text = load<i32>(step, STEP_TO);
  const isInLine = start >= getRegister(REGISTER_LINE) && start <= lineFeed;
  const end = isInLine ? lineFeed : findEither(start, LF, LF);
  if (!text) return inline.always(beforeReturns(start, end));
  if (!v128.any_true(inline.always(outside(v128.load(start), range)))) return start;

  const result = RESULTS + 16 * (text & (SLOTS - 1));
  let found = load<usize>(result, 8);
  const isKnown = load<i32>(result) === text && load<usize>(result, 4) <= start && found > start;
  if (!isInLine) {
    found = findText(step, start + 1, end);
  } else if (!isKnown) {
    // It stops at a line's end, so that no line takes the limit for a find.
    const limit = findEither(min(end + AHEAD_BYTES, inputEnd() - 1), LF, LF);
    found = findText(step, start + 1, limit);
    store<i32>(result, text);
    store<usize>(result, start, 4);
    store<usize>(result, found, 8);
  }
  return found < end ? found : inline.always(beforeReturns(start, end));
}

/** The first place in [start, end) that has the text and is no line's start, or `end`. */
function findText(step: usize, start: usize, end: usize): usize {
  const range = step + STEP_VECTORS;
  const lane = <usize>load<u8>(step, STEP_ARGUMENT);
  const wanted = v128.load8_splat(range + lane);
  const lineFeeds = i8x16.splat(<i8>LF);
  for (let position = start; position < end; position += 32) {
    const low = v128.andnot(
      i8x16.eq(v128.load(position + lane), wanted),
      i8x16.eq(v128.load(position - 1), lineFeeds),
    );
    const high = v128.andnot(
      i8x16.eq(v128.load(position + lane, 16), wanted),
      i8x16.eq(v128.load(position - 1, 16), lineFeeds),
    );
    if (!v128.any_true(v128.or(low, high))) continue;
    for (let rest = i8x16.bitmask(low) | (i8x16.bitmask(high) << 16); rest; rest &= rest - 1) {
      const found = position + ctz(rest);
      if (!v128.any_true(inline.always(outside(v128.load(found), range)))) return min(found, end);
    }
  }
  return end;
}
