import { setMaxListeners } from "node:events";
import { fstatSync } from "node:fs";
import {
  CommandError,
  describeError,
  Exit,
  formatDuration,
  isExpected,
  pause,
  readSettings,
  reject,
  serve,
} from "@pipewright/cli-kit";
import { contextOf, type JobContext } from "./context.ts";
import { command } from "./flags.ts";
import type { JobDefinition } from "./jobs/job.ts";
import { vixieWarning } from "./jobs/pitfalls.ts";
import { runJob } from "./running/run.ts";
import { lastRealRun } from "./state/history.ts";
import { metricsOf } from "./state/metrics.ts";

/** Timers stand still in a suspend, and know nothing of a clock that is set. */
const LOOK_AT_CLOCK_MS = 10_000;

interface NextRun {
  readonly job: JobDefinition;
  /** With its jitter. Infinity if there is no further run. */
  dueAt: number;
}

export async function runDaemon(given: JobContext): Promise<number> {
  const { io } = given;
  // Two writers to one pipe could cut into each other's lines.
  const [out, err] = [fstatSync(1), fstatSync(2)];
  const errors = out.ino === err.ino && out.dev === err.dev ? io.out : given.errors;
  const daemon = new Daemon({ ...given, errors });
  await daemon.start();
  io.messages.sink = (bytes) => errors.hasFailed || errors.bytes(bytes);
  try {
    await daemon.keepSchedules();
  } finally {
    await errors.flush().catch(() => {});
    io.messages.sink = undefined;
  }
  return Exit.ok;
}

class Daemon {
  private nextRuns: NextRun[] = [];
  private readonly running = new Set<Promise<void>>();
  private waking = new AbortController();
  private wantsReload = false;

  constructor(private context: JobContext) {}

  private get names(): string[] {
    return this.nextRuns.map(({ job }) => job.name);
  }

  async start(): Promise<void> {
    const { options, io } = this.context;
    const jobs = readJobs(this.context);
    if (jobs.length === 0) reject(`no job in ${options.config} has a schedule`);
    this.nextRuns = jobs.map((job) => ({ job, dueAt: firstRun(job, this.context) }));
    if (options.listen)
      await serve(options.listen, io, () => metricsOf(this.names, this.context.store));
    setMaxListeners(0, io.stop);
    io.stop.addEventListener("abort", () => this.waking.abort());
    io.signals.onHangUp = () => {
      this.wantsReload = true;
      this.waking.abort();
    };
    io.messages.info(`ready, with a schedule for ${this.names.join(", ")}`);
  }

  async keepSchedules(): Promise<void> {
    const { stop } = this.context.io;
    while (!stop.aborted) {
      this.waking = new AbortController();
      if (this.wantsReload) await this.reload();
      const now = Date.now();
      for (const next of this.nextRuns.filter(({ dueAt }) => dueAt <= now)) {
        // Not awaited: a run that is due meanwhile must be recorded as skipped.
        const run = runAndTell(next.job, this.context).finally(() => this.running.delete(run));
        this.running.add(run);
        next.dueAt = nextRun(next.job, now);
      }
      const waitMs = Math.min(
        LOOK_AT_CLOCK_MS,
        ...this.nextRuns.map(({ dueAt }) => dueAt - Date.now()),
      );
      await pause(waitMs, this.waking.signal);
    }
    await Promise.all(this.running);
  }

  /** A job whose timing is as before keeps its next run, so that no run is lost or doubled. */
  private async reload(): Promise<void> {
    const { io, errors } = this.context;
    const timingOf = ({ name, schedule, zone, jitterMs }: JobDefinition): string =>
      JSON.stringify([name, schedule?.text, zone, jitterMs]);
    const known = new Map(this.nextRuns.map(({ job, dueAt }) => [timingOf(job), dueAt]));
    this.wantsReload = false;
    try {
      const { options, problems, warnings, variables, table } = await readSettings(command);
      for (const warning of warnings) io.messages.warn(warning);
      if (problems.length > 0) throw new CommandError(...problems);
      const context = contextOf(options, { ...io, variables }, table, errors);
      this.nextRuns = readJobs(context).map((job) => ({
        job,
        dueAt: known.get(timingOf(job)) ?? nextRun(job, Date.now()),
      }));
      this.context = context;
      io.messages.info(`reloaded, with a schedule for ${this.names.join(", ") || "no job"}`);
    } catch (error) {
      if (!(error instanceof CommandError)) throw error;
      for (const problem of error.problems) io.messages.errorWithOwnStatus(problem);
      io.messages.warn("the new config is wrong, so the old one stays");
    }
  }
}

function readJobs({ io, catalog, store }: JobContext): JobDefinition[] {
  const names = catalog.readScheduled(io.operands).map(({ name }) => name);
  const jobs = names.length > 0 ? catalog.read(names, true) : [];
  store.prepare();
  for (const warning of jobs.map(vixieWarning)) if (warning) io.messages.warn(warning);
  return jobs;
}

function nextRun({ schedule, zone, jitterMs }: JobDefinition, after: number): number {
  return (
    (schedule?.nextAfter(new Date(after), zone)?.getTime() ?? Infinity) + Math.random() * jitterMs
  );
}

function firstRun(job: JobDefinition, { store }: JobContext): number {
  const now = Date.now();
  const history = job.catchesUp ? store.tryToRead(job.name) : undefined;
  const last = history && lastRealRun(history);
  const isMissed = last && nextRun({ ...job, jitterMs: 0 }, Date.parse(last.time)) <= now;
  return isMissed || !job.schedule?.pattern
    ? now + Math.random() * job.jitterMs
    : nextRun(job, now);
}

async function runAndTell(job: JobDefinition, context: JobContext): Promise<void> {
  const { messages } = context.io;
  try {
    const { status, duration_ms } = await runJob(job, context);
    if (status === "ok" && !job.isQuiet)
      messages.info(`${job.name} succeeded in ${formatDuration(duration_ms ?? 0)}`);
  } catch (error) {
    if (!isExpected(error)) throw error;
    messages.error(`${job.name}: ${describeError(error)}`);
  }
}
