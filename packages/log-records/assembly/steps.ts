// Runs the steps of templates on one line. src/kernel/template-format.ts lays them out.

import { STORE_AT } from "../src/kernel/memory-map";
import {
  MOVE_ACCEPT,
  MOVE_NEXT,
  MOVE_SEEK,
  MOVE_TO,
  MOVE_UNTIL,
  MOVE_WALK,
  REGISTER_LINE,
  STEP_ARGUMENT,
  STEP_BYTES,
  STEP_FROM,
  STEP_LENGTH,
  STEP_LINKS,
  STEP_MOVE,
  STEP_RANGES,
  STEP_REGISTER,
  STEP_RESUME,
  STEP_TO,
  STEP_VECTORS,
  UNIT_SHIFT,
} from "../src/kernel/template-format";
import { LONGEST_COPY } from "../src/text/syntax-codes";
import { at, beforeReturns, LF, matches } from "./bytes";
import { getRegister, resolve, setRegister } from "./registers";
import { copyText } from "./scratch";
import { walk } from "./walk";

// Where the last run ended for want of a link. The step is 0 where no template could help.
export let missedStep: usize = 0;
export let missedLane = 0;
export let missedByte = 0;

export function missForGood(): void {
  missedStep = 0;
}

/** Returns the accepting step of the template that fits the text at `start`, or 0. */
export function runSteps(root: usize, start: usize): usize {
  let step = root;
  let position = start;
  setRegister(REGISTER_LINE, start);
  while (position) {
    const move = load<u8>(step, STEP_MOVE);
    if (move === MOVE_UNTIL) position = inline.always(until(step, position));
    else if (move === MOVE_ACCEPT) return step;
    else if (move !== MOVE_NEXT) position = jump(step, move);
    if (!position) break;
    setRegister(load<u32>(step, STEP_REGISTER), position);

    const bytes = v128.load(position);
    const misfits = i8x16.min_u(
      inline.always(outside(bytes, step + STEP_RANGES)),
      inline.always(outside(bytes, step + STEP_RANGES + 32)),
    );
    if (!v128.any_true(misfits)) {
      position += load<u8>(step, STEP_LENGTH);
      step += STEP_BYTES;
      continue;
    }

    const lane = ctz(~i8x16.bitmask(matches(misfits, 0)));
    const byte = at(position + lane);
    const table = (<usize>load<u16>(step + 2 * lane, STEP_LINKS)) << UNIT_SHIFT;
    const link = <usize>load<u16>(table + 2 * byte, STORE_AT);
    if (!link) {
      missedStep = step - STORE_AT;
      missedLane = lane;
      missedByte = byte;
      return 0;
    }
    // The other template has the same steps up to here, so it goes on from what they noted.
    step = STORE_AT + (link << UNIT_SHIFT);
    position = getRegister(load<u32>(step, STEP_REGISTER) - 1) + load<u8>(step, STEP_RESUME);
  }
  missForGood();
  return 0;
}

/** Zero in each lane that is in its range. For digits, "7" less "0" is 7, and less the span 9 is 0. */
function outside(bytes: v128, range: usize): v128 {
  return i8x16.sub_sat_u(i8x16.sub(bytes, v128.load(range)), v128.load(range, 16));
}

/** A byte ends the run if the entries for its two nibbles share a bit. The line feed always does. */
function until(step: usize, start: usize): usize {
  const nibble = i8x16.splat(15);
  let position = start;
  let passed = 0;
  do {
    const bytes = v128.load(position);
    const low = i8x16.swizzle(v128.load(step, STEP_VECTORS), v128.and(bytes, nibble));
    const highs = v128.and(i16x8.shr_u(bytes, 4), nibble);
    const high = i8x16.swizzle(v128.load(step, STEP_VECTORS + 16), highs);
    passed = i8x16.bitmask(matches(v128.and(low, high), 0));
    position += 16;
  } while (passed === 0xffff);
  return position - 16 + ctz(~passed);
}

function jump(step: usize, move: u32): usize {
  const from = resolve(load<i32>(step, STEP_FROM));
  const argument = load<u8>(step, STEP_ARGUMENT);
  if (move === MOVE_TO) return from;
  if (move === MOVE_SEEK) return inline.always(seek(step + STEP_VECTORS, argument, from));
  if (move === MOVE_WALK) return walk(from, argument, load<i32>(step, STEP_TO));
  const to = resolve(load<i32>(step, STEP_TO));
  return to - from < <usize>LONGEST_COPY ? copyText(from, to, argument !== 0) : 0;
}

function seek(range: usize, lane: usize, start: usize): usize {
  const wanted = v128.load8_splat(range + lane);
  const lineFeeds = i8x16.splat(<i8>LF);
  for (let position = start; position; position += 32) {
    const first = v128.load(position);
    const second = v128.load(position, 16);
    const low = i8x16.bitmask(v128.or(i8x16.eq(first, wanted), i8x16.eq(first, lineFeeds)));
    const high = i8x16.bitmask(v128.or(i8x16.eq(second, wanted), i8x16.eq(second, lineFeeds)));
    for (let rest = low | (high << 16); rest; rest &= rest - 1) {
      const found = position + ctz(rest);
      if (at(found) === LF) return inline.always(beforeReturns(start, found));
      if (found >= start + lane && !v128.any_true(outside(v128.load(found - lane), range)))
        return found - lane;
    }
  }
  return 0;
}
