import { MOST_LINES, STARTS_AT, STRIPE_BYTES } from "../src/scanner/layout";

/** Writes where each line in [start, end) starts, and returns how many are whole. */
export function splitLines(start: usize, end: usize): i32 {
  const first: usize = STARTS_AT + 4;
  const limit: usize = first + 4 * MOST_LINES;
  // Loaded from the line end that precedes `end`: V8 would build a constant anew in every round.
  const newlines = v128.load8_splat(end - 1);
  let next = first;
  store<usize>(STARTS_AT, start);

  // Aligned, so that no load spans two cache lines. What lies before `start` is masked out.
  let position = start & ~63;
  next = writeAll(
    next,
    position,
    (inline.always(bitsOf(position, newlines)) >> (start & 63)) << (start & 63),
  );
  position += 64;
  while (position < end && next < limit) {
    const stripeEnd = min(end, position + STRIPE_BYTES);
    do {
      // One position is written whether or not there is one, which saves a branch that no
      // processor could predict. It is kept only if `next` moves on.
      const found = inline.always(bitsOf(position, newlines));
      const count = <usize>popcnt(found);
      store<usize>(next, position + <usize>ctz(found) + 1);
      if (count > 1) inline.always(writeAll(next, position, found));
      next += 4 * count;
      position += 64;
    } while (position < stripeEnd);
  }

  while (next > first && load<usize>(next - 4) > end) next -= 4;
  return <i32>(min(next, limit) - first) >> 2;
}

function writeAll(target: usize, position: usize, found: u64): usize {
  let next = target;
  for (let rest = found; rest !== 0; rest &= rest - 1) {
    store<usize>(next, position + <usize>ctz(rest) + 1);
    next += 4;
  }
  return next;
}

/** A bit for each of 64 bytes that is a newline. */
function bitsOf(position: usize, newlines: v128): u64 {
  const a = <u32>i8x16.bitmask(i8x16.eq(v128.load(position), newlines));
  const b = <u32>i8x16.bitmask(i8x16.eq(v128.load(position, 16), newlines));
  const c = <u32>i8x16.bitmask(i8x16.eq(v128.load(position, 32), newlines));
  const d = <u32>i8x16.bitmask(i8x16.eq(v128.load(position, 48), newlines));
  return <u64>(a | (b << 16)) | ((<u64>(c | (d << 16))) << 32);
}
