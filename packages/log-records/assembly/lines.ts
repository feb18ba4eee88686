import { STARTS_AT, STRIPE_BYTES } from "../src/kernel/memory-map";
import { CR, ESCAPE, joinLanes, LF, matches, vectorOf } from "./bytes";

/** The lines that were last split may hold a colour or a carriage return. */
export let hasControls = false;

/** In the memory, since another thread may have scanned the lines that this one looks at again. */
const INPUT_END = memory.data(4, 4);

export function inputEnd(): usize {
  return load<usize>(INPUT_END);
}

export function setInputEnd(end: usize): void {
  store<usize>(INPUT_END, end);
}

export function lineStart(line: i32): usize {
  return load<usize>(4 * line, STARTS_AT);
}

export function setLineStart(line: i32, start: usize): void {
  store<usize>(4 * line, start, STARTS_AT);
}

/** Adds whole lines before `end` to the `count` that are known, up to `most` in all. Returns the new count. */
export function splitLines(end: usize, count: i32, most: i32): i32 {
  const start = lineStart(count);
  const limit: usize = STARTS_AT + 4 + 4 * most;
  const first: usize = STARTS_AT + 4 + 4 * count;
  let next = first;
  hasControls = false;
  for (let position = start; position < end && next < limit; position += STRIPE_BYTES)
    next = splitStripe(position, min(end, position + STRIPE_BYTES), next);
  while (next > first && load<usize>(next - 4) > end) next -= 4;
  return <i32>(min(next, limit) - STARTS_AT - 4) >> 2;
}

export function splitStripe(start: usize, end: usize, target: usize): usize {
  const lineFeeds = vectorOf(LF);
  const aboveLineFeed = vectorOf(LF + 1);
  let lowest = i8x16.splat(-1);
  let next = target;
  let position = start;
  do {
    const a = v128.load(position);
    const b = v128.load(position, 16);
    const c = v128.load(position, 32);
    const d = v128.load(position, 48);
    const found = inline.always(
      joinLanes(
        i8x16.eq(a, lineFeeds),
        i8x16.eq(b, lineFeeds),
        i8x16.eq(c, lineFeeds),
        i8x16.eq(d, lineFeeds),
      ),
    );
    // Less 11, tabs and line feeds wrap around, and the other controls become the lowest values.
    const ab = i8x16.min_u(i8x16.sub(a, aboveLineFeed), i8x16.sub(b, aboveLineFeed));
    const cd = i8x16.min_u(i8x16.sub(c, aboveLineFeed), i8x16.sub(d, aboveLineFeed));
    lowest = i8x16.min_u(lowest, i8x16.min_u(ab, cd));

    // One position is written whether or not there is one, which saves a branch that no
    // processor could predict. It is kept only if `next` moves on.
    const count = <usize>popcnt(found);
    store<usize>(next, position + <usize>ctz(found) + 1);
    if (count > 1) inline.always(writeAll(next, position, found));
    next += 4 * count;
    position += 64;
  } while (position < end);
  if (v128.any_true(i8x16.le_u(lowest, vectorOf(ESCAPE - LF - 1)))) hasControls = true;
  return next;
}

function writeAll(target: usize, position: usize, found: u64): void {
  let next = target;
  for (let rest = found; rest !== 0; rest &= rest - 1) {
    store<usize>(next, position + <usize>ctz(rest) + 1);
    next += 4;
  }
}

/** The first colour or carriage return from `start` on that ends no line, or `end`. */
export function findControl(start: usize, end: usize): usize {
  for (let position = start; position < end; position += 16) {
    const bytes = v128.load(position);
    const returns = v128.andnot(matches(bytes, CR), matches(v128.load(position + 1), LF));
    const found = i8x16.bitmask(v128.or(returns, matches(bytes, ESCAPE)));
    if (found) return min(position + ctz(found), end);
  }
  return end;
}
