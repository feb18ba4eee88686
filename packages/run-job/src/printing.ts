// --list, --history and --dry-run.

import {
  Exit,
  escapeControls,
  formatDuration,
  type Io,
  localTime,
  stringifyForTerminal,
} from "@pipewright/cli-kit";
import type { JobContext } from "./context.ts";
import type { JobDefinition } from "./jobs/job.ts";
import { vixieWarning } from "./jobs/pitfalls.ts";
import { describeEnding } from "./running/tries.ts";
import { lastRealRun, type Run } from "./state/history.ts";

const LEVELS: Record<Run["status"], string> = {
  ok: "info",
  failed: "error",
  timeout: "error",
  skipped: "warn",
};

export async function printList({ options, io, catalog, store }: JobContext): Promise<number> {
  const rows = catalog.read(io.operands, false).map(({ name, schedule, zone }) => {
    const history = store.read(name);
    const last = lastRealRun(history);
    return {
      name,
      schedule: schedule?.text ?? null,
      last_run: last?.time ?? null,
      last_status: last?.status ?? null,
      last_success: history.last_success,
      running_since: history.running?.time ?? null,
      next_run: schedule?.nextAfter(new Date(), zone)?.toISOString() ?? null,
    };
  });
  if (options.output === "json") return printJson(rows, io);
  const cells = rows.map((row) => [
    row.name,
    row.schedule,
    shownTime(row.running_since ?? row.last_run),
    row.running_since ? "running" : row.last_status,
    shownTime(row.next_run),
  ]);
  return printTable([["JOB", "SCHEDULE", "LAST RUN", "STATUS", "NEXT RUN"], ...cells], io);
}

export async function printHistory({ options, io, catalog, store }: JobContext): Promise<number> {
  const [job = ""] = io.operands;
  // A job that was taken out of the config keeps its history.
  if (!store.knows(job) && !catalog.has(job)) catalog.refuseUnknown(job);
  const runs = store.knows(job) ? store.read(job).runs : [];
  if (runs.length === 0) {
    io.messages.info(`${job} has no finished run in ${store.folder}`);
    return Exit.ok;
  }
  if (options.output === "json") {
    const records = runs.map((run) => {
      const { time, status, step, exit_code, tries, duration_ms } = run;
      const message = describeEnding(job, run);
      return {
        time,
        level: LEVELS[status],
        message,
        job,
        status,
        step,
        exit_code,
        tries,
        duration_ms,
      };
    });
    return printJson(records, io);
  }
  const cells = runs.map(({ time, status, duration_ms, tries, step, error }) => [
    shownTime(time),
    status,
    duration_ms === null ? null : shownDuration(duration_ms),
    String(tries),
    step,
    error ?? "",
  ]);
  return printTable([["STARTED", "STATUS", "TOOK", "TRIES", "STEP", "DETAIL"], ...cells], io);
}

export async function printPlan({ io, catalog }: JobContext): Promise<number> {
  const jobs = catalog.read(io.operands, true);
  for (const warning of jobs.map(vixieWarning)) if (warning) io.messages.warn(warning);
  const lines = jobs.flatMap((job) => [...describeJob(job), ""]);
  for (const line of lines.slice(0, -1)) io.out.text(`${escapeControls(line)}\n`);
  return Exit.ok;
}

/** The values of variables are left out, since they may be secrets. */
function describeJob(job: JobDefinition): string[] {
  const {
    name,
    schedule,
    zone,
    jitterMs,
    timeoutMs,
    retries,
    retryDelayMs,
    env,
    cwd,
    steps,
    onFailure,
  } = job;
  const next = shownTime(schedule?.nextAfter(new Date(), zone)?.toISOString());
  const notes = [
    `job ${name}`,
    schedule &&
      `schedule ${schedule.text}${zone ? ` in ${zone}` : ""}${next ? `, next at ${next}` : ""}`,
    jitterMs && `jitter ${formatDuration(jitterMs)}`,
    job.catchesUp && "catch_up",
    job.isQuiet && "quiet",
    timeoutMs && `timeout ${formatDuration(timeoutMs)}`,
    retries && `retries ${retries}, the first after ${formatDuration(retryDelayMs)}`,
    cwd && `cwd ${cwd}`,
    Object.keys(env).length > 0 && `env ${Object.keys(env).join(" ")}`,
  ];
  const scripts = [
    ...steps.map(
      (step) => `${step.name === undefined ? "" : `# step ${step.name}\n`}${step.script}`,
    ),
    ...(onFailure ? [`# on failure\n${onFailure}`] : []),
  ];
  return [
    ...notes.filter(Boolean).map((note) => `# ${note}`),
    ...scripts.flatMap((script) => script.trimEnd().split("\n")),
  ];
}

function shownTime(iso: string | null | undefined): string | null {
  return iso ? localTime(Date.parse(iso)).slice(0, -".000".length) : null;
}

function shownDuration(milliseconds: number): string {
  return formatDuration(
    milliseconds < 1000 ? milliseconds : Math.round(milliseconds / 1000) * 1000,
  );
}

function printJson(rows: readonly object[], { out }: Io): number {
  for (const row of rows) out.text(`${stringifyForTerminal(row)}\n`);
  return Exit.ok;
}

function printTable(rows: readonly (readonly (string | null)[])[], { out }: Io): number {
  const texts = rows.map((row) => row.map((cell) => escapeControls(cell ?? "-")));
  const widths = texts[0]?.map((_, column) =>
    Math.max(...texts.map((row) => row[column]?.length ?? 0)),
  );
  for (const row of texts)
    out.text(
      `${row
        .map((text, column) => text.padEnd(widths?.[column] ?? 0))
        .join("  ")
        .trimEnd()}\n`,
    );
  return Exit.ok;
}
