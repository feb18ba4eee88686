import { type Metric, metricMaker, type Sample, samplesBy } from "@pipewright/cli-kit";
import type { Probe } from "./probe.ts";
import type { Standing } from "./standing.ts";

export function metricsOf(standings: readonly Standing[]): Metric[] {
  const metric = metricMaker("check-health");
  const each = (figure: (last: Probe, standing: Standing) => number | undefined): Sample[] =>
    standings.flatMap((standing) => {
      const value = standing.last && figure(standing.last, standing);
      return value === undefined ? [] : [{ labels: { name: standing.check.name }, value }];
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
      standings.flatMap(({ check, counts }) => samplesBy("result", counts, { name: check.name })),
    ),
  ];
}
