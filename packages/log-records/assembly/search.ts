import { CODES_AT, STORE_AT } from "../src/kernel/memory-map";
import { NEEDLE_BYTES, NEEDLE_COUNT, NEEDLES } from "../src/kernel/template-format";
import { HOLDS_TEXT } from "../src/line-code";
import { lineStart } from "./lines";

/** Sets HOLDS_TEXT on those of the lines [from, to) that hold one of the store's needles. */
export function markNeedles(from: i32, to: i32): void {
  for (let index = 0; index < load<i32>(STORE_AT + NEEDLE_COUNT); index++)
    markNeedle(from, to, STORE_AT + NEEDLES + index * NEEDLE_BYTES);
}

/** The blur is set in every byte of both sides. 0x20 ignores case, and marks a few lines too many. */
export function markNeedle(from: i32, to: i32, needle: usize): void {
  const last = <usize>load<u8>(needle, 16) - 1;
  const blur = v128.load8_splat(needle, 17);
  const firsts = v128.or(v128.load8_splat(needle), blur);
  const lasts = v128.or(v128.load8_splat(needle + last), blur);
  const text = v128.or(v128.load(needle), blur);
  const end = lineStart(to);
  let line = from;
  for (let position = lineStart(from); position < end; position += 32) {
    const low = v128.and(
      i8x16.eq(v128.or(v128.load(position), blur), firsts),
      i8x16.eq(v128.or(v128.load(position + last), blur), lasts),
    );
    const high = v128.and(
      i8x16.eq(v128.or(v128.load(position, 16), blur), firsts),
      i8x16.eq(v128.or(v128.load(position + last, 16), blur), lasts),
    );
    for (let rest = i8x16.bitmask(low) | (i8x16.bitmask(high) << 16); rest; rest &= rest - 1) {
      const found = position + ctz(rest);
      const same = i8x16.bitmask(i8x16.eq(v128.or(v128.load(found), blur), text));
      if (<usize>ctz(~same) <= last || found >= end) continue;
      while (lineStart(line + 1) <= found) line++;
      store<i32>(4 * line, load<i32>(4 * line, CODES_AT) | HOLDS_TEXT, CODES_AT);
    }
  }
}
