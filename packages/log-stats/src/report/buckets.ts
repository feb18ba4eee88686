import type { Periods } from "../summary/periods.ts";
import { regroup, type Slot, type StoredTimeline } from "../summary/timeline.ts";

export interface Bucket {
  readonly start: string;
  readonly records: number;
  readonly errors: number;
  readonly anomaly: boolean;
}

export type Trend = "increasing" | "decreasing" | "stable";

export interface BucketReport {
  readonly buckets: readonly Bucket[];
  readonly anomalies: number;
  readonly gaps: readonly { readonly from: string; readonly to: string }[];
  readonly trend: Trend;
}

/** Past this, the empty buckets appear only as gaps, and count toward neither anomalies nor trend. */
const MOST_WITH_EMPTY = 10_000;
const ANOMALY_DEVIATIONS = 3;
const TREND_STANDARD_ERRORS = 2;
/** The line that fits the errors must rise or fall by this share of their mean. */
const LEAST_TREND = 0.2;

function spell(time: number): string {
  return new Date(time).toISOString();
}

export function reportBuckets(timeline: StoredTimeline, periods: Periods): BucketReport {
  const slots = regroup(timeline.slots, periods);
  const span = (slots.at(-1)?.[0] ?? 0) - (slots[0]?.[0] ?? 0);
  const listed = span / periods.usualMs < MOST_WITH_EMPTY ? withEmpty(slots, periods) : slots;
  const errors = listed.map(([, , count]) => count);
  const isAnomaly = anomalyTest(errors);
  const buckets = listed.map(([start, records, count]) => ({
    start: spell(start),
    records,
    errors: count,
    anomaly: isAnomaly(count),
  }));
  const gaps = slots.flatMap(([start], index) => {
    const [end, next] = [periods.after(start), slots[index + 1]?.[0] ?? start];
    return next > end ? [{ from: spell(end), to: spell(next) }] : [];
  });
  return { buckets, anomalies: errors.filter(isAnomaly).length, gaps, trend: trendOf(errors) };
}

export function withEmpty(slots: readonly Readonly<Slot>[], periods: Periods): Readonly<Slot>[] {
  return slots.flatMap((slot, index) => {
    const [filled, next] = [[slot], slots[index + 1]?.[0] ?? slot[0]];
    for (let start = periods.after(slot[0]); start < next; start = periods.after(start))
      filled.push([start, 0, 0]);
    return filled;
  });
}

function spreadOf(counts: readonly number[]): { mean: number; squares: number } {
  const mean = counts.reduce((sum, count) => sum + count, 0) / counts.length;
  return { mean, squares: counts.reduce((sum, count) => sum + (count - mean) ** 2, 0) };
}

/** Whether one of these counts stands out from the others. */
export function anomalyTest(counts: readonly number[]): (count: number) => boolean {
  const others = counts.length - 1;
  const total = counts.reduce((sum, count) => sum + count, 0);
  const { mean, squares } = spreadOf(counts);
  return (count) => {
    const excess = count - (total - count) / others;
    const variance = others > 1 ? (squares - (count - mean) * excess) / (others - 1) : 0;
    return others > 0 && excess > ANOMALY_DEVIATIONS * Math.sqrt(Math.max(1, variance));
  };
}

/** By the least-squares line through the counts. */
function trendOf(counts: readonly number[]): Trend {
  const { length } = counts;
  if (length < 2) return "stable";
  const { mean, squares } = spreadOf(counts);
  const middle = (length - 1) / 2;
  const spread = (length * (length * length - 1)) / 12;
  const slope = counts.reduce((sum, count, index) => sum + (index - middle) * count, 0) / spread;
  // Two counts always lie on a line, so their scatter is taken to be that of random events.
  const scatter = length > 2 ? Math.max(0, squares - slope * slope * spread) / (length - 2) : mean;
  const isClear = Math.abs(slope) > TREND_STANDARD_ERRORS * Math.sqrt(scatter / spread);
  if (!isClear || Math.abs(slope) * (length - 1) < LEAST_TREND * mean) return "stable";
  return slope > 0 ? "increasing" : "decreasing";
}
