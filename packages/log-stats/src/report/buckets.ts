import type { Pattern } from "../patterns/shape-table.ts";
import type { Periods } from "../summary/periods.ts";
import { DURATIONS, TimeSlot } from "../summary/slot.ts";
import { MOST_BUCKETS } from "../summary/timeline.ts";
import type { Figures } from "../values/distribution.ts";
import { type BurstPattern, burstNamer } from "./bursts.ts";
import { type Fillable, type FillMethod, fill } from "./fill.ts";

export interface Bucket extends Fillable {
  readonly records: number;
  readonly errors: number;
  readonly anomaly: boolean;
  readonly duration_ms: Figures | null;
  /** Only of an anomaly. */
  readonly patterns?: readonly BurstPattern[];
}

export interface BucketContext {
  readonly periods: Periods;
  readonly patterns: readonly Pattern[];
  readonly top: number;
  /** Those of --value. */
  readonly fields: readonly string[];
  readonly fill: FillMethod | undefined;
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

/** The slots are one for each period that has records. */
export function reportBuckets(slots: readonly TimeSlot[], context: BucketContext): BucketReport {
  const { periods, fields, top } = context;
  const method = slots.every(({ hasDetails }) => hasDetails) ? context.fill : undefined;
  const length = ((slots.at(-1)?.start ?? 0) - (slots[0]?.start ?? 0)) / periods.usualMs;
  const counted = length < MOST_WITH_EMPTY ? withEmpty(slots, periods) : slots;
  const listed = method && length < MOST_BUCKETS ? withEmpty(slots, periods) : counted;
  const errors = counted.map((slot) => slot.errors);
  const isAnomaly = anomalyTest(errors);
  const nameBurst = burstNamer(counted, context.patterns);
  const buckets = listed.map((slot) => {
    const figuresAt = (place: number): Figures | null => slot.numbers?.[place]?.figures() ?? null;
    const bucket: { -readonly [K in keyof Bucket]: Bucket[K] } = {
      start: spell(slot.start),
      records: slot.records,
      errors: slot.errors,
      anomaly: isAnomaly(slot.errors),
      duration_ms: figuresAt(DURATIONS),
    };
    if (fields.length > 0)
      bucket.values = Object.fromEntries(
        fields.map((field, at) => [field, figuresAt(DURATIONS + 1 + at)]),
      );
    if (context.fill) bucket.filled = false;
    if (bucket.anomaly) bucket.patterns = nameBurst(slot).slice(0, top);
    return bucket;
  });
  for (const field of fields) if (method) fill(buckets, field, method);
  const gaps = slots.flatMap(({ start }, index) => {
    const [end, next] = [periods.after(start), slots[index + 1]?.start ?? start];
    return next > end ? [{ from: spell(end), to: spell(next) }] : [];
  });
  return { buckets, anomalies: errors.filter(isAnomaly).length, gaps, trend: trendOf(errors) };
}

export function withEmpty(slots: readonly TimeSlot[], periods: Periods): TimeSlot[] {
  return slots.flatMap((slot, index) => {
    const [all, next] = [[slot], slots[index + 1]?.start ?? slot.start];
    for (let start = periods.after(slot.start); start < next; start = periods.after(start))
      all.push(new TimeSlot(start));
    return all;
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
