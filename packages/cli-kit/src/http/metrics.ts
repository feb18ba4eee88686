export interface MetricSample {
  readonly value: number;
  readonly labels?: Readonly<Record<string, string>>;
  /** `_sum` or `_count`, in a summary. */
  readonly suffix?: string;
}

/** A metric as it stands now. */
export interface Metric {
  readonly name: string;
  readonly help: string;
  readonly type: "counter" | "gauge" | "summary";
  readonly samples: readonly MetricSample[];
}

type MakeMetric = (
  type: Metric["type"],
  name: string,
  help: string,
  samples: number | readonly MetricSample[],
) => Metric;

/** A way to make a tool's metrics, which are all named after it. */
export function metricMaker(tool: string): MakeMetric {
  return (type, name, help, samples) => ({
    name: `${tool.replaceAll("-", "_")}_${name}`,
    help,
    type,
    samples: typeof samples === "number" ? [{ value: samples }] : samples,
  });
}

/** A sample for each count, with its key as the label. */
export function samplesBy(
  label: string,
  counts: Readonly<Record<string, number>>,
  labels: MetricSample["labels"] = {},
): MetricSample[] {
  return Object.entries(counts).map(([key, value]) => ({
    labels: { ...labels, [label]: key },
    value,
  }));
}

/** Prometheus's text format. A metric without samples is left out. */
export async function renderMetrics(metrics: readonly Metric[]): Promise<string> {
  const { AggregatorRegistry } = await import("prom-client");
  // prom-client's own metrics want to see every observation. This call takes finished figures.
  const figures = metrics
    .filter(({ samples }) => samples.length > 0)
    .map(({ samples, ...metric }) => ({
      ...metric,
      aggregator: "sum",
      values: samples.map(({ value, labels = {}, suffix = "" }) => ({
        value,
        labels,
        metricName: metric.name + suffix,
      })),
    }));
  return AggregatorRegistry.aggregate([figures]).metrics();
}
