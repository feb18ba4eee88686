// A search need not read the lines between two hits. It only reads outwards from each hit, until the
// lines show that the hit's record cannot reach further.

import { STATE_IN_TRACE, TRANSITION_OPENS, TRANSITIONS_AT } from "../src/kernel/memory-map";
import { SCAN_ROOT, STEP_FROM } from "../src/kernel/template-format";
import {
  ENTRY_STREAMS,
  NAMES_STREAM,
  NAMES_WRITER,
  OPENERS_IN_A_MARGIN,
  PARTIAL,
  SPANS_LINES,
} from "../src/line-code";
import { at, findEither, findLineStart, LF, SPACE } from "./bytes";
import { freeScratch, scratchUsed } from "./scratch";
import { findTemplate } from "./steps";

/** Past this, a log is taken to have no lines that are sure to open a record. */
const MOST_LINES_IN_A_MARGIN = 400;

/** The bits of all codes that were seen in this scan's margins. */
let seen = 0;
let lines = 0;
let openers = 0;
let openersInARow = 0;

/** Hits that are closer than this have margins that would cost more than they save. */
export function shortestSkip(): usize {
  return seen & NAMES_WRITER ? 0x8000 : 0x400;
}

export function forgetMargins(): void {
  seen = 0;
}

/** Where the margin ends that begins with the line at `start`, or `end` if it goes on that far. */
export function marginAfter(start: usize, end: usize): usize {
  lines = openers = openersInARow = 0;
  for (let line = start; line < end && mayGoOn(); ) {
    const next = findEither(line, LF, LF) + 1;
    if (completesMargin(line, next)) return next;
    line = next;
  }
  return end;
}

/** Where the margin starts whose last line ends at `end`, or `start` if it goes back that far. */
export function marginBefore(start: usize, end: usize): usize {
  lines = openers = openersInARow = 0;
  for (let next = end; next > start && mayGoOn(); ) {
    const line = findLineStart(start, next - 1);
    if (completesMargin(line, next)) return line;
    next = line;
  }
  return start;
}

/** A container's record stays open, however many lines of the others come. */
function mayGoOn(): bool {
  return !(seen & NAMES_STREAM) && lines++ < MOST_LINES_IN_A_MARGIN;
}

function completesMargin(start: usize, end: usize): bool {
  const used = scratchUsed();
  const accept = findTemplate(SCAN_ROOT, start, end);
  const code = accept ? load<i32>(accept, STEP_FROM) : 0;
  freeScratch(used);
  seen |= code;
  const opens = load<u8>((STATE_IN_TRACE << 8) | (code & 0xff), TRANSITIONS_AT) & TRANSITION_OPENS;
  const isOpener =
    accept && opens && at(start) > SPACE && !(code & (NAMES_STREAM | PARTIAL | SPANS_LINES));
  openers += isOpener ? 1 : 0;
  openersInARow = isOpener ? openersInARow + 1 : 0;
  const needed = OPENERS_IN_A_MARGIN + (seen & NAMES_WRITER ? ENTRY_STREAMS : 0);
  return openersInARow >= OPENERS_IN_A_MARGIN && openers >= needed;
}
