import { checkAmount } from "./checks.ts";
import { neverAborted, type Policy, type Task } from "./policy.ts";
import { after, waitFor } from "./waiting.ts";

export interface RateOptions {
  /** So many tasks may start in each `perMs`. */
  readonly limit: number;
  /** 1,000 by default. */
  readonly perMs?: number | undefined;
}

export interface RateStats {
  readonly started: number;
  readonly waiting: number;
}

/** Timers come this late at most, as a rule. The next start may make up for so much, and no more. */
const TIMER_SLACK_MS = 2;

/** Starts tasks in the order in which they came, evenly spaced. Idle time earns no burst. */
export function rateLimit({ limit, perMs = 1000 }: RateOptions): Policy<RateStats> {
  checkAmount("perMs", perMs);
  if (!(limit > 0)) throw new RangeError(`limit must be a number over 0, and is ${limit}`);
  const spacingMs = perMs / limit;
  const queue = new Set<() => void>();
  let [nextAt, started] = [-Infinity, 0];
  let cancelTimer: (() => void) | undefined;

  const admit = (slackMs: number): void => {
    cancelTimer = undefined;
    const now = performance.now();
    for (const start of queue) {
      if (now < nextAt) {
        cancelTimer = after(Math.ceil(nextAt - now), () => admit(TIMER_SLACK_MS));
        return;
      }
      nextAt = Math.max(nextAt, now - slackMs) + spacingMs;
      queue.delete(start);
      start();
    }
  };
  const enqueue = (start: () => void): (() => void) => {
    queue.add(start);
    if (!cancelTimer) admit(0);
    return () => {
      queue.delete(start);
      if (queue.size > 0) return;
      cancelTimer?.();
      cancelTimer = undefined;
    };
  };

  async function run<T>(task: Task<T>, signal = neverAborted()): Promise<T> {
    await waitFor(enqueue, signal);
    started++;
    return task(signal);
  }
  return { run, stats: () => ({ started, waiting: queue.size }) };
}
