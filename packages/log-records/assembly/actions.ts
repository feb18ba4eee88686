// What a template does once its steps have passed: it gives the line its code, its hash and its cells.

import { CELL_BYTES, CELLS_AT, HASHES_AT, STORE_AT } from "../src/kernel/memory-map";
import {
  ACTION_END,
  ACTION_FROM,
  ACTION_HASH,
  ACTION_TARGET,
  ACTION_TO,
  ACTION_TYPE,
  ACTION_WORDS,
  COLUMN_COUNT,
  STEP_FROM,
  STEP_RANGES,
} from "../src/kernel/template-format";
import { ESCAPED_TEXT, LEVEL_MASK } from "../src/line-code";
import { hashBytes, mix } from "./bytes";
import { fillCell } from "./cells";
import { placeOf, wordOf } from "./registers";
import { freeScratch, isDisguised } from "./scratch";

export function hasActions(accept: usize): bool {
  return wordOf(accept + STEP_RANGES, ACTION_TYPE) !== ACTION_END;
}

/** Returns the line's code. */
export function finishLine(accept: usize, line: i32): i32 {
  const code = load<i32>(accept, STEP_FROM);
  if (hasActions(accept)) runActions(accept + STEP_RANGES, line, code & LEVEL_MASK);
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
    } else {
      inline.always(
        fillCell(row + CELL_BYTES * wordOf(action, ACTION_TARGET), action, type, level),
      );
    }
  }
  store<i32>(4 * line, foldHash(hash), HASHES_AT);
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
