import { MOST_LINES, STARTS_AT } from "../src/scanner/layout";
import { ESCAPE, LF, matches } from "./bytes";

/** Whether any of the lines that `splitLines` found may hold an escape byte. */
export let mayHaveColors = false;

/** Writes where each line in [start, end) starts, and returns how many are whole. */
export function splitLines(start: usize, end: usize): i32 {
  const first: usize = STARTS_AT + 4;
  const limit: usize = first + 4 * MOST_LINES;
  let next = first;
  let escapes = i8x16.splat(0);
  store<usize>(STARTS_AT, start);

  for (let position = start; position < end && next < limit; position += 64) {
    const a = v128.load(position);
    const b = v128.load(position, 16);
    const c = v128.load(position, 32);
    const d = v128.load(position, 48);
    const low = <u32>(i8x16.bitmask(matches(a, LF)) | (i8x16.bitmask(matches(b, LF)) << 16));
    const high = <u32>(i8x16.bitmask(matches(c, LF)) | (i8x16.bitmask(matches(d, LF)) << 16));
    escapes = v128.or(escapes, v128.or(matches(a, ESCAPE), matches(b, ESCAPE)));
    escapes = v128.or(escapes, v128.or(matches(c, ESCAPE), matches(d, ESCAPE)));

    // One position is written whether or not there is one, which saves a branch that no processor
    // could predict. It is kept only if `next` moves on.
    let found = <u64>low | ((<u64>high) << 32);
    store<usize>(next, position + <usize>ctz(found) + 1);
    next += 4 * <usize>(found !== 0);
    for (found &= found - 1; found !== 0; found &= found - 1) {
      store<usize>(next, position + <usize>ctz(found) + 1);
      next += 4;
    }
  }

  while (next > first && load<usize>(next - 4) > end) next -= 4;
  mayHaveColors = v128.any_true(escapes);
  return <i32>(min(next, limit) - first) >> 2;
}
