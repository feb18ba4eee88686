import { checkAmount } from "./checks.ts";
import type { Policy, Task } from "./policy.ts";
import { after, onAbort } from "./waiting.ts";

export class TimeoutError extends Error {
  override readonly name = "TimeoutError";

  constructor(readonly timeoutMs: number) {
    super(`timed out after ${timeoutMs} ms`);
  }
}

export interface TimeoutOptions {
  /** Reject only once the task has ended, so that it keeps its place in a pool until then. */
  readonly waitForTask?: boolean | undefined;
  /** Milliseconds on a clock that may stand still, so that the time of a pause does not count. */
  readonly clock?: (() => number) | undefined;
}

export interface TimeoutStats {
  readonly timeouts: number;
}

/** Aborts a task's signal after this long, and rejects with a TimeoutError whatever the task then does. */
export function timeout(
  timeoutMs: number,
  { waitForTask, clock }: TimeoutOptions = {},
): Policy<TimeoutStats> {
  checkAmount("timeoutMs", timeoutMs);
  let timeouts = 0;

  async function run<T>(task: Task<T>, signal?: AbortSignal): Promise<T> {
    signal?.throwIfAborted();
    const own = new AbortController();
    const cleanUps: (() => void)[] = [];
    try {
      return await new Promise<T>((resolve, reject) => {
        const abort = (reason: unknown): void => {
          own.abort(reason);
          if (!waitForTask) reject(reason);
        };
        const deadline = (clock?.() ?? 0) + timeoutMs;
        const expire = (): void => {
          const leftMs = clock ? deadline - clock() : 0;
          if (leftMs > 0) return void cleanUps.push(after(leftMs, expire));
          if (!own.signal.aborted) timeouts++;
          abort(new TimeoutError(timeoutMs));
        };
        cleanUps.push(
          after(timeoutMs, expire),
          onAbort(signal, () => abort(signal?.reason)),
        );
        Promise.resolve(task(own.signal))
          .finally(() => own.signal.throwIfAborted())
          .then(resolve, reject);
      });
    } finally {
      for (const cleanUp of cleanUps) cleanUp();
    }
  }
  return { run, stats: () => ({ timeouts }) };
}
