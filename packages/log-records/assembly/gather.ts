// Moves the lines of the selected records together, so that the host writes them in one piece.

import {
  CODES_AT,
  KEEPING_STREAMS_AT,
  STREAM_BYTES,
  STREAM_KEEPS,
  STREAMS_AT,
} from "../src/kernel/memory-map";
import {
  KIND_BANNER,
  KIND_MASK,
  LEVEL_MASK,
  OPENS,
  SELECTED,
  STREAM_SHIFT,
} from "../src/line-code";
import { copy } from "./bytes";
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
  let keeping = load<i32>(KEEPING_STREAMS_AT);
  for (let line = 0; line < count; line++) {
    if (!run && !keeping) line = inline.always(skipUnwanted(line, count, wanted));
    const code = load<i32>(4 * line, CODES_AT);
    const keeps = STREAMS_AT + STREAM_KEEPS + (code >> STREAM_SHIFT) * STREAM_BYTES;
    let keep = ((levels >> (code & LEVEL_MASK)) & 1) | <i32>((code & SELECTED) !== 0);
    if (code & OPENS) {
      keeping += keep - load<u8>(keeps);
      store<u8>(keeps, keep);
      records += keep & <i32>((code & KIND_MASK) !== KIND_BANNER);
    } else {
      keep = load<u8>(keeps);
    }
    if (keep === <i32>(run !== 0)) continue;
    if (run) target = move(target, run, lineStart(line));
    run = keep ? lineStart(line) : 0;
  }
  store<i32>(KEEPING_STREAMS_AT, keeping);
  gatheredRecords = records;
  return run ? move(target, run, lineStart(count)) : target;
}

/** Passes four at a time the lines that open no wanted record. The last line is always left. */
function skipUnwanted(from: i32, count: i32, wanted: v128): i32 {
  const levelBits = i32x4.splat(LEVEL_MASK);
  const selected = i32x4.splat(SELECTED);
  let line = from;
  for (; line + 4 < count; line += 4) {
    const codes = v128.load(4 * line, CODES_AT);
    const isWanted = v128.and(i8x16.swizzle(wanted, v128.and(codes, levelBits)), levelBits);
    if (v128.any_true(v128.or(isWanted, v128.and(codes, selected)))) break;
  }
  return line;
}

function move(target: usize, start: usize, end: usize): usize {
  // V8 copies slowly within shared memory. The bytes that `copy` writes too many fall into the gap.
  if (start - target >= 16) copy(target, start, end);
  else if (target !== start) memory.copy(target, start, end - start);
  return target + end - start;
}
