// The positions that templates have noted. Each register is a list with a word for each of the lines
// that run in lockstep, and a line's slot is the offset of its word.

import { LIST_BYTES, REGISTERS_AT, STORE_AT } from "../src/kernel/memory-map";
import { PLACE_SHIFT, REGISTER_STORE } from "../src/kernel/template-format";

/** That of the line that is being run alone. */
export let slotInUse: usize = 0;

export function useSlot(slot: usize): void {
  slotInUse = slot;
}

export function registerList(register: u32): usize {
  return REGISTERS_AT + register * LIST_BYTES;
}

export function setRegister(register: u32, position: usize): void {
  store<usize>(slotInUse + register * LIST_BYTES, position, REGISTERS_AT);
}

export function getRegister(register: u32): usize {
  return load<usize>(slotInUse + register * LIST_BYTES, REGISTERS_AT);
}

export function registerOf(place: i32): u32 {
  return place & ((1 << PLACE_SHIFT) - 1);
}

export function resolve(place: i32): usize {
  return getRegister(registerOf(place)) + (place >> PLACE_SHIFT);
}

/** The same for the line in any slot. */
export function resolveIn(slot: usize, place: i32): usize {
  return load<usize>(slot + registerOf(place) * LIST_BYTES, REGISTERS_AT) + (place >> PLACE_SHIFT);
}

/** A word of an action. */
export function wordOf(action: usize, index: i32): i32 {
  return load<i32>(action + 4 * index);
}

export function placeOf(action: usize, index: i32): usize {
  return resolve(wordOf(action, index));
}

for (let slot = 0; slot < LIST_BYTES; slot += 4)
  store<usize>(registerList(REGISTER_STORE) + slot, STORE_AT);
