// Sets of bytes, in the forms in which the kernel tests them.

import { type ByteSet, contains } from "../matching/byte-set.ts";

/** The lowest byte, and how many more follow it. A range may wrap from 255 to 0. */
export type Range = readonly [low: number, span: number];

const WORD_CHARACTER = /\w/;
const known = new Map<string, { range: Range; weight: number }[]>();

/** The range of the set that holds `byte`, and the most useful of its others. Bytes in neither need a template of their own. */
export function twoRanges(set: ByteSet, byte: number): [Range, Range] {
  const key = set.join();
  const ranges = known.get(key) ?? rangesOf(set);
  known.set(key, ranges);
  const own = ranges.find(({ range: [low, span] }) => ((byte - low) & 0xff) <= span);
  const first = own?.range ?? [byte, 0];
  return [first, ranges.find((other) => other !== own)?.range ?? first];
}

/** Those with the most letters and digits first. */
function rangesOf(set: ByteSet): { range: Range; weight: number }[] {
  const ranges: { range: Range; weight: number }[] = [];
  if (set.every((word) => word === -1)) return [{ range: [0, 255], weight: 0 }];
  for (let low = 0; low < 256; low++) {
    if (!contains(set, low) || contains(set, (low - 1) & 0xff)) continue;
    let [span, weight] = [-1, 0];
    while (contains(set, (low + span + 1) & 0xff)) {
      const byte = (low + ++span) & 0xff;
      weight += WORD_CHARACTER.test(String.fromCharCode(byte))
        ? 10
        : byte >= 0x20 && byte < 0x7f
          ? 1
          : 0;
    }
    ranges.push({ range: [low, span], weight });
  }
  return ranges.sort((a, b) => b.weight - a.weight);
}

/**
 * Two tables of 16, for the low and the high nibble. A byte is outside the set if its two entries
 * share a bit. Each bit stands for one shape of row: for digits, bit 0 is "every low nibble", set for
 * the rows 0 to 2 and 4 to 15, and bit 1 is "10 to 15", set for row 3. Undefined past eight shapes.
 */
export function nibbleTables(set: ByteSet): Uint8Array | undefined {
  const tables = new Uint8Array(32);
  const shapes: number[] = [];
  for (let high = 0; high < 16; high++) {
    const shape = (~(set[high >> 1] ?? 0) >> (16 * (high & 1))) & 0xffff;
    if (shape === 0) continue;
    if (!shapes.includes(shape) && shapes.push(shape) > 8) return undefined;
    const bit = 1 << shapes.indexOf(shape);
    tables[16 + high] = bit;
    for (let low = 0; low < 16; low++)
      if ((shape >> low) & 1) tables[low] = (tables[low] ?? 0) | bit;
  }
  return tables;
}
