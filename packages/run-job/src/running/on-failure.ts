import { timedOutAfter } from "@pipewright/cli-kit";
import { TimeoutError, timeout } from "@pipewright/pool";
import { jobClock } from "@pipewright/processes";
import type { JobDefinition } from "../jobs/job.ts";
import { Bash, isFolder } from "./bash.ts";
import { describeEnding, INTERRUPTED, type RunEnding, type TrySetup } from "./tries.ts";

/** It holds the job's lock, so it must end some time. A roll-back may need as long as the job. */
const SHORTEST_LIMIT_MS = 60_000;
const USUAL_LIMIT_MS = 3_600_000;

export async function runOnFailure(
  job: JobDefinition,
  script: string,
  ending: RunEnding,
  means: TrySetup,
): Promise<void> {
  const { io, exitCleaner, relay, deadline } = means;
  const sentence = describeEnding(job.name, ending);
  const env = {
    ...job.env,
    JOB_NAME: job.name,
    JOB_STEP: ending.step ?? "",
    JOB_STATUS: ending.status,
    JOB_ERROR: sentence,
  };
  const { tail } = relay;
  // send-alert sends nothing for empty input, and a silent failure must reach someone too.
  const input = tail.toString().trim() ? tail : Buffer.from(`${sentence}, and printed nothing\n`);
  const cwd = job.cwd !== undefined && isFolder(job.cwd) ? job.cwd : undefined;
  const bash = new Bash({ env, cwd }, means.account, exitCleaner, relay, io);
  const limitMs = Math.max(SHORTEST_LIMIT_MS, job.timeoutMs ?? USUAL_LIMIT_MS);

  // Only a signal limits how long the command may stay.
  const limit = new AbortController();
  const onDeadline = (): void => {
    if (means.isSignalled()) limit.abort(deadline.reason);
  };
  if (deadline.aborted) onDeadline();
  else deadline.addEventListener("abort", onDeadline);

  const problem = await timeout(limitMs, { waitForTask: true, clock: jobClock })
    .run((signal) => bash.run("on_failure", script, signal, input), limit.signal)
    .then(
      (code) => (code === undefined ? INTERRUPTED : code !== 0 && `failed with status ${code}`),
      (error: unknown) => {
        if (error instanceof TimeoutError) return timedOutAfter(limitMs);
        if (error === deadline.reason) return INTERRUPTED;
        throw error;
      },
    )
    .finally(() => bash.close());
  await relay.catchUp();
  if (problem) io.messages.errorWithOwnStatus(`the on_failure of ${job.name} ${problem}`);
}
