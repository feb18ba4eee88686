import { lines, scratch } from "../../../test/support/tools.ts";

export const APP_LOG = lines(
  "starting up",
  "2026-05-01T09:00:05Z INFO sent path=/a duration=200ms",
  "2026-05-01T09:00:15Z INFO sent path=/a duration=0.8s",
  "2026-05-01T09:00:25Z WARN sent path=/b duration=2s",
  "2026-05-01T09:04:10Z ERROR no route to 192.0.2.1 after 3 tries",
  "\tat Pool.acquire(Pool.java:88)",
  "2026-05-01T09:04:40Z ERROR no route to 192.0.2.77 after 12 tries",
);

export function report(input, ...args) {
  const { out, err, status } = scratch().run("log-stats", ["-o", "json", ...args], { input });
  if (status !== 0) throw new Error(err);
  return JSON.parse(out);
}

/** What a summary without the details of its slots can give of a report. */
export function asFromOlderSummary(whole) {
  const values =
    whole.values && Object.fromEntries(Object.keys(whole.values).map((key) => [key, null]));
  const buckets = whole.buckets.filter(({ records }) => records > 0).length;
  return {
    ...whole,
    causes: null,
    buckets: whole.buckets.map((bucket) => ({ ...bucket, duration_ms: null, values })),
    folded: { ...whole.folded, bucket_details: { buckets } },
  };
}
