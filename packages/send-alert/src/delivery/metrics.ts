import { type Metric, metricMaker, samplesBy } from "@pipewright/cli-kit";
import type { SpoolSender } from "./spool-sender.ts";

/** Destinations of one kind are added up. */
export function metricsOf(senders: readonly SpoolSender[], records: number): Metric[] {
  const metric = metricMaker("send-alert");
  const kinds = [...new Set(senders.map(({ destination }) => destination.kind))];
  const sum = (kind: string, figure: (sender: SpoolSender) => number): number =>
    senders.reduce(
      (total, sender) => total + (sender.destination.kind === kind ? figure(sender) : 0),
      0,
    );
  const countsOf = (kind: string): Record<string, number> => ({
    delivered: sum(kind, ({ counts }) => counts.delivered),
    failed: sum(kind, ({ counts }) => counts.failed),
  });
  return [
    metric("counter", "records_total", "Records that were put into alerts.", records),
    metric(
      "counter",
      "tries_total",
      "Tries to deliver an alert, by their result.",
      kinds.flatMap((kind) => samplesBy("result", countsOf(kind), { destination: kind })),
    ),
    metric(
      "gauge",
      "spooled_alerts",
      "Alerts that have yet to be delivered.",
      kinds.map((kind) => ({
        labels: { destination: kind },
        value: sum(kind, ({ queue }) => queue.files().length),
      })),
    ),
  ];
}
