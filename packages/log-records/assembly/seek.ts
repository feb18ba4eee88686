// Finds a step's text in the rest of a line. Most lines do not have it, so one search goes through all
// the lines that are being scanned, and answers for those before the first find.

import { STEP_ARGUMENT, STEP_TO, STEP_VECTORS } from "../src/kernel/template-format";
import { at, beforeReturns, findEither, joinLanes, LF, matches, outside } from "./bytes";

const SLOTS = 16;
/** For each slot: the number of a text, and where it first stands other than at the start of a line. */
const FIRST_FINDS = memory.data(8 * SLOTS, 16);

let aheadStart: usize = 0;
let aheadEnd: usize = 0;

/** Names the whole lines that are scanned next. */
export function searchAheadIn(start: usize, end: usize): void {
  aheadStart = start;
  aheadEnd = end;
  for (let slot = 0; slot < SLOTS; slot++) store<i32>(8 * slot, 0, FIRST_FINDS);
}

/**
 * Where the text is, or else where the line ends. `[line, lineFeed]` is the line in the input, if it is
 * there. With `looksAhead` many other lines will ask too.
 */
export function seek(
  step: usize,
  start: usize,
  line: usize,
  lineFeed: usize,
  looksAhead: bool,
): usize {
  const isInLine = start >= line && start <= lineFeed;
  const end = isInLine ? lineFeed : findEither(start, LF, LF);
  if (load<i32>(step, STEP_TO)) {
    if (start === line && inline.always(isTextAt(step, start))) return start;
    const isAbsent =
      looksAhead && isInLine && end < aheadEnd && end < inline.always(firstFind(step));
    const found = isAbsent ? end : findText(step, start, end);
    if (found < end) return found;
  }
  return inline.always(beforeReturns(start, end));
}

function firstFind(step: usize): usize {
  const text = load<i32>(step, STEP_TO);
  const slot = FIRST_FINDS + 8 * (text & (SLOTS - 1));
  if (load<i32>(slot) !== text) {
    store<i32>(slot, text);
    store<usize>(slot, findInsideLines(step), 4);
  }
  return load<usize>(slot, 4);
}

/** Each line may start with the text, such as `{"` or a date, so finds at the start of a line do not count. */
export function findInsideLines(step: usize): usize {
  const found = findText(step, aheadStart, aheadEnd);
  return found < aheadEnd && (found === aheadStart || at(found - 1) === LF)
    ? inline.always(search(step, found + 1, aheadEnd, true))
    : found;
}

/** The first place in [start, end) that has the text, or `end`. */
export function findText(step: usize, start: usize, end: usize): usize {
  return inline.always(search(step, start, end, false));
}

function search(step: usize, start: usize, end: usize, skipsStarts: bool): usize {
  const lane = <usize>(load<u8>(step, STEP_ARGUMENT) & 15);
  const lastLane = <usize>(load<u8>(step, STEP_ARGUMENT) >> 4);
  const wanted = v128.load8_splat(step + lane, STEP_VECTORS);
  const last = v128.load8_splat(step + lastLane, STEP_VECTORS);
  for (let position = start; position < end; position += 64) {
    const a = inline.always(candidates(position, lane, wanted, lastLane, last, skipsStarts));
    const b = inline.always(candidates(position + 16, lane, wanted, lastLane, last, skipsStarts));
    const c = inline.always(candidates(position + 32, lane, wanted, lastLane, last, skipsStarts));
    const d = inline.always(candidates(position + 48, lane, wanted, lastLane, last, skipsStarts));
    if (!v128.any_true(v128.or(v128.or(a, b), v128.or(c, d)))) continue;
    for (let rest = inline.always(joinLanes(a, b, c, d)); rest; rest &= rest - 1) {
      const found = position + <usize>ctz(rest);
      if (inline.always(isTextAt(step, found))) return min(found, end);
    }
  }
  return end;
}

/** A text that starts each line is made of common bytes, so then a second one is compared. */
function candidates(
  start: usize,
  lane: usize,
  wanted: v128,
  lastLane: usize,
  last: v128,
  skipsStarts: bool,
): v128 {
  const same = i8x16.eq(v128.load(start + lane), wanted);
  if (!skipsStarts) return same;
  const both = v128.and(same, i8x16.eq(v128.load(start + lastLane), last));
  return v128.andnot(both, matches(v128.load(start - 1), LF));
}

function isTextAt(step: usize, position: usize): bool {
  const low = v128.load(step, STEP_VECTORS);
  return !v128.any_true(outside(v128.load(position), low, v128.load(step, STEP_VECTORS + 16)));
}
