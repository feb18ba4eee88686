import { HOLDS_TEXT } from "../src/line-code";
import { CODES_AT, NAME_AT, STARTS_AT } from "../src/scanner/layout";

/**
 * Sets HOLDS_TEXT on the lines that hold the text at NAME_AT, of 16 bytes at most. `blur` is set in
 * every byte of both sides, so 0x20 ignores case, at the price of marking a few lines too many.
 */
export function markText(count: i32, length: usize, blur: u32): void {
  const blurs = i8x16.splat(<i8>blur);
  const text = v128.or(v128.load(NAME_AT), blurs);
  const first = v128.or(v128.load8_splat(NAME_AT), blurs);
  const last = v128.or(v128.load8_splat(NAME_AT + length - 1), blurs);
  const wanted = (1 << (<i32>length)) - 1;
  const end = load<usize>(4 * count, STARTS_AT);
  let line = 0;
  for (let position = load<usize>(STARTS_AT); position < end; position += 16) {
    const starts = i8x16.eq(v128.or(v128.load(position), blurs), first);
    const ends = i8x16.eq(v128.or(v128.load(position + length - 1), blurs), last);
    for (let rest = i8x16.bitmask(v128.and(starts, ends)); rest !== 0; rest &= rest - 1) {
      const found = position + ctz(rest);
      const same = i8x16.bitmask(i8x16.eq(v128.or(v128.load(found), blurs), text));
      if (wanted & ~same || found >= end) continue;
      while (load<usize>(4 * line, STARTS_AT + 4) <= found) line++;
      store<i32>(4 * line, load<i32>(4 * line, CODES_AT) | HOLDS_TEXT, CODES_AT);
    }
  }
}
