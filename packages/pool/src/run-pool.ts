import { mapPool } from "./pool.ts";

/**
 * Runs every function, `concurrency` at once, and resolves to the errors in the order of the jobs.
 * What is thrown and is no Error becomes the `cause` of one.
 */
export async function runPool(
  jobs: Iterable<() => unknown> | AsyncIterable<() => unknown>,
  concurrency: number,
): Promise<Error[]> {
  const failures: { index: number; reason: unknown }[] = [];
  const options = { concurrency, order: "completion", onFailure: "collect" } as const;
  for await (const outcome of mapPool(jobs, (job) => job(), options))
    if (outcome.status === "rejected") failures.push(outcome);
  return failures.sort((a, b) => a.index - b.index).map(({ reason }) => asError(reason));
}

function asError(reason: unknown): Error {
  if (reason instanceof Error) return reason;
  return new Error(typeof reason === "string" ? reason : "the job failed", { cause: reason });
}
