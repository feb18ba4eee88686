import type { Pattern, Shape } from "../patterns/shape-table.ts";
import type { TimeSlot } from "../summary/slot.ts";

export interface BurstPattern {
  readonly pattern: string;
  readonly count: number;
}

/** A pattern is part of a burst when its count is this many standard deviations of random events over its usual one. */
const LEAST_DEVIATIONS = 2;

/** Names what made the errors of one of these slots so many: the patterns that are more frequent there than in the others. */
export function burstNamer(
  slots: readonly TimeSlot[],
  patterns: readonly Pattern[],
): (slot: TimeSlot) => BurstPattern[] {
  const texts = new Map<Shape | undefined, string>(
    patterns.flatMap(({ text, shapes }) => shapes.map((shape) => [shape, text])),
  );
  const countsIn = (some: readonly TimeSlot[]): Map<string, number> => {
    const counts = new Map<string, number>();
    for (const { shapes } of some) {
      for (const [{ current }, count] of shapes ?? []) {
        const text = texts.get(current);
        if (text !== undefined) counts.set(text, (counts.get(text) ?? 0) + count);
      }
    }
    return counts;
  };
  const totals = countsIn(slots);
  return (slot) => {
    const all = Array.from(countsIn([slot]), ([pattern, count]) => ({ pattern, count })).sort(
      (a, b) => b.count - a.count || (a.pattern < b.pattern ? -1 : 1),
    );
    const unusual = all.filter(({ pattern, count }) => {
      const usual = ((totals.get(pattern) ?? 0) - count) / (slots.length - 1);
      return count - usual > LEAST_DEVIATIONS * Math.sqrt(usual);
    });
    return unusual.length > 0 ? unusual : all;
  };
}
