// How messages speak of a job.

import { timedOutAfter } from "@pipewright/cli-kit";
import type { WorkerOptions } from "../flags.ts";
import { listNames } from "../items/item.ts";
import type { Job, JobResult } from "../jobs.ts";

export function nameJobs(jobs: readonly Job[], { key, pipe }: WorkerOptions): string {
  const names = jobs.flatMap(({ items, keys }) =>
    key === undefined ? items.map(({ name }) => name) : keys,
  );
  if (names.length > 0) return listNames(names);
  return `${pipe ? "block" : "job"} ${jobs.map(({ seq }) => seq).join(", ")}`;
}

export function describeResult(
  { status, exitCode, tries }: JobResult,
  { timeout }: WorkerOptions,
): string {
  const problem = {
    ok: "succeeded",
    failed: exitCode === undefined ? "was killed" : `failed with status ${exitCode}`,
    timeout: timedOutAfter(timeout ?? 0),
    interrupted: "was interrupted",
  }[status];
  return tries > 1 ? `${problem}, on try ${tries}` : problem;
}
