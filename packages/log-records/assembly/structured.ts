// What the keys of a JSON or logfmt line have shown so far. Mirrors src/formats/structured.ts.

import { KIND_STRUCTURED, KIND_UNSURE, LEVEL_INFO, LEVEL_MASK } from "../src/line-code";
import {
  ENTRY_LEVEL_RANK,
  ENTRY_SCALE,
  ENTRY_SHAPE,
  NODE_SYSLOG_SCALE,
  SHAPE_COMPACT_TIME,
  SHAPE_SYSLOG,
} from "../src/scanner/layout";
import { isDigit } from "./bytes";
import { clearRow, pending } from "./cells";
import { settledBy } from "./memo";
import { meaningOf, read, valueAt } from "./table";

const BEST_RANK = 1;
const NO_RANK = 1000;

export let shapes = 0;
/** The entry of the key that gave the level, or 0. */
export let levelKey: usize = 0;
let level = 0;
let levelRank = NO_RANK;
/** The best rank among the level keys whose value the table does not hold. */
let doubtRank = NO_RANK;

export function startRecord(): void {
  shapes = 0;
  levelKey = 0;
  level = 0;
  levelRank = NO_RANK;
  doubtRank = NO_RANK;
  clearRow();
}

export function noteKey(entry: usize, start: usize, end: usize): void {
  shapes |= read(entry, ENTRY_SHAPE);
  const rank = read(entry, ENTRY_LEVEL_RANK);
  if (rank === 0 || rank >= levelRank) return;

  const found = isDigit(start)
    ? levelOfNumber(entry, start, end - start)
    : inline.always(meaningOf(start, end - start)) & LEVEL_MASK;
  if (found) {
    level = found;
    levelRank = rank;
    levelKey = entry;
    if (rank === BEST_RANK) settledBy(start, end + 1);
  } else {
    doubtRank = min(doubtRank, rank);
  }
}

function levelOfNumber(entry: usize, start: usize, length: usize): i32 {
  const found = valueAt(read(entry, ENTRY_SCALE), start, length);
  return found || length > 1 || !(shapes & SHAPE_SYSLOG)
    ? found
    : valueAt(NODE_SYSLOG_SCALE, start, length);
}

/** Nothing further on in the line can change the answer. */
export function isSettled(): bool {
  return levelRank === BEST_RANK && pending === 0;
}

export function recordCode(format: i32): i32 {
  if (doubtRank !== NO_RANK && doubtRank <= levelRank) return KIND_UNSURE;
  return (
    KIND_STRUCTURED | format | (level === 0 && shapes & SHAPE_COMPACT_TIME ? LEVEL_INFO : level)
  );
}
