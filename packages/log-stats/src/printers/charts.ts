// What the timeline and the histogram show, for text and HTML alike.

import { anomalyTest, withEmpty } from "../report/buckets.ts";
import { fixedPeriods } from "../summary/periods.ts";
import type { Bin } from "../summary/sketch.ts";
import { regroup, type Slot, type StoredTimeline } from "../summary/timeline.ts";

export interface TimeChart {
  readonly widthMs: number;
  readonly columns: readonly {
    start: number;
    records: number;
    errors: number;
    isAnomaly: boolean;
  }[];
  /** Records whose times lie so far from the rest that they were left out. */
  readonly strays: number;
}

const ROUND_WIDTHS_MS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800]
  .concat([1, 2, 3, 6, 12, 24].map((hours) => 3600 * hours))
  .map((seconds) => 1000 * seconds);
const MOST_STRAY_SHARE = 0.05;
/** A gap sets strays apart when it is this many times as long as the rest, and over a day. */
const STRAY_GAP = 20;
const DAY_MS = 86_400_000;

function withoutStrays(slots: readonly Readonly<Slot>[]): readonly Readonly<Slot>[] {
  const allowed = Math.max(1, MOST_STRAY_SHARE * recordsIn(slots));
  const outer = (side: readonly Readonly<Slot>[]): number => {
    let records = 0;
    return side.findIndex(([, count]) => {
      records += count;
      return records > allowed;
    });
  };
  const [from = NaN] = slots[outer(slots)] ?? [];
  const [to = NaN] = slots.at(-1 - outer(slots.toReversed())) ?? [];
  const reach = Math.max(DAY_MS, STRAY_GAP * (to - from));
  return from <= to
    ? slots.filter(([start]) => start >= from - reach && start <= to + reach)
    : slots;
}

function recordsIn(slots: readonly Readonly<Slot>[]): number {
  return slots.reduce((sum, [, records]) => sum + records, 0);
}

/** `offsetAt` gives the zone's offset, so that columns start on its hours and days. */
export function chartTime(
  { width_ms: finest, slots }: StoredTimeline,
  mostColumns: number,
  offsetAt: (time: number) => number,
  leastMs = 0,
): TimeChart | undefined {
  const shown = withoutStrays(slots);
  const [first, last] = [shown[0]?.[0], shown.at(-1)?.[0]];
  if (first === undefined || last === undefined) return undefined;
  const least = Math.max(leastMs, (last - first) / (mostColumns - 1));
  const widthMs =
    [finest, ...ROUND_WIDTHS_MS].find((width) => width >= least && width % finest === 0) ??
    finest *
      Math.ceil((DAY_MS % finest === 0 ? Math.ceil(least / DAY_MS) * DAY_MS : least) / finest);
  const offset = offsetAt(last) % finest === 0 ? offsetAt(last) : 0;
  const periods = fixedPeriods(widthMs, offset);
  const columns = withEmpty(regroup(shown, periods), periods);
  const isAnomaly = anomalyTest(columns.map(([, , errors]) => errors));
  return {
    widthMs,
    columns: columns.map(([start, records, errors]) => ({
      start,
      records,
      errors,
      isAnomaly: isAnomaly(errors),
    })),
    strays: recordsIn(slots) - recordsIn(shown),
  };
}

export interface HistogramRow {
  /** It counts the durations above the last row's limit, up to this one. */
  readonly upTo: number;
  readonly count: number;
}

const MOST_ROWS = 10;
// The sketch counts exactly up to each of these.
const LIMITS_MS = [
  0.01,
  0.03,
  0.1,
  0.3,
  1,
  3,
  10,
  30,
  100,
  300,
  1000,
  3000,
  10_000,
  30_000,
  60_000,
  300_000,
  1_800_000,
  3_600_000,
  Infinity,
];

export function chartDurations(bins: readonly Bin[]): HistogramRow[] {
  const rows = LIMITS_MS.map((upTo) => ({ upTo, count: 0 }));
  for (const [value, count] of bins) {
    const row = rows.find(({ upTo }) => value <= upTo);
    if (row) row.count += count;
  }
  const isUsed = ({ count }: HistogramRow): boolean => count > 0;
  const used = rows.slice(rows.findIndex(isUsed), rows.findLastIndex(isUsed) + 1);
  // The fast end matters least, so it is the one that is joined.
  const joined = used.splice(0, used.length - MOST_ROWS);
  if (used[0]) used[0].count += joined.reduce((sum, { count }) => sum + count, 0);
  return used;
}
