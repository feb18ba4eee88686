// Looks names up in the store's table of keys.

import { STORE_AT } from "../src/kernel/memory-map";
import {
  KEY_LENGTH,
  KEY_NAME,
  KEY_NODE,
  KEY_SLOT_COUNT,
  KEY_SLOTS,
  keySlot,
} from "../src/kernel/template-format";
import { areEqual, at } from "./bytes";

/** The address of the entry for the name in [start, end), or 0. */
export function lookUp(node: i32, start: usize, end: usize): usize {
  const length = end - start;
  const middle = at(start + (length >> 1));
  let slot = inline.always(keySlot(node, <i32>length, at(start), middle, at(end - 1)));
  let offset = load<usize>(4 * slot, STORE_AT + KEY_SLOTS);
  while (offset) {
    const entry = STORE_AT + offset;
    const isAlike = load<u16>(entry, KEY_NODE) === node && load<u16>(entry, KEY_LENGTH) === length;
    if (isAlike && inline.always(areEqual(entry + KEY_NAME, start, length))) return entry;
    slot = (slot + 1) & (KEY_SLOT_COUNT - 1);
    offset = load<usize>(4 * slot, STORE_AT + KEY_SLOTS);
  }
  return 0;
}
