// Runs the templates on many lines at once: each step is taken by all the lines that have come to it.
// The processor can then work on several lines at a time, and has no branch to guess for each.
// Lines that fail a step wait at the step that their link leads to, and go on together later.

import { LIST_BYTES, LOCKSTEP_AT, STARTS_AT, STORE_AT } from "../src/kernel/memory-map";
import {
  MOVE_ACCEPT,
  MOVE_COPY,
  MOVE_LATER_LINE,
  MOVE_SEEK,
  MOVE_TO,
  MOVE_UNTIL,
  MOVE_WALK,
  PLACE_SHIFT,
  REGISTER_LINE,
  SCAN_ROOT,
  STEP_BYTES,
  STEP_FROM,
  STEP_MOVE,
  STEP_RANGES,
  STEP_REGISTER,
  STEP_VECTORS,
  UNIT_SHIFT,
} from "../src/kernel/template-format";
import { finishLines, noteDisguise } from "./actions";
import { vectorOf } from "./bytes";
import { registerList, registerOf, resolve, useSlot } from "./registers";
import { clearDisguise } from "./scratch";
import { seek } from "./seek";
import {
  ALL_LANES,
  fittingLanes,
  leaveLine,
  linkAt,
  originOf,
  runLength,
  runSteps,
  until,
} from "./steps";

// These lists have a word for each line that is at the present step. An index counts in bytes.
const SLOTS: usize = LOCKSTEP_AT;
const FITS = SLOTS + LIST_BYTES;
/** The slots of the lines that have failed it. */
const FAILED = FITS + LIST_BYTES;
/** A stack of the links at which lines wait. */
const PENDING = FAILED + LIST_BYTES;
/** For each slot, the next that waits at the same link. Here a slot counts from 4, and 0 is none. */
const NEXT_WAITING = PENDING + LIST_BYTES;
/** The same for each link, in 16 bits: the first that waits there. */
const FIRST_WAITING = NEXT_WAITING + LIST_BYTES;

/** Fewer lines are quicker one by one. */
const SHORTEST_LIST: usize = 4 * 3;

/** For fewer lines, a search through all of them costs more than it saves. */
const LEAST_TO_LOOK_AHEAD: usize = 4 * 16;

/** Four times the number of the line in slot 0. */
let firstLine: usize = 0;
let pendingEnd: usize = 0;

/** Gives codes and cells to at most LOCKSTEP_LINES lines, which are unread and have no colour or carriage return inside. */
export function runInLockstep(from: i32, to: i32): void {
  const count: usize = 4 * (to - from);
  firstLine = 4 * from;
  memory.copy(registerList(REGISTER_LINE), STARTS_AT + firstLine, count + 4);
  clearDisguise();
  for (let slot: usize = 0; slot < count; slot += 4) store<usize>(slot, slot, SLOTS);
  advance(STORE_AT + load<usize>(STORE_AT + SCAN_ROOT), count);
  while (pendingEnd) {
    pendingEnd -= 4;
    const link = load<usize>(pendingEnd, PENDING);
    const end = takeWaiting(link);
    if (link) advance(STORE_AT + (link << UNIT_SHIFT), end);
  }
}

/** Takes the listed lines along one template. */
function advance(first: usize, listEnd: usize): void {
  let end = listEnd;
  for (let step = first; end; step += STEP_BYTES) {
    const move = <i32>load<u8>(step, STEP_MOVE);
    if (move === MOVE_ACCEPT) {
      finishLines(step, SLOTS, end, firstLine);
      return;
    }
    if (move === MOVE_LATER_LINE || end < SHORTEST_LIST) {
      finishEach(step, end);
      return;
    }
    let place = move === MOVE_TO ? load<i32>(step, STEP_FROM) : originOf(step);
    if (move === MOVE_WALK || move === MOVE_COPY) {
      end = leaveLines(step, move, end);
      place = load<i32>(step, STEP_REGISTER);
    }
    let allFit = false;
    if (move === MOVE_UNTIL) allFit = inline.always(takeStep(step, end, place, MOVE_UNTIL));
    else if (move !== MOVE_SEEK) allFit = inline.always(takeStep(step, end, place, MOVE_TO));
    else allFit = inline.always(takeStep(step, end, load<i32>(step, STEP_FROM), MOVE_SEEK));
    if (!allFit) end = branchOff(step, end);
  }
}

/** Makes each line's walk or copy. A line for which that fails stays unread. Returns the list's new end. */
export function leaveLines(step: usize, move: i32, end: usize): usize {
  const positions = registerList(load<u32>(step, STEP_REGISTER));
  let kept: usize = 0;
  for (let index: usize = 0; index < end; index += 4) {
    const slot = load<usize>(index, SLOTS);
    useSlot(slot);
    const position = inline.always(leaveLine(step, move));
    inline.always(noteDisguise(firstLine + slot));
    store<usize>(positions + slot, position);
    store<usize>(kept, slot, SLOTS);
    if (position) kept += 4;
  }
  return kept;
}

/** Notes each position, and fills FITS. False if any line has failed. V8 would load the vectors anew for each line. */
function takeStep(step: usize, end: usize, place: i32, move: i32): bool {
  const origins = registerList(registerOf(place));
  const positions = registerList(load<u32>(step, STEP_REGISTER));
  const distance = place >> PLACE_SHIFT;
  const low = v128.load(step, STEP_RANGES);
  const span = v128.load(step, STEP_RANGES + 16);
  const low2 = v128.load(step, STEP_RANGES + 32);
  const span2 = v128.load(step, STEP_RANGES + 48);
  const lows = v128.load(step, STEP_VECTORS);
  const highs = v128.load(step, STEP_VECTORS + 16);
  const nibble = vectorOf(15);
  let all = ALL_LANES;
  for (let index: usize = 0; index < end; index += 4) {
    const slot = load<usize>(index, SLOTS);
    let position = load<usize>(origins + slot) + distance;
    if (move === MOVE_UNTIL) {
      const passed = inline.always(runLength(position, lows, highs, nibble));
      position += passed;
      if (passed === 16) position = inline.always(until(step, position));
    }
    if (move === MOVE_SEEK)
      position = inline.always(
        seek(step, position, startOf(slot), startOf(slot + 4) - 1, end >= LEAST_TO_LOOK_AHEAD),
      );
    const fits = inline.always(fittingLanes(position, low, span, low2, span2));
    store<usize>(positions + slot, position);
    store<i32>(index, fits, FITS);
    all &= fits;
  }
  return all === ALL_LANES;
}

function startOf(slot: usize): usize {
  return load<usize>(registerList(REGISTER_LINE) + slot);
}

/** Takes the lines that failed out of the list, and has each wait at its link. Returns the list's new end. */
export function branchOff(step: usize, end: usize): usize {
  let kept: usize = 0;
  // Each line is written to both lists, and only the one that it belongs to grows.
  for (let index: usize = 0; index < end; index += 4) {
    const slot = load<usize>(index, SLOTS);
    const fits = load<i32>(index, FITS);
    store<usize>(kept, slot, SLOTS);
    store<usize>(index - kept, slot, FAILED);
    store<i32>(index - kept, fits, FITS);
    kept += 4 * <usize>(fits === ALL_LANES);
  }
  const positions = registerList(load<u32>(step, STEP_REGISTER));
  for (let index: usize = 0; index < end - kept; index += 4) {
    const slot = load<usize>(index, FAILED);
    const lane = ctz(~load<i32>(index, FITS));
    inline.always(wait(slot, inline.always(linkAt(step, load<usize>(positions + slot), lane))));
  }
  return kept;
}

/** Lines that have no link wait at link 0, which leaves them unread. */
function wait(slot: usize, link: usize): void {
  const next = load<u16>(2 * link, FIRST_WAITING);
  store<u32>(slot, next, NEXT_WAITING);
  store<u16>(2 * link, slot + 4, FIRST_WAITING);
  if (next) return;
  store<usize>(pendingEnd, link, PENDING);
  pendingEnd += 4;
}

/** Lists the lines that wait at a link, and returns the list's end. */
function takeWaiting(link: usize): usize {
  let end: usize = 0;
  for (let next = <usize>load<u16>(2 * link, FIRST_WAITING); next; end += 4) {
    store<usize>(end, next - 4, SLOTS);
    next = load<usize>(next, NEXT_WAITING - 4);
  }
  store<u16>(2 * link, 0, FIRST_WAITING);
  return end;
}

/** Takes each listed line alone from this step to its end. */
export function finishEach(step: usize, end: usize): void {
  const origin = originOf(step);
  for (let index: usize = 0; index < end; index += 4) {
    const slot = load<usize>(index, SLOTS);
    useSlot(slot);
    const accept = runSteps(step, resolve(origin), startOf(slot + 4) - 1);
    inline.always(noteDisguise(firstLine + slot));
    if (accept) finishLines(accept, SLOTS + index, 4, firstLine);
  }
}
