import {
  escapeControls,
  type Metric,
  type MetricSample,
  metricMaker,
  samplesBy,
} from "@pipewright/cli-kit";
import { errorsOf, type GroupReport, type KeyValue, type Report } from "../report/report.ts";
import type { Figures } from "../values/distribution.ts";

/** Each group makes eight series. */
const MOST_GROUPS = 1000;
const RESERVED_LABELS = ["le", "quantile"];

type MetricLabels = Record<string, string>;

const metric = metricMaker("log-stats");

function optional(value: number | undefined): MetricSample[] {
  return value === undefined ? [] : [{ value }];
}

function quantiles(
  figures: Figures | null,
  divisor: number,
  labels: MetricLabels = {},
): MetricSample[] {
  if (!figures) return [];
  const { p50, p95, p99, sum, count } = figures;
  return [
    ...Object.entries({ 0.5: p50, 0.95: p95, 0.99: p99 }).map(([quantile, value]) => ({
      labels: { ...labels, quantile },
      value: value / divisor,
    })),
    { suffix: "_sum", labels, value: sum / divisor },
    { suffix: "_count", labels, value: count },
  ];
}

/** To Prometheus an empty label is a missing one, so an empty value is shown as two quotes. */
function labelValue(value: KeyValue): string {
  if (value === null || value === "") return value === null ? "" : '""';
  return String(value).replace(/[^\n]+/g, (part) => escapeControls(part));
}

function labelsOf({ key }: GroupReport): MetricLabels {
  const labels = new Map<string, string>();
  for (const [field, value] of Object.entries(key)) {
    const words = field.replace(/([a-z])([A-Z])/g, "$1_$2").toLowerCase();
    let name = words.replace(/[^a-z\d]+/g, "_").replace(/^_/, "");
    while (!/^[a-z]/.test(name) || RESERVED_LABELS.includes(name) || labels.has(name))
      name = `by_${name}`;
    labels.set(name, labelValue(value));
  }
  return Object.fromEntries(labels);
}

/** One series twice would make Prometheus refuse them all, and escapes can make two keys alike. */
function distinct<T extends { labels: MetricLabels }>(items: readonly T[]): T[] {
  const seen = new Set<string>();
  return items.filter(({ labels }) => seen.size < seen.add(JSON.stringify(labels)).size);
}

export function metricsOf(report: Report): Metric[] {
  const { levels, first, last, duration_ms, slow, patterns, values = {}, baseline } = report;
  const groups = distinct(
    (report.groups ?? [])
      .slice(0, MOST_GROUPS)
      .map((group) => ({ group, labels: labelsOf(group) })),
  );
  const grouped = groups.reduce((sum, { group }) => sum + group.records, 0);
  const seconds = (time: string | null): MetricSample[] =>
    optional(time ? Date.parse(time) / 1000 : undefined);
  const byLevel = samplesBy("level", levels);
  const byPattern = patterns.map(({ level, pattern, count }) => ({
    labels: { level, pattern: labelValue(pattern) },
    value: count,
  }));
  const byGroup = (count: (group: GroupReport) => number): MetricSample[] =>
    groups.map(({ group, labels }) => ({ labels, value: count(group) }));

  // biome-ignore format: a metric reads best on one line
  return [
    metric("counter", "records_total", "Records, by level.", byLevel),
    metric("gauge", "error_ratio", "The share of records that are error or fatal.", optional(report.error_rate)),
    metric("gauge", "first_timestamp_seconds", "The earliest time of a record.", seconds(first)),
    metric("gauge", "last_timestamp_seconds", "The latest time of a record.", seconds(last)),
    metric("summary", "duration_seconds", "The durations in all records so far.", quantiles(duration_ms, 1000)),
    metric("counter", "slow_records_total", "Records whose duration is over the threshold.", optional(slow.count)),
    metric("gauge", "slow_threshold_seconds", "The threshold for slow records.", optional(slow.threshold_ms / 1000)),
    metric("gauge", "pattern_records", "Records of each of the most frequent patterns.", distinct(byPattern)),
    metric("counter", "group_records_total", "Records, by group.", byGroup(({ records }) => records)),
    metric("counter", "group_errors_total", "Error and fatal records, by group.", byGroup(errorsOf)),
    metric("summary", "group_duration_seconds", "Durations, by group.", groups.flatMap(({ group, labels }) => quantiles(group.duration_ms, 1000, labels))),
    metric("gauge", "ungrouped_records", "Records of the groups that are not listed.", optional(report.groups && report.records - grouped)),
    metric("summary", "value", "The numbers in a field.", Object.entries(values).flatMap(([field, figures]) => quantiles(figures, 1, { field: labelValue(field) }))),
    metric("gauge", "anomalies", "Buckets with unusually many errors.", optional(report.anomalies)),
    metric("gauge", "new_patterns", "Patterns that the baseline does not have.", optional(baseline?.new_patterns)),
  ];
}
