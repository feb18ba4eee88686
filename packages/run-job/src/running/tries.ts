import {
  describeError,
  formatDuration,
  type Io,
  isExpected,
  timedOutAfter,
} from "@pipewright/cli-kit";
import { retry, TimeoutError, timeout } from "@pipewright/pool";
import { type ExitCleaner, jobClock } from "@pipewright/processes";
import type { JobDefinition } from "../jobs/job.ts";
import type { Run } from "../state/history.ts";
import type { Account } from "./account.ts";
import { Bash, isFolder } from "./bash.ts";
import type { Relay } from "./relay.ts";

export type RunEnding = Pick<Run, "status" | "step" | "exit_code" | "error">;

export const INTERRUPTED = "was interrupted";
const LONGEST_RETRY_DELAY_MS = 300_000;

export interface TrySetup {
  readonly io: Io;
  readonly account: Account;
  readonly exitCleaner: ExitCleaner;
  readonly relay: Relay;
  /** Aborted when a stop has waited as long as it can. */
  readonly deadline: AbortSignal;
  /** Whether a signal caused the stop, and not a failed write. */
  isSignalled(): boolean;
}

/** `backup failed with status 1 at step dump` */
export function describeEnding(name: string, { error, step }: RunEnding): string {
  return `${name} ${error ?? "succeeded"}${step === null ? "" : ` at step ${step}`}`;
}

/** Tries the job until it succeeds, its retries are spent, or the command is stopped. */
export async function tryJob(
  job: JobDefinition,
  means: TrySetup,
): Promise<RunEnding & { tries: number }> {
  const { io, relay } = means;
  let ending: RunEnding = { status: "failed", step: null, exit_code: null, error: INTERRUPTED };
  let tries = 0;
  const failed = new Error();
  const policy = retry({
    retries: job.retries,
    delayMs: job.retryDelayMs,
    maxDelayMs: Math.max(job.retryDelayMs, LONGEST_RETRY_DELAY_MS),
    jitter: 0,
    shouldRetry: (error) => error === failed,
    onRetry: (_, done, delayMs) =>
      job.isQuiet ||
      io.messages.warn(
        `${describeEnding(job.name, ending)}; try ${done + 1} of ${job.retries + 1} follows in ${formatDuration(delayMs)}`,
      ),
  });
  const tryAndJudge = async (): Promise<void> => {
    tries++;
    relay.forget();
    ending = await tryOnce(job, means);
    await relay.catchUp();
    if (ending.status !== "ok") throw failed;
  };
  await policy.run(tryAndJudge, io.stop).catch((error: unknown) => {
    if (error !== failed && error !== io.stop.reason) throw error;
  });
  return { ...ending, tries };
}

async function tryOnce(
  job: JobDefinition,
  { io, account, exitCleaner, relay, deadline }: TrySetup,
): Promise<RunEnding> {
  let step: string | null = null;
  const end = (
    status: Run["status"],
    error: string | null,
    code: number | null = null,
  ): RunEnding => ({
    status,
    step: status === "ok" ? null : step,
    exit_code: code,
    error,
  });
  if (job.cwd !== undefined && !isFolder(job.cwd))
    return end("failed", `could not start, since its cwd ${job.cwd} is no folder`);

  const bash = new Bash(
    { ...job, env: { JOB_NAME: job.name, ...job.env } },
    account,
    exitCleaner,
    relay,
    io,
  );
  const runSteps = async (signal: AbortSignal): Promise<RunEnding> => {
    for (const { name, script } of job.steps) {
      signal.throwIfAborted();
      step = name ?? null;
      const code = await bash.run(name ?? job.name, script, signal);
      if (code === undefined) return end("failed", INTERRUPTED);
      if (code !== 0) return end("failed", `failed with status ${code}`, code);
    }
    return end("ok", null, 0);
  };
  try {
    return await timeout(job.timeoutMs ?? Infinity, { waitForTask: true, clock: jobClock }).run(
      runSteps,
      deadline,
    );
  } catch (error) {
    if (error instanceof TimeoutError) return end("timeout", timedOutAfter(error.timeoutMs));
    if (error === deadline.reason) return end("failed", INTERRUPTED);
    if (isExpected(error)) return end("failed", `could not start: ${describeError(error)}`);
    throw error;
  } finally {
    bash.close();
  }
}
