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
