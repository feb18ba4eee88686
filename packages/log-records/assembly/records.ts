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
  STREAM_MAIN,
  STREAM_SHIFT,
} from "../src/line-code";
import {
  ABOVE_AT,
  CODES_AT,
  KEEPS_AT,
  LAST_STREAM_AT,
  STARTS_AT,
  STEP_STATE,
  STEPS_AT,
} from "../src/scanner/layout";

/** A byte for each level, which is all ones if the level is wanted. */
const WANTED = memory.data(16, 16);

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
    if ((code & KIND_MASK) === KIND_BLANK && isStray(code >> STREAM_SHIFT)) {
      code = (code & ((1 << STREAM_SHIFT) - 1)) | (stream << STREAM_SHIFT);
    }
    stream = code >> STREAM_SHIFT;
    const above = <i32>load<u8>(stream, ABOVE_AT);
    const step = <i32>load<u16>(2 * ((above << 6) | (code & (KIND_MASK | LEVEL_MASK))), STEPS_AT);
    store<u8>(stream, step & STEP_STATE, ABOVE_AT);
    store<i32>(4 * line, code | (step & OPENS), CODES_AT);
    const kind = code & KIND_MASK;
    if (kind === KIND_TEXT || kind === KIND_STRUCTURED)
      line = inline.always(openAlike(line, to, code));
  }
  store<i32>(LAST_STREAM_AT, stream);
  return line;
}

/** A blank line with no prefix, or with no record in its stream, travels with the line above. */
function isStray(stream: i32): bool {
  return stream === STREAM_MAIN || load<u8>(stream, ABOVE_AT) === 0;
}

/**
 * After a line with a header, marks four at a time those that differ from it only in level, since
 * each opens a record. Returns the last that is done. One is left, to set the stream's state.
 */
function openAlike(done: i32, to: i32, code: i32): i32 {
  const wanted = i32x4.splat(code >> 3);
  let line = done;
  for (; line + 4 < to; line += 4) {
    const codes = v128.load(4 * line, CODES_AT + 4);
    if (v128.any_true(v128.xor(i32x4.shr_s(codes, 3), wanted))) break;
    v128.store(4 * line, v128.or(codes, i32x4.splat(OPENS)), CODES_AT + 4);
  }
  return line === done ? done : line - 1;
}

/**
 * Moves the lines of the selected records to the start of the first line, and returns where they
 * end. A record is selected by a bit for its level in `levels`, or by SELECTED in its code.
 */
export function gatherLines(count: i32, levels: i32): usize {
  let target = load<usize>(STARTS_AT);
  let run: usize = 0;
  let records = 0;
  for (let level = 0; level <= LEVEL_MASK; level++)
    store<u8>(WANTED + level, -((levels >> level) & 1));
  const wanted = v128.load(WANTED);
  for (let line = 0; line < count; line++) {
    if (!run) line = inline.always(skipUnwanted(line, count, wanted));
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

/** Passes four at a time the lines that open unwanted records of the main stream, but for the last. */
function skipUnwanted(from: i32, count: i32, wanted: v128): i32 {
  const levelBits = i32x4.splat(LEVEL_MASK);
  const otherBits = i32x4.splat((-1 << STREAM_SHIFT) | SELECTED | OPENS);
  const opens = i32x4.splat(OPENS);
  let line = from;
  for (; line + 4 <= count; line += 4) {
    const codes = v128.load(4 * line, CODES_AT);
    const isWanted = v128.and(i8x16.swizzle(wanted, v128.and(codes, levelBits)), levelBits);
    if (v128.any_true(v128.or(isWanted, v128.xor(v128.and(codes, otherBits), opens)))) break;
  }
  return line === from ? from : line - 1;
}

function move(target: usize, start: usize, end: usize): usize {
  if (target !== start) memory.copy(target, start, end - start);
  return target + end - start;
}
