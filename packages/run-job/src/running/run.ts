import { CommandError, formatDuration } from "@pipewright/cli-kit";
import { ExitCleaner } from "@pipewright/processes";
import type { JobContext } from "../context.ts";
import type { JobDefinition } from "../jobs/job.ts";
import { addRun, bareRun, closeKilledRun, markRunning, type Run } from "../state/history.ts";
import { isShuttingDown } from "../systemd/boot.ts";
import { accountOf, canRead } from "./account.ts";
import { runOnFailure } from "./on-failure.ts";
import { Relay } from "./relay.ts";
import { describeEnding, INTERRUPTED, type TrySetup, tryJob } from "./tries.ts";

/** The last of the grace is for ending the job, which may take two seconds, and for recording that. */
const RESERVE_MS = 3000;

/** Runs a job under its lock, and records how that went. */
export async function runJob(job: JobDefinition, context: JobContext): Promise<Run> {
  const { options, io, catalog, store } = context;
  const account = accountOf(job.user, io);
  const lock = await store.lockJob(job.name);
  const time = new Date().toISOString();
  if (!lock) {
    const run = bareRun(time, "skipped", "was skipped, since it is still running");
    await store.update(job.name, (history) => addRun(history, run));
    io.messages.warn(describeEnding(job.name, run));
    return run;
  }

  // Should we be killed, the exit cleaner ends the job, and keeps the lock until it has.
  const exitCleaner = new ExitCleaner([lock.descriptor]);
  const relay = new Relay(job, context);
  const { deadline, isSignalled, cancel } = deadlineAfterStop(job, context);
  // A config that the job cannot read would make every tool in it fail.
  const config = canRead(account, catalog.path)
    ? catalog.variablesFor(options.env)
    : { PIPEWRIGHT_CONFIG: "" };
  const env = { ...config, ...job.env };
  try {
    return await runAndRecord({ ...job, env }, time, context, {
      io,
      account,
      exitCleaner,
      relay,
      deadline,
      isSignalled,
    });
  } finally {
    cancel();
    await exitCleaner.close();
    lock.release();
    await relay.flush();
  }
}

async function runAndRecord(
  job: JobDefinition,
  time: string,
  { io, store }: JobContext,
  means: TrySetup,
): Promise<Run> {
  await store.update(job.name, (history) => {
    if (history.running)
      io.messages.warn(
        `the run of ${job.name} from ${history.running.time} never recorded its end`,
      );
    closeKilledRun(history);
    markRunning(history, time);
  });
  const startedAt = performance.now();
  const ending = await tryJob(job, means);
  const run = { time, ...ending, duration_ms: Math.round(performance.now() - startedAt) };
  const isToldAfterBoot = run.status !== "ok" && means.isSignalled() && isShuttingDown(io);
  if (!isToldAfterBoot) {
    await store.update(job.name, (history) => {
      history.running = null;
      addRun(history, run);
    });
  }
  if (job.isQuiet) await means.relay.release(run.status !== "ok");
  if (run.status === "ok") return run;

  const tries = run.tries > 1 ? `, on the last of ${run.tries} tries` : "";
  io.messages.errorWithOwnStatus(describeEnding(job.name, run) + tries);
  // After a signal there would be no time left for it, and half a roll-back is worse than none.
  if (job.onFailure && !(run.error === INTERRUPTED && means.isSignalled()))
    await runOnFailure(job, job.onFailure, run, means);
  return run;
}

function deadlineAfterStop(
  job: JobDefinition,
  { io, options }: JobContext,
): Pick<TrySetup, "deadline" | "isSignalled"> & { cancel(): void } {
  const controller = new AbortController();
  const waitMs = Math.min(2 ** 30, Math.max(options.grace / 2, options.grace - RESERVE_MS));
  let timer: NodeJS.Timeout | undefined;
  let isOutputLost = false;
  const onStop = (): void => {
    timer = setTimeout(() => controller.abort(), waitMs);
    isOutputLost = io.out.hasFailed;
    if (!isOutputLost)
      io.messages.info(
        `${job.name} has ${formatDuration(waitMs)} to finish; a second signal ends it now`,
      );
    // A reader that has gone wants no more. A log on a full disk is no reason to end the job.
    else io.out.flush().catch((error) => error instanceof CommandError && clearTimeout(timer));
  };
  io.stop.addEventListener("abort", onStop);
  return {
    deadline: controller.signal,
    isSignalled: () => io.stop.aborted && !isOutputLost,
    cancel() {
      io.stop.removeEventListener("abort", onStop);
      clearTimeout(timer);
    },
  };
}
