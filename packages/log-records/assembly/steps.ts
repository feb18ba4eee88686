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
import { at, beforeReturns, CR, find, matches, outside } from "./bytes";
import { findControl, inputEnd } from "./lines";
import { getRegister, resolve, setRegister } from "./registers";
import { clearDisguise, copyText, copyWithoutColors } from "./scratch";
import { seek } from "./seek";
import { walk } from "./walk";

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
  return start ? runSteps(root, start, start === line ? nextLine - 1 : 0) : 0;
}

/** Returns the accepting step of the template that fits the text at `start`, or 0. A copy has no `lineFeed`. */
export function runSteps(root: usize, start: usize, lineFeed: usize): usize {
  let step = root;
  let position = start;
  setRegister(REGISTER_LINE, start);
  while (position) {
    const move = load<u8>(step, STEP_MOVE);
    if (move === MOVE_UNTIL) position = inline.always(until(step, position));
    else if (move === MOVE_ACCEPT) return step;
    else if (move === MOVE_TO) position = inline.always(resolve(load<i32>(step, STEP_FROM)));
    else if (move === MOVE_LATER_LINE) position = isInInput(position) ? position : 0;
    else if (move !== MOVE_NEXT) position = jump(step, move, lineFeed);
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

function isInInput(position: usize): bool {
  return position >= <usize>INPUT_AT && position < inputEnd();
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

function jump(step: usize, move: u32, lineFeed: usize): usize {
  const from = resolve(load<i32>(step, STEP_FROM));
  const argument = load<u8>(step, STEP_ARGUMENT);
  if (move === MOVE_SEEK) return inline.always(seek(step, from, lineFeed));
  if (move === MOVE_WALK) return walk(from, argument, load<i32>(step, STEP_TO));
  const to = resolve(load<i32>(step, STEP_TO));
  return to - from < <usize>LONGEST_COPY ? copyText(from, to, argument !== 0) : 0;
}
