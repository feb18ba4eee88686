// The report. Its fields are those of `-o json`, and the other printers read them too.

import type { Zone } from "@pipewright/log-records";
import { type LevelName, levelCode, levelName } from "@pipewright/log-records";
import { type Causes, findCauses } from "../causes/causes.ts";
import type { Pattern } from "../patterns/shape-table.ts";
import { calendarPeriods, fixedPeriods, isCalendarUnit } from "../summary/periods.ts";
import { LEVEL_ORDER, type RecordTotals } from "../summary/record-totals.ts";
import type { Summary } from "../summary/summary.ts";
import { fitsPeriods, regroup } from "../summary/timeline.ts";
import type { Figures } from "../values/distribution.ts";
import type { Span } from "../values/span.ts";
import { type Change, compareTotals, findNew } from "./baseline.ts";
import { type BucketReport, reportBuckets } from "./buckets.ts";
import type { FillMethod } from "./fill.ts";

export interface TotalsReport {
  readonly records: number;
  readonly levels: Readonly<Record<LevelName, number>>;
  readonly error_rate: number;
  readonly duration_ms: Figures | null;
}

export interface SpanReport {
  readonly first: string | null;
  readonly last: string | null;
}

export interface PatternReport extends SpanReport {
  readonly level: LevelName;
  readonly pattern: string;
  readonly count: number;
  readonly example: string;
  readonly new?: boolean;
}

export type KeyValue = string | number | boolean | null;

export interface GroupReport extends TotalsReport {
  readonly key: Readonly<Record<string, KeyValue>>;
}

export interface Report extends TotalsReport, SpanReport, Partial<BucketReport> {
  readonly slow: { readonly threshold_ms: number; readonly count: number };
  readonly distinct_patterns: number;
  readonly patterns: readonly PatternReport[];
  /** Null where the records were not read here. */
  readonly causes: Causes | null;
  readonly groups?: readonly GroupReport[];
  readonly values?: Readonly<Record<string, Figures | null>>;
  readonly baseline?: Change & {
    readonly new_patterns: number;
    /** The most frequent of the new ones, which may all be rarer than the top patterns. */
    readonly patterns: readonly PatternReport[];
  };
  /** What went past a limit. Each is null where nothing did. */
  readonly folded: {
    readonly patterns: { readonly records: number } | null;
    readonly groups: TotalsReport | null;
    readonly buckets: { readonly width_ms: number } | null;
    /** The buckets whose numbers and patterns are not known. Only with --bucket. */
    readonly bucket_details?: { readonly buckets: number } | null;
  };
}

export interface ReportOptions {
  readonly top: number;
  readonly tz: Zone;
  readonly fill?: FillMethod | undefined;
  readonly skipsCauses?: boolean;
}

export function buildReport(
  summary: Summary,
  { top, tz, fill, skipsCauses }: ReportOptions,
  baseline?: Summary,
): Report {
  const { settings, shapes, groups, timeline } = summary;
  const { records, levels, error_rate, duration_ms } = reportTotals(summary.total);
  const patterns = shapes.patterns();
  const fresh = baseline && findNew(patterns, shapes, baseline.shapes);
  const reportPattern = (pattern: Pattern): PatternReport => ({
    level: levelName(pattern.level),
    pattern: pattern.text,
    count: pattern.count,
    example: pattern.example,
    ...reportSpan(pattern),
    ...(fresh && { new: fresh.has(pattern) }),
  });
  const foldedRecords = shapes.folded.reduce((sum, count) => sum + count);
  const { bucket } = settings;
  const isCalendar = isCalendarUnit(bucket);
  const periods = isCalendar ? calendarPeriods(bucket, tz) : fixedPeriods(timeline.widthMs);
  const slots = bucket === undefined ? [] : timeline.list();
  const buckets = regroup(slots, periods);
  const bare = buckets.filter(({ hasDetails }) => !hasDetails).length;
  const isWidened = isCalendar
    ? !fitsPeriods(
        slots.map(({ start }) => start),
        timeline.widthMs,
        periods,
      )
    : bucket !== undefined && timeline.widthMs !== bucket;

  return {
    records,
    levels,
    error_rate,
    ...reportSpan(summary.span),
    duration_ms,
    slow: { threshold_ms: settings.threshold, count: summary.slow },
    distinct_patterns: patterns.length,
    patterns: patterns.slice(0, top).map(reportPattern),
    causes: summary.samples && !skipsCauses ? findCauses(summary.samples) : null,
    ...(settings.by.length > 0 && { groups: reportGroups(summary) }),
    ...(settings.value.length > 0 && {
      values: Object.fromEntries(
        Array.from(summary.values, ([field, numbers]) => [field, numbers.figures()]),
      ),
    }),
    ...(bucket !== undefined &&
      reportBuckets(buckets, { periods, patterns, top, fields: settings.value, fill })),
    ...(baseline &&
      fresh && {
        baseline: {
          ...compareTotals(
            { records, levels, error_rate, duration_ms },
            reportTotals(baseline.total),
          ),
          new_patterns: fresh.size,
          patterns: [...fresh].slice(0, top).map(reportPattern),
        },
      }),
    folded: {
      patterns: foldedRecords > 0 ? { records: foldedRecords } : null,
      groups: groups.folded.records > 0 ? reportTotals(groups.folded) : null,
      buckets: isWidened ? { width_ms: timeline.widthMs } : null,
      ...(bucket !== undefined && { bucket_details: bare > 0 ? { buckets: bare } : null }),
    },
  };
}

export function errorsOf({ levels }: TotalsReport): number {
  return levels.error + levels.fatal;
}

function reportTotals(totals: RecordTotals): TotalsReport {
  const { records, errors, durations } = totals;
  const levels = Object.fromEntries(
    LEVEL_ORDER.map((name) => [name, totals.levels[levelCode(name)]]),
  );
  return {
    records,
    levels: levels as TotalsReport["levels"],
    error_rate: records > 0 ? errors / records : 0,
    duration_ms: durations?.figures() ?? null,
  };
}

function reportSpan(span: Span): SpanReport {
  const { first, last } = span.store();
  const spell = (time: number | null): string | null =>
    time === null ? null : new Date(time).toISOString();
  return { first: spell(first), last: spell(last) };
}

function reportGroups({ groups, settings }: Summary): GroupReport[] {
  return groups.largestFirst().map((group) => ({
    key: Object.fromEntries(
      settings.by.map((field, index) => [field, typed(group.key[index] ?? null)]),
    ),
    ...reportTotals(group),
  }));
}

/** Text and JSON logs must give the same groups, so the type comes from the spelling. */
function typed(text: string | null): KeyValue {
  if (text === "true" || text === "false") return text === "true";
  const isNumber = text !== null && /^-?[\d.]{1,15}$/.test(text) && String(Number(text)) === text;
  return isNumber ? Number(text) : text;
}
