// Moves the lines of the selected records together, so that the host writes them in one piece.

import { CODES_AT, STREAM_BYTES, STREAM_KEEPS, STREAMS_AT } from "../src/kernel/memory-map";
import {
  KIND_BANNER,
  KIND_MASK,
  LEVEL_MASK,
  OPENS,
  SELECTED,
  STREAM_SHIFT,
} from "../src/line-code";
import { lineStart } from "./lines";

/** A byte for each level, which is all ones if the level is wanted. */
const WANTED = memory.data(16, 16);

export let gatheredRecords = 0;

/**
 * Moves the lines to the start of the first line, and returns where they end. A record is selected
 * by a bit for its level in `levels`, or by SELECTED in its code.
 */
export function gatherLines(count: i32, levels: i32): usize {
  let target = lineStart(0);
  let run: usize = 0;
  let records = 0;
  for (let level = 0; level <= LEVEL_MASK; level++)
    store<u8>(WANTED + level, -((levels >> level) & 1));
  const wanted = v128.load(WANTED);
  for (let line = 0; line < count; line++) {
    if (!run) line = inline.always(skipUnwanted(line, count, wanted));
    const code = load<i32>(4 * line, CODES_AT);
    const keeps = STREAMS_AT + STREAM_KEEPS + (code >> STREAM_SHIFT) * STREAM_BYTES;
    let keep = ((levels >> (code & LEVEL_MASK)) & 1) | <i32>((code & SELECTED) !== 0);
    if (code & OPENS) {
      store<u8>(keeps, keep);
      records += keep & <i32>((code & KIND_MASK) !== KIND_BANNER);
    } else {
      keep = load<u8>(keeps);
    }
    if (keep === <i32>(run !== 0)) continue;
    if (run) target = move(target, run, lineStart(line));
    run = keep ? lineStart(line) : 0;
  }
  gatheredRecords = records;
  return run ? move(target, run, lineStart(count)) : target;
}

/** Passes four at a time the lines that open unwanted records of one stream, but for the last. */
function skipUnwanted(from: i32, count: i32, wanted: v128): i32 {
  const levelBits = i32x4.splat(LEVEL_MASK);
  const otherBits = i32x4.splat((-1 << STREAM_SHIFT) | SELECTED | OPENS);
  const opens = i32x4.splat((load<i32>(4 * from, CODES_AT) & (-1 << STREAM_SHIFT)) | OPENS);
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
