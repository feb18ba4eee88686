import { readFileSync } from "node:fs";
import {
  attempt,
  describeError,
  type Metric,
  type MetricSample,
  metricMaker,
  reject,
  renderMetrics,
  replaceFile,
  samplesBy,
} from "@pipewright/cli-kit";
import { type History, lastRealRun } from "./history.ts";

interface Histories {
  knows(name: string): boolean;
  tryToRead(name: string): History | undefined;
}

// Not `job`, which Prometheus keeps for the name of the scrape.
const LABEL = "job_name";

export function metricsOf(names: readonly string[], store: Histories): Metric[] {
  const metric = metricMaker("run-job");
  const jobs = names.flatMap((name) => {
    const history = store.tryToRead(name);
    return history ? [{ labels: { [LABEL]: name }, history }] : [];
  });
  const each = (figure: (history: History) => number | null | undefined): MetricSample[] =>
    jobs.flatMap(({ labels, history }) => {
      const value = figure(history);
      return typeof value === "number" ? [{ labels, value }] : [];
    });
  const ofLast = (figure: (run: History["runs"][number]) => number | null): MetricSample[] =>
    each((history) => {
      const run = lastRealRun(history);
      return run && figure(run);
    });
  return [
    metric(
      "gauge",
      "last_success_timestamp_seconds",
      "When the job last ended well, or 0 if it never has.",
      each(({ last_success }) => (last_success ? Date.parse(last_success) / 1000 : 0)),
    ),
    metric(
      "gauge",
      "last_run_timestamp_seconds",
      "When its last finished run started.",
      ofLast(({ time }) => Date.parse(time) / 1000),
    ),
    metric(
      "gauge",
      "last_run_duration_seconds",
      "How long that run took.",
      ofLast(({ duration_ms }) => duration_ms && duration_ms / 1000),
    ),
    metric(
      "gauge",
      "last_run_ok",
      "1 if that run succeeded.",
      ofLast(({ status }) => Number(status === "ok")),
    ),
    metric(
      "gauge",
      "running",
      "1 while the job runs.",
      each(({ running }) => Number(running !== null)),
    ),
    metric(
      "counter",
      "runs_total",
      "Runs, by how they ended.",
      jobs.flatMap(({ labels, history }) => samplesBy("status", history.totals, labels)),
    ),
  ];
}

/** It keeps the jobs that it had. So jobs can share a file, or have one each and repeat no series. */
export async function writeMetricsFile(
  path: string,
  name: string,
  store: Histories,
): Promise<void> {
  const before = attempt(() => readFileSync(path, "utf8")) ?? "";
  if (/^(?!#|run_job_|\s*$)/m.test(before.trim()))
    reject(`${path} holds something other than run-job's metrics; name another --metrics-file`);
  const others = [...before.matchAll(new RegExp(`${LABEL}="([^"]+)"`, "g"))].map(
    ([, other = ""]) => other,
  );
  const names = [...new Set([...others, name])].filter((each) => store.knows(each));
  const text = await renderMetrics(metricsOf(names, store));
  try {
    replaceFile(path, text);
  } catch (error) {
    reject(`cannot write the metrics file ${path}: ${describeError(error)}`);
  }
}
