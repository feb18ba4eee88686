// Gives each line the code and the cells of the template that fits it.

import {
  CODES_AT,
  LOCKSTEP_LINES,
  LONGEST_SKIP,
  MOST_LINES,
  NO_HIT,
  STORE_AT,
} from "../src/kernel/memory-map";
import { SCAN_ROOT, SKIPS_BLOCKS, SKIPS_LINES } from "../src/kernel/template-format";
import { HOLDS_TEXT, KIND_SKIPPED, KIND_UNREAD } from "../src/line-code";
import { finishLine } from "./actions";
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
  const count = splitLines(lineStart(first), end, first);
  for (let from = first; from < count; from += LOCKSTEP_LINES) {
    const to = min(count, from + LOCKSTEP_LINES);
    const end = lineStart(to);
    searchAheadIn(lineStart(from), end);
    if (!load<i32>(STORE_AT + SCAN_ROOT)) memory.fill(CODES_AT + 4 * from, 0, 4 * (to - from));
    else if (!hasControls || findControl(lineStart(from), end) === end) runInLockstep(from, to);
    else for (let line = from; line < to; line++) store<i32>(4 * line, readLine(line), CODES_AT);
    markNeedles(from, to);
  }
  searchAheadIn(0, 0);
  return count;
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
