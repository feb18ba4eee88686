import { type Metric, metricMaker, type Progress, samplesBy } from "@pipewright/cli-kit";

/** How the jobs have ended, for the progress bar and the metrics. */
export class JobCounts {
  readonly byStatus = { ok: 0, failed: 0, timeout: 0, interrupted: 0, skipped: 0 };
  seconds = 0;

  get failures(): number {
    return this.byStatus.failed + this.byStatus.timeout;
  }

  progress(expectedCount: number, elapsedMs: number): Progress {
    const { failures, byStatus } = this;
    const ran = byStatus.ok + failures;
    const total = expectedCount - byStatus.skipped;
    const perSecond = (1000 * ran) / elapsedMs;
    const rate =
      perSecond >= 1
        ? `${perSecond.toFixed(perSecond < 10 ? 1 : 0)}/s`
        : `${(60 * perSecond).toFixed(1)}/min`;
    const failed = failures > 0 ? `, ${failures} failed` : "";
    return {
      share: ran / total,
      detail: `${ran}${total > 0 ? `/${total}` : " done"}${failed}, ${rate}`,
    };
  }

  metrics({ running, retries }: Record<"running" | "retries", number>, slots: number): Metric[] {
    const metric = metricMaker("worker-pool");
    return [
      metric(
        "counter",
        "jobs_total",
        "Jobs, by how they ended.",
        samplesBy("status", this.byStatus),
      ),
      metric("gauge", "jobs_running", "Jobs that have a slot now.", running),
      metric("gauge", "slots", "How many jobs may run at once.", slots),
      metric("counter", "retries_total", "Tries after a job's first.", retries),
      metric(
        "counter",
        "job_seconds_total",
        "The time that finished jobs took in their last try.",
        this.seconds,
      ),
    ];
  }
}
