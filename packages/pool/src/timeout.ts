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
}

export interface TimeoutStats {
  readonly timeouts: number;
}

/** Aborts a task's signal after this long, and rejects with a TimeoutError whatever the task then does. */
export function timeout(
  timeoutMs: number,
  { waitForTask }: TimeoutOptions = {},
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
        const expire = (): void => {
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
