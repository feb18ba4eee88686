// Everything that the scanner knows of words and keys, as the host handed it over.

import {
  ENTRIES_AT,
  ENTRY_BYTES,
  ENTRY_VALUE,
  LONGEST_NAME,
  MOST_ENTRIES,
  NAME_AT,
  NAMES_AT,
  NAMES_END,
  NODE_WORDS,
  SLOT_BITS,
  SLOTS_AT,
} from "../src/scanner/layout";
import { inRange } from "./bytes";

const HEAD = 0;
const TAG = 8;
const TEXT = 12;
const SLOT_MASK: u32 = (1 << SLOT_BITS) - 1;
const FOLDED = memory.data(32, 16);

let entryCount: u32 = 0;
let namesEnd: usize = NAMES_AT;

export function read(entry: usize, word: i32): i32 {
  return load<i32>(entry + 4 * word);
}

/** The first eight bytes of a name, or all of a shorter one. */
function headOf(start: usize, length: usize): u64 {
  return load<u64>(start) & (u64.MAX_VALUE >> (64 - 8 * <u64>min<usize>(length, 8)));
}

function firstSlot(head: u64, tag: u32): u32 {
  return <u32>(((head + tag) * (((<u64>0x9e3779b9) << 32) | 0x7f4a7c15)) >> (64 - SLOT_BITS));
}

function hasSameTail(entry: usize, start: usize, length: usize): bool {
  const text = load<usize>(entry, TEXT);
  for (let offset: usize = 8; offset < length - 8; offset += 8) {
    if (load<u64>(text + offset) !== load<u64>(start + offset)) return false;
  }
  return load<u64>(text + length - 8) === load<u64>(start + length - 8);
}

/** The address of the entry for these bytes under a node, or 0. */
export function lookUp(node: u32, start: usize, length: usize): usize {
  if (length - 1 >= <usize>LONGEST_NAME) return 0;
  const head = inline.always(headOf(start, length));
  const tag = (node << 16) | <u32>length;
  let slot = firstSlot(head, tag);
  let index = <usize>load<u16>(2 * slot, SLOTS_AT);
  while (index !== 0) {
    const entry = ENTRIES_AT + index * ENTRY_BYTES;
    if (load<u64>(entry, HEAD) === head && load<u32>(entry, TAG) === tag) {
      if (length <= 8 || hasSameTail(entry, start, length)) return entry;
    }
    slot = (slot + 1) & SLOT_MASK;
    index = load<u16>(2 * slot, SLOTS_AT);
  }
  return 0;
}

export function valueAt(node: u32, start: usize, length: usize): i32 {
  const entry = inline.always(lookUp(node, start, length));
  return entry ? read(entry, ENTRY_VALUE) : 0;
}

/** What a word means, in whatever case it is written, or 0. */
export function meaningOf(start: usize, length: usize): i32 {
  if (length > 16) return 0;
  const vector = v128.load(start);
  v128.store(FOLDED, v128.or(vector, v128.and(inRange(vector, 0x41, 26), i8x16.splat(0x20))));
  return inline.always(valueAt(NODE_WORDS, FOLDED, length));
}

/** Finds or makes the entry for the name at NAME_AT. Returns 0 when the table is full. */
export function define(node: u32, length: usize): usize {
  const known = lookUp(node, NAME_AT, length);
  const isFull = entryCount + 1 >= <u32>MOST_ENTRIES || namesEnd + length > <usize>NAMES_END;
  if (known || isFull || length - 1 >= <usize>LONGEST_NAME) return known;

  const head = headOf(NAME_AT, length);
  const tag = (node << 16) | <u32>length;
  const entry = ENTRIES_AT + ++entryCount * ENTRY_BYTES;
  store<u64>(entry, head, HEAD);
  store<u32>(entry, tag, TAG);
  store<usize>(entry, namesEnd, TEXT);
  memory.copy(namesEnd, NAME_AT, length);
  namesEnd += length;

  let slot = firstSlot(head, tag);
  while (load<u16>(2 * slot, SLOTS_AT) !== 0) slot = (slot + 1) & SLOT_MASK;
  store<u16>(2 * slot, entryCount, SLOTS_AT);
  return entry;
}
