import { readFileSync } from "node:fs";
import { freemem, loadavg } from "node:os";
import {
  attempt,
  formatDuration,
  formatSize,
  type Io,
  type Messages,
  pause,
} from "@pipewright/cli-kit";
import { circuitBreaker, combinePolicies, type Policy, rateLimit, retry } from "@pipewright/pool";
import pLimit from "p-limit";
import type { WorkerOptions } from "../flags.ts";

export class TryFailed extends Error {}

const POLL_MS = 200;
/** Time for a job that has just started to show in the load. */
const STARTING_MS = 20;

/** When a try may start, and whether another follows. */
export function policyOf(options: WorkerOptions, { messages }: Io): Policy | undefined {
  const { retries, retryDelay, breaker, rate, delay, load, memfree } = options;
  const onChange = (state: string): void => {
    if (state === "open")
      messages.warn(`jobs keep failing; pausing for ${formatDuration(breaker?.cooldownMs ?? 0)}`);
    if (state === "closed") messages.info("a job has succeeded; going on");
  };
  const shouldRetry = (error: unknown): boolean => error instanceof TryFailed;
  const policies = [
    retries > 0 && retry({ retries, delayMs: retryDelay, jitter: 0.25, shouldRetry }),
    breaker && circuitBreaker({ ...breaker, wait: true, onChange }),
    (load || memfree || delay) && oneStartAtATime(options, messages),
    rate && rateLimit(rate),
  ].flatMap((policy) => policy || []);
  return policies.length > 0 ? combinePolicies(...policies) : undefined;
}

/** The machine is looked at after the delay, by when the last job has taken what it needs. */
function oneStartAtATime(
  { load, memfree = 0, delay = 0 }: WorkerOptions,
  messages: Messages,
): Policy {
  const inTurn = pLimit(1);
  let nextAt = 0;
  const lack = (): string | undefined => {
    if (freemem() < memfree) return `${formatSize(memfree)} of memory to be free`;
    return load && busyProcesses() >= load ? `the load to fall below ${load}` : undefined;
  };
  const wait = async (signal: AbortSignal | undefined): Promise<void> => {
    while (
      performance.now() < nextAt &&
      (await pause(Math.min(POLL_MS, nextAt - performance.now()), signal))
    );
    for (let wanted = lack(); wanted && (await pause(POLL_MS, signal)); ) {
      wanted = lack();
      if (wanted) messages.warnOnce(wanted, `waiting for ${wanted}`);
    }
    signal?.throwIfAborted();
    nextAt = performance.now() + (delay || STARTING_MS);
  };
  return {
    run: (task, signal = new AbortController().signal) =>
      inTurn(wait, signal).then(() => task(signal)),
    stats: () => undefined,
  };
}

/** As in GNU parallel, those that run or wait for a disk now. The load average would lag by a minute. */
function busyProcesses(): number {
  const stat = attempt(() => readFileSync("/proc/stat", "latin1")) ?? "";
  const [, running, blocked] = /^procs_running ([1-9]\d*)\nprocs_blocked (\d+)/m.exec(stat) ?? [];
  return running ? Number(running) + Number(blocked) - 1 : (loadavg()[0] ?? 0);
}
