export interface Sample {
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
  readonly samples: readonly Sample[];
}

type MakeMetric = (
  type: Metric["type"],
  name: string,
  help: string,
  samples: number | readonly Sample[],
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
  labels: Sample["labels"] = {},
): Sample[] {
  return Object.entries(counts).map(([key, value]) => ({
    labels: { ...labels, [label]: key },
    value,
  }));
}

/** Prometheus's text format. A metric without samples is left out. */
export async function renderMetrics(metrics: readonly Metric[]): Promise<string> {
  const registry = new (await import("prom-client")).Registry();
  for (const { name, help, type, samples } of metrics) {
    const values = samples.map(({ suffix = "", ...sample }) => ({
      ...sample,
      metricName: name + suffix,
    }));
    // prom-client's own classes want to see every observation. Its registry only calls `get`.
    const snapshot = { name, get: () => ({ name, help, type, values }) };
    if (values.length > 0) registry.registerMetric(snapshot as never);
  }
  return registry.metrics();
}
