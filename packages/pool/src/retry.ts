import { checkAmount, checkCount } from "./checks.ts";
import { neverAborted, type Policy, type Task } from "./policy.ts";
import { sleep } from "./waiting.ts";

export interface RetryOptions {
  /** Tries after the first. */
  readonly retries: number;
  /** The first delay, which doubles each time. 100 by default. */
  readonly delayMs?: number | undefined;
  /** Where the doubling stops. 30,000 by default, or `delayMs` if that is more. */
  readonly maxDelayMs?: number | undefined;
  /** Each delay is shortened at random by up to this share. 0.5 by default. */
  readonly jitter?: number | undefined;
  /** By default every error is tried again. */
  readonly shouldRetry?: ((error: unknown) => boolean) | undefined;
  /** Called before each delay. `tries` have failed so far. */
  readonly onRetry?: ((error: unknown, tries: number, delayMs: number) => void) | undefined;
}

export interface RetryStats {
  readonly retries: number;
  /** Tasks that are between two tries now. */
  readonly waiting: number;
}

/**
 * Tries a task again when it fails, and at last rejects with its last error. An error with a number
 * in `retryAfterMs` names its own delay, which is neither capped nor shortened.
 */
export function retry(options: RetryOptions): Policy<RetryStats> {
  const { delayMs = 100, maxDelayMs = Math.max(delayMs, 30_000), jitter = 0.5 } = options;
  checkCount("retries", options.retries, 0);
  for (const [name, value] of Object.entries({ delayMs, maxDelayMs, jitter }))
    checkAmount(name, value);
  const stats = { retries: 0, waiting: 0 };

  const delayAfter = (error: unknown, tries: number): number => {
    const named = (error as { retryAfterMs?: unknown } | null | undefined)?.retryAfterMs;
    if (typeof named === "number" && named >= 0 && named < Infinity) return named;
    const capped = Math.min(maxDelayMs, delayMs * 2 ** Math.min(tries - 1, 64));
    return capped * (1 - Math.min(1, jitter) * Math.random());
  };

  async function run<T>(task: Task<T>, signal = neverAborted()): Promise<T> {
    signal.throwIfAborted();
    for (let tries = 1; ; tries++) {
      try {
        return await task(signal);
      } catch (error) {
        if (tries > options.retries || signal.aborted || options.shouldRetry?.(error) === false)
          throw error;
        const waitMs = delayAfter(error, tries);
        options.onRetry?.(error, tries, waitMs);
        stats.waiting++;
        await sleep(waitMs, signal).finally(() => stats.waiting--);
        stats.retries++;
      }
    }
  }
  return { run, stats: () => ({ ...stats }) };
}
