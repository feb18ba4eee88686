import { setMaxListeners } from "node:events";
import {
  describeError,
  Exit,
  formatDuration,
  isExpected,
  pause,
  reject,
  serve,
} from "@pipewright/cli-kit";
import type { Context } from "./context.ts";
import type { Job } from "./jobs/job.ts";
import { runJob } from "./running/run.ts";
import { metricsOf } from "./state/metrics.ts";

/** Timers stand still in a suspend, and know nothing of a clock that is set. */
const LOOK_AT_CLOCK_MS = 10_000;

export async function runDaemon(context: Context): Promise<number> {
  const { options, io, book, store } = context;
  const names = book.readScheduled(io.operands).map(({ name }) => name);
  if (names.length === 0) reject(`no job in ${options.config} has a schedule`);
  const jobs = book.read(names, true);
  store.prepare();
  if (options.listen) await serve(options.listen, io, () => metricsOf(names, store));
  setMaxListeners(0, io.stop);
  io.messages.info(`ready, with a schedule for ${names.join(", ")}`);
  await Promise.all(jobs.map((job) => keepSchedule(job, context)));
  return Exit.ok;
}

async function keepSchedule(job: Job, context: Context): Promise<void> {
  const { stop } = context.io;
  const running = new Set<Promise<void>>();
  for (let due = job.schedule?.nextAfter(new Date()); due && !stop.aborted; ) {
    const leftMs = due.getTime() - Date.now();
    if (leftMs > 0) {
      await pause(Math.min(leftMs, LOOK_AT_CLOCK_MS), stop);
      continue;
    }
    // Not awaited: a run that is due meanwhile must be recorded as skipped.
    const run = runAndTell(job, context).finally(() => running.delete(run));
    running.add(run);
    due = job.schedule?.nextAfter(new Date(due.getTime() - leftMs));
  }
  await Promise.all(running);
}

async function runAndTell(job: Job, context: Context): Promise<void> {
  const { messages } = context.io;
  try {
    const { status, duration_ms } = await runJob(job, context);
    if (status === "ok")
      messages.info(`${job.name} succeeded in ${formatDuration(duration_ms ?? 0)}`);
  } catch (error) {
    if (!isExpected(error)) throw error;
    messages.error(`${job.name}: ${describeError(error)}`);
  }
}
