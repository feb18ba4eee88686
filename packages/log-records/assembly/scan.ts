// Gives each line the code and the cells of the template that fits it.

import {
  CELL_BYTES,
  CELLS_AT,
  CODES_AT,
  HASHES_AT,
  LONGEST_SKIP,
  MOST_LINES,
  NO_HIT,
  STORE_AT,
} from "../src/kernel/memory-map";
import {
  ACTION_END,
  ACTION_FROM,
  ACTION_HASH,
  ACTION_TARGET,
  ACTION_TO,
  ACTION_TYPE,
  ACTION_WORDS,
  COLUMN_COUNT,
  SCAN_ROOT,
  SKIPS_BLOCKS,
  SKIPS_LINES,
  STEP_FROM,
  STEP_RANGES,
} from "../src/kernel/template-format";
import { ESCAPED_TEXT, HOLDS_TEXT, KIND_SKIPPED, KIND_UNREAD, LEVEL_MASK } from "../src/line-code";
import { findEither, findLineStart, hashBytes, LF, mix } from "./bytes";
import { fillCell } from "./cells";
import {
  findControl,
  hasControls,
  lineStart,
  setInputEnd,
  setLineStart,
  splitLines,
} from "./lines";
import { forgetMargins, marginAfter, marginBefore, shortestSkip } from "./margins";
import { placeOf, wordOf } from "./registers";
import { clearDisguise, freeScratch, isDisguised } from "./scratch";
import { findNeedle, markNeedles } from "./search";
import { forgetSeeks } from "./seek";
import { findTemplate, runSteps } from "./steps";

/** Few enough that the bytes are still in the nearest cache for the search. */
const LINES_AT_ONCE = 128;

/** While no template is known, later lines are better left until some are. */
const FIRST_SCAN_BYTES: usize = 0x4000;

/** Scans the lines in [start, end), which ends with one, or the first of them. Returns their count. */
export function scan(start: usize, end: usize): i32 {
  setInputEnd(end);
  forgetSeeks();
  freeScratch(0);
  setLineStart(0, start);
  if (!load<i32>(STORE_AT + SCAN_ROOT))
    return scanLines(0, findEither(min(end - 1, start + FIRST_SCAN_BYTES), LF, LF) + 1);
  const skips = load<i32>(STORE_AT + SKIPS_LINES) && end - start <= <usize>LONGEST_SKIP;
  return scanLines(skips ? scanNearHits(start, end) : 0, end);
}

/** The same as `scan`, or NO_HIT. */
export function scanAhead(start: usize, end: usize): i32 {
  const isIdle = load<i32>(STORE_AT + SKIPS_BLOCKS) && findNeedle(start, end) === end;
  return isIdle ? NO_HIT : scan(start, end);
}

/** Scans up to the last stretch that can be skipped. Both ends count as hits, as one may lie beyond. */
function scanNearHits(start: usize, end: usize): i32 {
  let count = 0;
  let lastHit = start;
  forgetMargins();
  for (let from = start; from < end; ) {
    const found = findNeedle(from, end);
    const hit = findLineStart(from, min(found, end - 1));
    const next = findEither(hit, LF, LF) + 1;
    const skipStart = hit - from > shortestSkip() ? marginAfter(lastHit, hit) : hit;
    const skipEnd = skipStart < hit ? marginBefore(skipStart, next) : hit;
    if (skipStart < skipEnd) {
      count = scanLines(count, skipStart);
      if (count === MOST_LINES) break;
      store<i32>(4 * count, KIND_SKIPPED, CODES_AT);
      setLineStart(++count, skipEnd);
    }
    lastHit = hit;
    from = next;
  }
  return count;
}

/** Goes on from the line `first` to the address `end`, and returns the new count of lines. */
function scanLines(first: i32, end: usize): i32 {
  const count = splitLines(lineStart(first), end, first);
  for (let from = first; from < count; from += LINES_AT_ONCE) {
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
    const accept = inline.always(runSteps(root, lineStart(line), lineStart(line + 1) - 1));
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
  const accept = findTemplate(SCAN_ROOT, lineStart(line), lineStart(line + 1));
  return accept ? finishLine(accept, line) : KIND_UNREAD;
}

function finishLine(accept: usize, line: i32): i32 {
  const code = load<i32>(accept, STEP_FROM);
  const isDone = wordOf(accept + STEP_RANGES, ACTION_TYPE) === ACTION_END;
  if (!isDone) runActions(accept + STEP_RANGES, line, code & LEVEL_MASK);
  return isDisguised ? code | ESCAPED_TEXT : code;
}

export function runActions(first: usize, line: i32, level: i32): void {
  const row = CELLS_AT + line * load<i32>(STORE_AT + COLUMN_COUNT) * CELL_BYTES;
  let hash: u64 = 0;
  for (let action = first; wordOf(action, ACTION_TYPE) !== ACTION_END; action += 4 * ACTION_WORDS) {
    const type = wordOf(action, ACTION_TYPE);
    if (type === ACTION_HASH) {
      const end = placeOf(action, ACTION_TO);
      hash = inline.always(hashBytes(hash, placeOf(action, ACTION_FROM), end));
      store<i32>(4 * line, foldHash(hash), HASHES_AT);
    } else {
      inline.always(
        fillCell(row + CELL_BYTES * wordOf(action, ACTION_TARGET), action, type, level),
      );
    }
  }
  if (!load<i32>(STORE_AT + COLUMN_COUNT)) freeScratch(0);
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
