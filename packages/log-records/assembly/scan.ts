// Gives each line the code and the cells of the template that fits it.

import {
  CELL_BYTES,
  CELLS_AT,
  CODES_AT,
  HASHES_AT,
  INPUT_AT,
  STORE_AT,
} from "../src/kernel/memory-map";
import {
  ACTION_END,
  ACTION_FROM,
  ACTION_HASH,
  ACTION_NEED_INPUT,
  ACTION_TARGET,
  ACTION_TO,
  ACTION_TYPE,
  ACTION_WORDS,
  COLUMN_COUNT,
  SCAN_ROOT,
  STEP_FROM,
  STEP_RANGES,
} from "../src/kernel/template-format";
import { DISGUISED, HOLDS_TEXT, KIND_UNREAD, LEVEL_MASK } from "../src/line-code";
import { beforeReturns, CR, find, hashBytes, mix } from "./bytes";
import { fillCell } from "./cells";
import { findControl, hasControls, lineStart, splitLines } from "./lines";
import { placeOf, wordOf } from "./registers";
import { clearDisguise, copyWithoutColors, freeScratch, isDisguised } from "./scratch";
import { markNeedles } from "./search";
import { missForGood, runSteps } from "./steps";

/** Few enough that the bytes are still in the nearest cache for the search. */
const LINES_AT_ONCE = 128;

/** In the memory, since another thread may have scanned the lines that this one looks at again. */
const INPUT_END = memory.data(4, 4);

/** Scans the lines in [start, end), which ends with one, up to MOST_LINES. Returns their count. */
export function scan(start: usize, end: usize): i32 {
  const count = splitLines(start, end);
  store<usize>(INPUT_END, end);
  freeScratch(0);
  for (let from = 0; from < count; from += LINES_AT_ONCE) {
    const to = min(count, from + LINES_AT_ONCE);
    const end = lineStart(to);
    if (!load<i32>(STORE_AT + SCAN_ROOT)) memory.fill(CODES_AT + 4 * from, 0, 4 * (to - from));
    else if (!hasControls || findControl(lineStart(from), end) === end) scanPlainLines(from, to);
    else for (let line = from; line < to; line++) store<i32>(4 * line, readLine(line), CODES_AT);
    markNeedles(from, to);
  }
  return count;
}

export function scanPlainLines(from: i32, to: i32): void {
  const root = STORE_AT + load<usize>(STORE_AT + SCAN_ROOT);
  for (let line = from; line < to; line++) {
    clearDisguise();
    const accept = inline.always(runSteps(root, lineStart(line)));
    store<i32>(4 * line, accept ? inline.always(finishLine(accept, line)) : KIND_UNREAD, CODES_AT);
  }
}

/** Tries a line again, with the templates that are known by now. False if it is still unread. */
export function rescanLine(line: i32): bool {
  const code = load<i32>(STORE_AT + SCAN_ROOT) ? readLine(line) : KIND_UNREAD;
  store<i32>(4 * line, code | (load<i32>(4 * line, CODES_AT) & HOLDS_TEXT), CODES_AT);
  return code !== KIND_UNREAD;
}

function readLine(line: i32): i32 {
  const accept = findTemplate(SCAN_ROOT, line);
  return accept ? finishLine(accept, line) : KIND_UNREAD;
}

/** Returns the accepting step, or 0. No template fits a line with a carriage return inside it. */
export function findTemplate(rootAt: usize, line: i32): usize {
  let start = lineStart(line);
  const lineFeed = lineStart(line + 1) - 1;
  const end = beforeReturns(start, lineFeed);
  clearDisguise();
  missForGood();
  if (findControl(start, end) < end)
    start = find(start, end, CR) < end ? 0 : copyWithoutColors(start, end);
  return start ? runSteps(STORE_AT + load<usize>(STORE_AT + rootAt), start) : 0;
}

export function isInInput(position: usize): bool {
  return position >= <usize>INPUT_AT && position < load<usize>(INPUT_END);
}

function finishLine(accept: usize, line: i32): i32 {
  const code = load<i32>(accept, STEP_FROM);
  const isDone = wordOf(accept + STEP_RANGES, ACTION_TYPE) === ACTION_END;
  if (!isDone && !runActions(accept + STEP_RANGES, line, code & LEVEL_MASK)) return KIND_UNREAD;
  return isDisguised ? code | DISGUISED : code;
}

export function runActions(first: usize, line: i32, level: i32): bool {
  const row = CELLS_AT + line * load<i32>(STORE_AT + COLUMN_COUNT) * CELL_BYTES;
  let hash: u64 = 0;
  for (let action = first; wordOf(action, ACTION_TYPE) !== ACTION_END; action += 4 * ACTION_WORDS) {
    const type = wordOf(action, ACTION_TYPE);
    if (type === ACTION_HASH) {
      const end = placeOf(action, ACTION_TO);
      hash = inline.always(hashBytes(hash, placeOf(action, ACTION_FROM), end));
      store<i32>(4 * line, foldHash(hash), HASHES_AT);
    } else if (type !== ACTION_NEED_INPUT) {
      inline.always(
        fillCell(row + CELL_BYTES * wordOf(action, ACTION_TARGET), action, type, level),
      );
    } else if (!isInInput(placeOf(action, ACTION_FROM))) {
      missForGood();
      return false;
    }
  }
  if (!load<i32>(STORE_AT + COLUMN_COUNT)) freeScratch(0);
  return true;
}

let nameHash: u64 = 0;

/** For a line that the host has read: adds a part of its stream's name, as ACTION_HASH would. */
export function hashName(start: usize, end: usize, isFirst: bool): i32 {
  nameHash = hashBytes(isFirst ? 0 : nameHash, start, end);
  return foldHash(nameHash);
}

/** Never 0, which stands for no name. */
function foldHash(hash: u64): i32 {
  return <i32>mix(hash, 0) | (1 << 31);
}
