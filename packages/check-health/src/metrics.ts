import { type Metric, type MetricSample, metricMaker, samplesBy } from "@pipewright/cli-kit";
import type { CheckState } from "./check-state.ts";
import type { Probe } from "./probe.ts";

export function metricsOf(states: readonly CheckState[]): Metric[] {
  const metric = metricMaker("check-health");
  const each = (figure: (last: Probe, state: CheckState) => number | undefined): MetricSample[] =>
    states.flatMap((state) => {
      const value = state.last && figure(state.last, state);
      return value === undefined ? [] : [{ labels: { name: state.check.name }, value }];
    });
  return [
    metric(
      "gauge",
      "up",
      "1 if the check is up, and 0 if it is down.",
      each((_, { isUp }) => Number(isUp)),
    ),
    metric(
      "gauge",
      "duration_seconds",
      "How long its last request took.",
      each(({ durationMs }) => durationMs / 1000),
    ),
    metric(
      "gauge",
      "cert_expiry_timestamp_seconds",
      "When its certificate expires.",
      each(({ certificateExpiresAt: at }) => at && at / 1000),
    ),
    metric(
      "counter",
      "checks_total",
      "Its requests, by their result.",
      states.flatMap(({ check, counts }) => samplesBy("result", counts, { name: check.name })),
    ),
  ];
}
