// What a template does once its steps have passed: it gives the line its code, its hash and its cells.

import { CELL_BYTES, CELLS_AT, CODES_AT, COLUMN_BYTES, HASHES_AT } from "../src/kernel/memory-map";
import {
  ACTION_END,
  ACTION_FROM,
  ACTION_HASH,
  ACTION_TARGET,
  ACTION_TO,
  ACTION_TYPE,
  ACTION_WORDS,
  STEP_FROM,
  STEP_RANGES,
} from "../src/kernel/template-format";
import { ESCAPED_TEXT, LEVEL_MASK } from "../src/line-code";
import { hashBytes, mix } from "./bytes";
import { fillCells } from "./cells";
import { resolveIn, wordOf } from "./registers";
import { clearDisguise, isDisguised } from "./scratch";

const ACTION_BYTES: usize = 4 * ACTION_WORDS;

/** Marks a line whose copies hold text that a search of its bytes would miss. `line` counts in fours. */
export function noteDisguise(line: usize): void {
  if (isDisguised) addToCode(line, ESCAPED_TEXT);
  clearDisguise();
}

function addToCode(line: usize, bits: i32): void {
  store<i32>(line, load<i32>(line, CODES_AT) | bits, CODES_AT);
}

/** For the lines whose slots are listed in `length` bytes. `firstLine` is four times the line in slot 0. */
export function finishLines(accept: usize, slots: usize, length: usize, firstLine: usize): void {
  const code = load<i32>(accept, STEP_FROM);
  const end = slots + length;
  for (let index = slots; index < end; index += 4) addToCode(firstLine + load<usize>(index), code);

  let action = accept + STEP_RANGES;
  while (wordOf(action, ACTION_TYPE) === ACTION_HASH) action += ACTION_BYTES;
  if (action > accept + STEP_RANGES)
    hashNames(accept + STEP_RANGES, action, slots, end, HASHES_AT + firstLine);
  for (; wordOf(action, ACTION_TYPE) !== ACTION_END; action += ACTION_BYTES) {
    const column = CELLS_AT + COLUMN_BYTES * wordOf(action, ACTION_TARGET);
    fillCells(action, code & LEVEL_MASK, slots, end, column + firstLine * (CELL_BYTES / 4));
  }
  clearDisguise();
}

export function hashNames(
  first: usize,
  last: usize,
  slots: usize,
  end: usize,
  hashes: usize,
): void {
  for (let index = slots; index < end; index += 4) {
    const slot = load<usize>(index);
    let hash: u64 = 0;
    for (let action = first; action < last; action += ACTION_BYTES) {
      const start = resolveIn(slot, wordOf(action, ACTION_FROM));
      hash = inline.always(hashBytes(hash, start, resolveIn(slot, wordOf(action, ACTION_TO))));
    }
    store<i32>(hashes + slot, inline.always(foldHash(hash)));
  }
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
