// Gives each line the code and the cells of the template that fits it.

import {
  CODES_AT,
  LOCKSTEP_LINES,
  LONGEST_SKIP,
  MOST_LINES,
  NO_HIT,
  STORE_AT,
} from "../src/kernel/memory-map";
import { COLUMN_COUNT, SCAN_ROOT, SKIPS_BLOCKS, SKIPS_LINES } from "../src/kernel/template-format";
import { HOLDS_TEXT, KIND_SKIPPED } from "../src/line-code";
import { finishLines, noteDisguise } from "./actions";
import { findEither, findLineStart, LF } from "./bytes";
import {
  findControl,
  hasControls,
  lineStart,
  setInputEnd,
  setLineStart,
  splitLines,
} from "./lines";
import { runInLockstep } from "./lockstep";
import { forgetMargins, marginAfter, marginBefore, shortestSkip } from "./margins";
import { freeScratch } from "./scratch";
import { findNeedle, markNeedles } from "./search";
import { searchAheadIn } from "./seek";
import { findTemplate } from "./steps";

/** While no template is known, later lines are better left until some are. */
const FIRST_SCAN_BYTES: usize = 0x4000;

/** Scans the lines in [start, end), which ends with one, or the first of them. Returns their count. */
export function scan(start: usize, end: usize): i32 {
  setInputEnd(end);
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
  let count = first;
  // Each stretch is split just before it is read, so that it is still in the processor's cache.
  while (lineStart(count) < end && count < MOST_LINES) {
    const from = count;
    count = splitLines(end, from, min(MOST_LINES, from + LOCKSTEP_LINES));
    const start = lineStart(from);
    const stop = lineStart(count);
    searchAheadIn(start, stop);
    memory.fill(CODES_AT + 4 * from, 0, 4 * (count - from));
    if (load<i32>(STORE_AT + SCAN_ROOT)) {
      if (!hasControls || findControl(start, stop) === stop) runInLockstep(from, count);
      else for (let line = from; line < count; line++) readLine(line);
    }
    dropCopies();
    markNeedles(from, count);
  }
  searchAheadIn(0, 0);
  return count;
}

/** Tries a line again, with the templates that are known by now. False if it is still unread. */
export function rescanLine(line: i32): bool {
  store<i32>(4 * line, load<i32>(4 * line, CODES_AT) & HOLDS_TEXT, CODES_AT);
  const isRead = load<i32>(STORE_AT + SCAN_ROOT) !== 0 && readLine(line);
  dropCopies();
  return isRead;
}

/** A list that has only slot 0. */
const FIRST_SLOT = memory.data(4, 4);

function readLine(line: i32): bool {
  const accept = findTemplate(SCAN_ROOT, lineStart(line), lineStart(line + 1));
  noteDisguise(4 * line);
  if (accept) finishLines(accept, FIRST_SLOT, 4, 4 * line);
  return accept !== 0;
}

/** Only cells go on pointing into them. */
function dropCopies(): void {
  if (!load<i32>(STORE_AT + COLUMN_COUNT)) freeScratch(0);
}
