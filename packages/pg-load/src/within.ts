import { TimeoutError, timeout } from "@pipewright/pool";

/** Undefined if the promise takes longer. It is left to go on. */
export function within<T>(waitMs: number, promise: Promise<T>): Promise<T | undefined> {
  if (waitMs === Infinity) return promise;
  return timeout(Math.max(0, waitMs))
    .run(() => promise)
    .catch((error: unknown) => (error instanceof TimeoutError ? undefined : Promise.reject(error)));
}
