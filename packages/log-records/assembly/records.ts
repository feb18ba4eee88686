// The two steps that touch every line after it has its code. Their rules come from the host.

import {
  FORMAT_MASK,
  FORMAT_SHIFT,
  KIND_BLANK,
  KIND_MASK,
  KIND_STRUCTURED,
  KIND_TEXT,
  KIND_UNSURE,
  LEVEL_MASK,
  OPENS,
  SELECTED,
  STREAM_SHIFT,
} from "../src/line-code";
import {
  ABOVE_AT,
  CODES_AT,
  KEEPS_AT,
  LAST_STREAM_AT,
  STARTS_AT,
  STEP_PARTIAL,
  STEP_STATE,
  STEPS_AT,
} from "../src/scanner/layout";

export let gatheredRecords = 0;

/**
 * Marks the lines that open records, by the table at STEPS_AT. Stops at the first line that the
 * host must look at: one that is not in a `trusted` format, or that the scanner was unsure of.
 */
export function groupLines(from: i32, to: i32, trusted: i32): i32 {
  let stream = load<i32>(LAST_STREAM_AT);
  let line = from;
  for (; line < to; line++) {
    let code = load<i32>(4 * line, CODES_AT);
    if (code === KIND_UNSURE || !((trusted >> ((code & FORMAT_MASK) >> FORMAT_SHIFT)) & 1)) break;
    // A blank line with no prefix travels with the line above, whatever that line's stream.
    if ((code & ((-1 << STREAM_SHIFT) | KIND_MASK)) === KIND_BLANK) code |= stream << STREAM_SHIFT;
    stream = code >> STREAM_SHIFT;
    // A line with a header opens a record whatever is above it, unless that is a partial line.
    // Not waiting for the state that the last line stored makes this loop three times as fast.
    let above = 0;
    const state = <i32>load<u8>(stream, ABOVE_AT);
    if (
      state & STEP_PARTIAL ||
      <u32>((code & KIND_MASK) - KIND_TEXT) > <u32>(KIND_STRUCTURED - KIND_TEXT)
    ) {
      above = load<u8>(code >> STREAM_SHIFT, ABOVE_AT);
    }
    const step = <i32>load<u16>(2 * ((above << 6) | (code & (KIND_MASK | LEVEL_MASK))), STEPS_AT);
    store<u8>(stream, step & STEP_STATE, ABOVE_AT);
    store<i32>(4 * line, code | (step & OPENS), CODES_AT);
  }
  store<i32>(LAST_STREAM_AT, stream);
  return line;
}

/**
 * Moves the lines of the selected records to the start of the first line, and returns where they
 * end. A record is selected by a bit for its level in `levels`, or by SELECTED in its code.
 */
export function gatherLines(count: i32, levels: i32): usize {
  let target = load<usize>(STARTS_AT);
  let run: usize = 0;
  let records = 0;
  for (let line = 0; line < count; line++) {
    const code = load<i32>(4 * line, CODES_AT);
    let keep = ((levels >> (code & LEVEL_MASK)) & 1) | <i32>((code & SELECTED) !== 0);
    if (code & OPENS) {
      store<u8>(code >> STREAM_SHIFT, keep, KEEPS_AT);
      records += keep;
    } else {
      keep = load<u8>(code >> STREAM_SHIFT, KEEPS_AT);
    }
    if (keep === <i32>(run !== 0)) continue;
    const start = load<usize>(4 * line, STARTS_AT);
    if (run) target = move(target, run, start);
    run = keep ? start : 0;
  }
  gatheredRecords = records;
  return run ? move(target, run, load<usize>(4 * count, STARTS_AT)) : target;
}

function move(target: usize, start: usize, end: usize): usize {
  if (target !== start) memory.copy(target, start, end - start);
  return target + end - start;
}
