import { textCell } from "@pipewright/cli-kit";
import type { KeyValue, Report, TotalsReport } from "../report/report.ts";
import { LEVEL_ORDER } from "../summary/record-totals.ts";

const FIGURES = ["count", "min", "max", "sum", "mean", "stddev", "p50", "p95", "p99"] as const;
const TOTALS_COLUMNS = [
  "records",
  ...LEVEL_ORDER,
  "error_rate",
  ...FIGURES.map((name) => `duration_ms.${name}`),
];

function row(cells: readonly KeyValue[]): string {
  return `${cells.map((cell) => (typeof cell === "string" ? textCell(cell) : (cell ?? ""))).join(",")}\n`;
}

function totalsCells({ records, levels, error_rate, duration_ms }: TotalsReport): KeyValue[] {
  const figures = FIGURES.map((name) => duration_ms?.[name] ?? null);
  return [records, ...LEVEL_ORDER.map((name) => levels[name]), error_rate, ...figures];
}

/** The groups, or the buckets where there is no --by. */
export function* printCsv(
  { groups, buckets = [], values = {}, folded }: Report,
  by: readonly string[],
  isFilled: boolean,
): Generator<string> {
  if (!groups) {
    const fields = isFilled ? Object.keys(values) : [];
    const means = fields.map((field) => `values.${field}.mean`);
    yield row(["start", "records", "errors", "anomaly", ...(isFilled ? [...means, "filled"] : [])]);
    for (const { start, records, errors, anomaly, values: own, filled = false } of buckets) {
      const cells = fields.map((field) => own?.[field]?.mean ?? null);
      yield row([start, records, errors, anomaly, ...(isFilled ? [...cells, filled] : [])]);
    }
    return;
  }
  yield row([
    ...by.map((field) => (TOTALS_COLUMNS.includes(field) ? `key.${field}` : field)),
    ...TOTALS_COLUMNS,
  ]);
  for (const group of groups)
    yield row([...by.map((field) => group.key[field] ?? null), ...totalsCells(group)]);
  if (folded.groups) yield row([...by.map(() => "(folded)"), ...totalsCells(folded.groups)]);
}
