import { textCell } from "@pipewright/cli-kit";
import type { KeyValue, Report, TallyReport } from "../report/report.ts";
import { LEVEL_ORDER } from "../summary/tally.ts";

const FIGURES = ["count", "min", "max", "sum", "mean", "stddev", "p50", "p95", "p99"] as const;
const TALLY_COLUMNS = [
  "records",
  ...LEVEL_ORDER,
  "error_rate",
  ...FIGURES.map((name) => `duration_ms.${name}`),
];

function row(cells: readonly KeyValue[]): string {
  return `${cells.map((cell) => (typeof cell === "string" ? textCell(cell) : (cell ?? ""))).join(",")}\n`;
}

function tallyCells({ records, levels, error_rate, duration_ms }: TallyReport): KeyValue[] {
  const figures = FIGURES.map((name) => duration_ms?.[name] ?? null);
  return [records, ...LEVEL_ORDER.map((name) => levels[name]), error_rate, ...figures];
}

/** The groups, or the buckets where there is no --by. */
export function* printCsv(
  { groups, buckets = [], folded }: Report,
  by: readonly string[],
): Generator<string> {
  if (!groups) {
    yield row(["start", "records", "errors", "anomaly"]);
    for (const { start, records, errors, anomaly } of buckets)
      yield row([start, records, errors, anomaly]);
    return;
  }
  yield row([
    ...by.map((field) => (TALLY_COLUMNS.includes(field) ? `key.${field}` : field)),
    ...TALLY_COLUMNS,
  ]);
  for (const group of groups)
    yield row([...by.map((field) => group.key[field] ?? null), ...tallyCells(group)]);
  if (folded.groups) yield row([...by.map(() => "(folded)"), ...tallyCells(folded.groups)]);
}
