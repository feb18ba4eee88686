// The member of an object, or the pair, that a walk has just passed.

export let keyStart: usize = 0;
export let keyEnd: usize = 0;
/** Without the quotes of a string. */
export let valueStart: usize = 0;
export let valueEnd: usize = 0;
export let valueType = 0;

export function setKey(start: usize, end: usize): void {
  keyStart = start;
  keyEnd = end;
}

export function setValue(start: usize, end: usize, type: i32): void {
  valueStart = start;
  valueEnd = end;
  valueType = type;
}
