import type { Figures } from "../values/distribution.ts";

export type FillMethod = "linear" | "previous";

/** Of a bucket without a reading. */
export type FilledFigures = Record<Exclude<keyof Figures, "count" | "mean">, null> & {
  readonly count: 0;
  readonly mean: number;
};

export interface Fillable {
  readonly start: string;
  readonly values?: Record<string, Figures | FilledFigures | null>;
  filled?: boolean;
}

/** Gives a mean to the buckets between two that have readings of the field. */
export function fill(buckets: readonly Fillable[], field: string, method: FillMethod): void {
  let last = -1;
  for (const [index, after] of buckets.entries()) {
    const to = after.values?.[field]?.mean;
    if (to === undefined) continue;
    const before = buckets[last];
    const from = before?.values?.[field]?.mean ?? NaN;
    const [start, end] = [Date.parse(before?.start ?? ""), Date.parse(after.start)];
    for (const bucket of before ? buckets.slice(last + 1, index) : []) {
      const passed = method === "linear" ? Date.parse(bucket.start) - start : 0;
      bucket.filled = true;
      if (bucket.values)
        bucket.values[field] = filledWith(from + ((to - from) * passed) / (end - start));
    }
    last = index;
  }
}

function filledWith(mean: number): FilledFigures {
  return {
    count: 0,
    min: null,
    max: null,
    sum: null,
    mean,
    stddev: null,
    p50: null,
    p95: null,
    p99: null,
  };
}
