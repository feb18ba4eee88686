// The positions that a template has noted in the line that it is running on.

import { STORE_AT } from "../src/kernel/memory-map";
import { PLACE_SHIFT, REGISTER_STORE } from "../src/kernel/template-format";

const REGISTERS = memory.data(4 << PLACE_SHIFT, 16);

export function setRegister(register: u32, position: usize): void {
  store<usize>(4 * register, position, REGISTERS);
}

export function getRegister(register: u32): usize {
  return load<usize>(4 * register, REGISTERS);
}

export function resolve(place: i32): usize {
  return getRegister(place & ((1 << PLACE_SHIFT) - 1)) + (place >> PLACE_SHIFT);
}

/** A word of an action. */
export function wordOf(action: usize, index: i32): i32 {
  return load<i32>(action + 4 * index);
}

export function placeOf(action: usize, index: i32): usize {
  return resolve(wordOf(action, index));
}

setRegister(REGISTER_STORE, STORE_AT);
