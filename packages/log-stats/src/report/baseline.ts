import { findPatterns, groupBy } from "../patterns/cluster.ts";
import type { Pattern, ShapeTable } from "../patterns/shape-table.ts";
import type { TotalsReport } from "./report.ts";

/** The baseline's figures, and ours less those. */
export interface Change {
  readonly records: number;
  readonly error_rate: number;
  readonly error_rate_change: number;
  readonly mean_duration_ms: number | null;
  readonly mean_duration_change_ms: number | null;
  /** Welch's t for that change. Null where either side has one duration, or neither varies. */
  readonly welch_t: number | null;
}

export function compareTotals(now: TotalsReport, before: TotalsReport): Change {
  const [ours, theirs] = [now.duration_ms, before.duration_ms];
  const change = ours && theirs ? ours.mean - theirs.mean : null;
  const error =
    ours && theirs && Math.min(ours.count, theirs.count) > 1
      ? Math.sqrt(ours.stddev ** 2 / ours.count + theirs.stddev ** 2 / theirs.count)
      : 0;
  return {
    records: before.records,
    error_rate: before.error_rate,
    error_rate_change: now.error_rate - before.error_rate,
    mean_duration_ms: theirs?.mean ?? null,
    mean_duration_change_ms: change,
    welch_t: change !== null && error > 0 ? change / error : null,
  };
}

/**
 * The patterns that the baseline has no record of, in their order. The shapes of both are clustered
 * together, since each side alone may have seen too few names to mask them. That is done strictly,
 * lest a new message make the very wildcard that excuses it.
 */
export function findNew(
  patterns: readonly Pattern[],
  now: ShapeTable,
  before: ShapeTable,
): Set<Pattern> {
  const fresh = new Set(patterns);
  for (const [level, own] of groupBy(patterns, (pattern) => pattern.level)) {
    const old = [...before.shapesOf(level).keys()];
    const joint = findPatterns(new Set([...old, ...now.shapesOf(level).keys()]), true);
    const known = new Set(old.map((shape) => joint.get(shape)));
    for (const pattern of own)
      if (pattern.shapes.some(({ text }) => known.has(joint.get(text)))) fresh.delete(pattern);
  }
  return fresh;
}
