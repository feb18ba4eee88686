// A hash table from a key, with its quotes and as the input spells it, to the place of its column.

export const UNKNOWN = -2;

/** Twice as many as are ever filled. Each has the key's start, its length and its place. */
const SLOTS: u32 = 4096;
const SLOT_BYTES: u32 = 12;

let table: usize = 0;

export function setKeyTable(at: usize): void {
  table = at;
}

export function addKey(start: usize, end: usize, place: i32): void {
  const slot = slotOf(start, end);
  store<u32>(slot, <u32>start);
  store<u32>(slot, <u32>(end - start), 4);
  store<i32>(slot, place, 8);
}

export function placeOf(start: usize, end: usize): i32 {
  const slot = slotOf(start, end);
  return load<u32>(slot) === 0 ? UNKNOWN : load<i32>(slot, 8);
}

/** The key's own, or the empty one where it belongs. */
function slotOf(start: usize, end: usize): usize {
  let hash: u32 = 0;
  for (let at = start + 1; at < end - 1; at++) hash = hash * 31 + load<u8>(at);
  let index = (hash * 0x9e3779b1) >> 20;
  while (true) {
    const slot = table + index * SLOT_BYTES;
    const name: usize = load<u32>(slot);
    if (name === 0 || (load<u32>(slot, 4) === end - start && isSame(name, start, end))) return slot;
    index = (index + 1) & (SLOTS - 1);
  }
}

function isSame(name: usize, start: usize, end: usize): bool {
  let at = start + 1;
  while (at < end && load<u8>(at) === load<u8>(name + at - start)) at++;
  return at === end;
}
