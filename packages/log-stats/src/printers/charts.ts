// What the timeline and the histogram show, for text and HTML alike.

import type { Pattern } from "../patterns/shape-table.ts";
import { anomalyTest, withEmpty } from "../report/buckets.ts";
import { type BurstPattern, burstNamer } from "../report/bursts.ts";
import { fixedPeriods } from "../summary/periods.ts";
import { DURATIONS, type TimeSlot } from "../summary/slot.ts";
import { regroup, type Timeline } from "../summary/timeline.ts";
import type { Bin } from "../values/sketch.ts";

export interface TimeColumn {
  readonly start: number;
  readonly records: number;
  readonly errors: number;
  /** Undefined without durations. */
  readonly p50: number | undefined;
  readonly p95: number | undefined;
  /** What made an anomaly. Undefined for any other column. */
  readonly burst: readonly BurstPattern[] | undefined;
}

export interface TimeChart {
  readonly widthMs: number;
  /** That of the zone, to which the columns are aligned. */
  readonly offsetMs: number;
  readonly columns: readonly TimeColumn[];
  /** Records whose times lie so far from the rest that they were left out. */
  readonly strays: number;
}

export interface ChartSetup {
  readonly mostColumns: number;
  readonly leastMs: number;
  readonly patterns: readonly Pattern[];
  /** Gives the zone's offset, so that columns start on its hours and days. */
  offsetAt(time: number): number;
}

const ROUND_WIDTHS_MS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800]
  .concat([1, 2, 3, 6, 12, 24].map((hours) => 3600 * hours))
  .map((seconds) => 1000 * seconds);
const MOST_STRAY_SHARE = 0.05;
/** A gap sets strays apart when it is this many times as long as the rest, and over a day. */
const STRAY_GAP = 20;
const DAY_MS = 86_400_000;

function withoutOutliers(slots: readonly TimeSlot[]): readonly TimeSlot[] {
  const allowed = Math.max(1, MOST_STRAY_SHARE * recordsIn(slots));
  const outer = (side: readonly TimeSlot[]): number => {
    let records = 0;
    return side.findIndex((slot) => {
      records += slot.records;
      return records > allowed;
    });
  };
  const from = slots[outer(slots)]?.start ?? NaN;
  const to = slots.at(-1 - outer(slots.toReversed()))?.start ?? NaN;
  const reach = Math.max(DAY_MS, STRAY_GAP * (to - from));
  return from <= to
    ? slots.filter(({ start }) => start >= from - reach && start <= to + reach)
    : slots;
}

function recordsIn(slots: readonly TimeSlot[]): number {
  return slots.reduce((sum, { records }) => sum + records, 0);
}

export function chartTime(
  timeline: Timeline,
  { mostColumns, leastMs, patterns, offsetAt }: ChartSetup,
): TimeChart | undefined {
  const [finest, slots] = [timeline.widthMs, timeline.list()];
  const shown = withoutOutliers(slots);
  const [first, last] = [shown[0]?.start, shown.at(-1)?.start];
  if (first === undefined || last === undefined) return undefined;
  const least = Math.max(leastMs, (last - first) / (mostColumns - 1));
  const widthMs =
    [finest, ...ROUND_WIDTHS_MS].find((width) => width >= least && width % finest === 0) ??
    finest *
      Math.ceil((DAY_MS % finest === 0 ? Math.ceil(least / DAY_MS) * DAY_MS : least) / finest);
  const offset = offsetAt(last) % finest === 0 ? offsetAt(last) : 0;
  const periods = fixedPeriods(widthMs, offset);
  const columns = withEmpty(regroup(shown, periods), periods);
  const isAnomaly = anomalyTest(columns.map(({ errors }) => errors));
  const nameBurst = burstNamer(columns, patterns);
  return {
    widthMs,
    offsetMs: offset,
    columns: columns.map((slot) => {
      const { start, records, errors } = slot;
      const { p50, p95 } = slot.numbers?.[DURATIONS]?.figures() ?? {};
      return {
        start,
        records,
        errors,
        p50,
        p95,
        burst: isAnomaly(errors) ? nameBurst(slot) : undefined,
      };
    }),
    strays: recordsIn(slots) - recordsIn(shown),
  };
}

/** The columns that start at round times, with the step between them. */
export function chooseTicks(
  { columns, widthMs, offsetMs }: TimeChart,
  most: number,
): { stepMs: number; places: number[] } {
  const least = (columns.length * widthMs) / most;
  const stepMs =
    ROUND_WIDTHS_MS.find((step) => step >= least && step % widthMs === 0) ??
    widthMs *
      Math.ceil((DAY_MS % widthMs === 0 ? Math.ceil(least / DAY_MS) * DAY_MS : least) / widthMs);
  const places = columns.flatMap(({ start }, place) =>
    (start + offsetMs) % stepMs === 0 ? place : [],
  );
  return { stepMs, places };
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
