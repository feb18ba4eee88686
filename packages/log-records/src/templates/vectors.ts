// Sets of bytes, in the forms in which the kernel tests them.

import { ANY_BYTE, type ByteSet } from "../matching/byte-set.ts";

/** The lowest byte, and how many more follow it. A range may wrap from 255 to 0. */
export interface Range {
  readonly low: number;
  readonly span: number;
}

/** The bytes that make a range useful, with their weights. */
const WEIGHTS = [
  { low: 0x20, high: 0x7e, weight: 1 },
  { low: 0x30, high: 0x39, weight: 9 },
  { low: 0x41, high: 0x5a, weight: 9 },
  { low: 0x61, high: 0x7a, weight: 9 },
];
const knownRanges = new Map<ByteSet, Range[]>([[ANY_BYTE, [{ low: 0, span: 255 }]]]);
const knownTables = new Map<ByteSet, Uint8Array | undefined>();

/** The unbroken stretches of a set. Those with the most letters and digits come first. */
export function rangesOf(set: ByteSet): readonly Range[] {
  const known = knownRanges.get(set);
  if (known) return known;
  // A bit for each byte that is in the set while the one before it is not, or the other way round.
  const edges: number[] = [];
  set.words.forEach((word, index) => {
    const before = (word << 1) | ((set.words.at(index - 1) as number) >>> 31);
    for (let rest = word ^ before; rest; rest &= rest - 1)
      edges.push(32 * index + 31 - Math.clz32(rest & -rest));
  });
  const ranges = edges.flatMap((low, index) =>
    set.has(low) ? { low, span: ((edges[index + 1] ?? edges[0] ?? 0) - low - 1) & 0xff } : [],
  );
  ranges.sort((a, b) => weightOf(b) - weightOf(a));
  knownRanges.set(set, ranges);
  return ranges;
}

function weightOf({ low, span }: Range): number {
  const overlap = (from: number, to: number): number =>
    Math.max(0, Math.min(to, low + span) - Math.max(from, low) + 1);
  return WEIGHTS.reduce(
    (sum, { low, high, weight }) =>
      sum + weight * (overlap(low, high) + overlap(low + 256, high + 256)),
    0,
  );
}

/**
 * Two tables of 16, for the low and the high nibble. A byte is outside the set if its two entries
 * share a bit. Each bit stands for one shape of row: for digits, bit 0 is "every low nibble", set for
 * the rows 0 to 2 and 4 to 15, and bit 1 is "10 to 15", set for row 3. Undefined past eight shapes.
 */
export function nibbleTables(set: ByteSet): Uint8Array | undefined {
  if (!knownTables.has(set)) knownTables.set(set, makeTables(set));
  return knownTables.get(set);
}

function makeTables({ words }: ByteSet): Uint8Array | undefined {
  const tables = new Uint8Array(32);
  const shapes: number[] = [];
  for (let high = 0; high < 16; high++) {
    const shape = (~(words[high >> 1] ?? 0) >> (16 * (high & 1))) & 0xffff;
    if (shape === 0) continue;
    const isNew = !shapes.includes(shape);
    if (isNew && shapes.push(shape) > 8) return undefined;
    const bit = 1 << shapes.indexOf(shape);
    tables[16 + high] = bit;
    for (let low = 0; isNew && low < 16; low++)
      if ((shape >> low) & 1) tables[low] = (tables[low] ?? 0) | bit;
  }
  return tables;
}
