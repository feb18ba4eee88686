// Runs the steps of templates on one line. src/kernel/template-format.ts lays them out.

import { INPUT_AT, STORE_AT } from "../src/kernel/memory-map";
import {
  MOVE_ACCEPT,
  MOVE_LATER_LINE,
  MOVE_NEXT,
  MOVE_SEEK,
  MOVE_TO,
  MOVE_UNTIL,
  MOVE_WALK,
  PLACE_SHIFT,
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
import { at, beforeReturns, CR, find, lookUpNibbles, outside, vectorOf, zeroLanes } from "./bytes";
import { findControl, inputEnd } from "./lines";
import { getRegister, resolve, setRegister, useSlot } from "./registers";
import { clearDisguise, copyText, copyWithoutColors } from "./scratch";
import { seek } from "./seek";
import { walk } from "./walk";

export const ALL_LANES = 0xffff;

// Where the last run ended for want of a link. The step is 0 where no template could help.
export let missedStep: usize = 0;
export let missedLane = 0;
export let missedByte = 0;

function missForGood(): void {
  missedStep = 0;
}

/** The same as `runSteps`, for any line. No template fits one with a carriage return inside it. */
export function findTemplate(rootAt: usize, line: usize, nextLine: usize): usize {
  let start = line;
  const end = beforeReturns(start, nextLine - 1);
  clearDisguise();
  missForGood();
  if (findControl(start, end) < end)
    start = find(start, end, CR) < end ? 0 : copyWithoutColors(start, end);
  const root = STORE_AT + load<usize>(STORE_AT + rootAt);
  useSlot(0);
  setRegister(REGISTER_LINE, start);
  return start ? runSteps(root, start, start === line ? nextLine - 1 : 0) : 0;
}

/**
 * Goes on from a step, with the registers of those before it. Returns the accepting step of the
 * template that fits, or 0. A copy has no `lineFeed`.
 */
export function runSteps(first: usize, start: usize, lineFeed: usize): usize {
  let step = first;
  let position = start;
  while (position) {
    const move = load<u8>(step, STEP_MOVE);
    if (move === MOVE_UNTIL) position = inline.always(until(step, position));
    else if (move === MOVE_ACCEPT) return step;
    else if (move === MOVE_TO) position = inline.always(resolve(load<i32>(step, STEP_FROM)));
    else if (move === MOVE_LATER_LINE) position = isInInput(position) ? position : 0;
    else if (move !== MOVE_NEXT) position = jump(step, move, lineFeed);
    if (!position) break;
    setRegister(load<u32>(step, STEP_REGISTER), position);

    const low = v128.load(step, STEP_RANGES);
    const span = v128.load(step, STEP_RANGES + 16);
    const low2 = v128.load(step, STEP_RANGES + 32);
    const span2 = v128.load(step, STEP_RANGES + 48);
    const fits = inline.always(fittingLanes(position, low, span, low2, span2));
    if (fits === ALL_LANES) {
      position += load<u8>(step, STEP_LENGTH);
      step += STEP_BYTES;
      continue;
    }

    const lane = ctz(~fits);
    const link = inline.always(linkAt(step, position, lane));
    if (!link) {
      missedStep = step - STORE_AT;
      missedLane = lane;
      missedByte = at(position + lane);
      return 0;
    }
    step = STORE_AT + (link << UNIT_SHIFT);
    position = inline.always(resolve(originOf(step)));
  }
  missForGood();
  return 0;
}

/** Where a step starts from, as a place. A template has the same steps as the one whose link leads to it. */
export function originOf(step: usize): i32 {
  const distance = <i32>load<u8>(step, STEP_RESUME);
  return (load<i32>(step, STEP_REGISTER) - 1) | (distance << PLACE_SHIFT);
}

/** A bit for each of the 16 bytes that is in one of its two ranges. */
export function fittingLanes(start: usize, low: v128, span: v128, low2: v128, span2: v128): i32 {
  const bytes = v128.load(start);
  const misfits = i8x16.min_u(outside(bytes, low, span), outside(bytes, low2, span2));
  return zeroLanes(misfits);
}

/** The link for the byte that did not fit in this lane, or 0. */
export function linkAt(step: usize, position: usize, lane: i32): usize {
  const table = (<usize>load<u16>(step + 2 * lane, STEP_LINKS)) << UNIT_SHIFT;
  return load<u16>(table + 2 * at(position + lane), STORE_AT);
}

function isInInput(position: usize): bool {
  return position >= <usize>INPUT_AT && position < inputEnd();
}

/**
 * How many of 16 bytes belong to a run. A byte ends it if the entries for its two nibbles share a
 * bit. The line feed always does.
 */
export function runLength(start: usize, lows: v128, highs: v128, nibble: v128): usize {
  return ctz(~zeroLanes(lookUpNibbles(v128.load(start), lows, highs, nibble)));
}

export function until(step: usize, start: usize): usize {
  const lows = v128.load(step, STEP_VECTORS);
  const highs = v128.load(step, STEP_VECTORS + 16);
  let position = start;
  let passed: usize = 0;
  do {
    passed = inline.always(runLength(position, lows, highs, vectorOf(15)));
    position += passed;
  } while (passed === 16);
  return position;
}

function jump(step: usize, move: u32, lineFeed: usize): usize {
  if (move !== MOVE_SEEK) return leaveLine(step, move);
  const from = resolve(load<i32>(step, STEP_FROM));
  return inline.always(seek(step, from, getRegister(REGISTER_LINE), lineFeed, false));
}

/** Makes a walk or a copy, and returns where the list or the copy is, or 0. */
export function leaveLine(step: usize, move: u32): usize {
  const from = resolve(load<i32>(step, STEP_FROM));
  const argument = load<u8>(step, STEP_ARGUMENT);
  if (move === MOVE_WALK) return walk(from, argument, load<i32>(step, STEP_TO));
  const to = resolve(load<i32>(step, STEP_TO));
  return to - from < <usize>LONGEST_COPY ? inline.always(copyText(from, to, argument !== 0)) : 0;
}
