import { MOST_LINES, STARTS_AT } from "../src/scanner/layout";

/** Writes where each line in [start, end) starts, and returns how many are whole. */
export function splitLines(start: usize, end: usize): i32 {
  const first: usize = STARTS_AT + 4;
  const limit: usize = first + 4 * MOST_LINES;
  // Loaded from the line end that precedes `end`: V8 would build a constant anew in every round.
  const newlines = v128.load8_splat(end - 1);
  let next = first;
  store<usize>(STARTS_AT, start);

  for (let position = start; position < end && next < limit; position += 64) {
    const low = bitsOf(position, newlines) | (bitsOf(position + 16, newlines) << 16);
    const high = bitsOf(position + 32, newlines) | (bitsOf(position + 48, newlines) << 16);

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
  return <i32>(min(next, limit) - first) >> 2;
}

function bitsOf(position: usize, newlines: v128): u32 {
  return <u32>i8x16.bitmask(i8x16.eq(v128.load(position), newlines));
}
