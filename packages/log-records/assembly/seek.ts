// Finds a step's text in the rest of a line. Most lines do not have it, so one search goes through all
// the lines that are being scanned, and answers for those before the first find.

import { STEP_ARGUMENT, STEP_TO, STEP_VECTORS } from "../src/kernel/template-format";
import { beforeReturns, findEither, LF, matches, outside } from "./bytes";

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

/** Where the text is, or else where the line ends. `[line, lineFeed]` is the line in the input, if it is there. */
export function seek(step: usize, start: usize, line: usize, lineFeed: usize): usize {
  const isInLine = start >= line && start <= lineFeed;
  const end = isInLine ? lineFeed : findEither(start, LF, LF);
  if (load<i32>(step, STEP_TO)) {
    if (inline.always(isTextAt(step, start))) return start;
    const isAbsent = isInLine && end < aheadEnd && end < inline.always(firstFind(step));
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
    store<usize>(slot, findText(step, aheadStart, aheadEnd), 4);
  }
  return load<usize>(slot, 4);
}

function isTextAt(step: usize, position: usize): bool {
  const low = v128.load(step, STEP_VECTORS);
  return !v128.any_true(outside(v128.load(position), low, v128.load(step, STEP_VECTORS + 16)));
}

/** The first place in [start, end) that has the text, or `end`. Each line of JSON has `{"`, so one after a line feed does not count. */
function findText(step: usize, start: usize, end: usize): usize {
  const lane = <usize>load<u8>(step, STEP_ARGUMENT);
  const wanted = v128.load8_splat(step + lane, STEP_VECTORS);
  for (let position = start; position < end; position += 32) {
    const first = inline.always(candidates(position, lane, wanted));
    const second = inline.always(candidates(position + 16, lane, wanted));
    if (!v128.any_true(v128.or(first, second))) continue;
    for (let rest = i8x16.bitmask(first) | (i8x16.bitmask(second) << 16); rest; rest &= rest - 1)
      if (inline.always(isTextAt(step, position + ctz(rest))))
        return min(position + ctz(rest), end);
  }
  return end;
}

function candidates(start: usize, lane: usize, wanted: v128): v128 {
  return v128.andnot(i8x16.eq(v128.load(start + lane), wanted), matches(v128.load(start - 1), LF));
}
