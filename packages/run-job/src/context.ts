import { type ConfigEntry, type Io, Output } from "@pipewright/cli-kit";
import type { JobOptions } from "./flags.ts";
import { JobCatalog } from "./jobs/catalog.ts";
import { HistoryStore } from "./state/store.ts";

/** What every mode of the command works with. */
export interface JobContext {
  readonly options: JobOptions;
  readonly io: Io;
  readonly catalog: JobCatalog;
  readonly store: HistoryStore;
  /** Where the jobs' standard error goes. */
  readonly errors: Output;
}

export function contextOf(
  options: JobOptions,
  io: Io,
  jobs: ReadonlyMap<string, ConfigEntry> | undefined,
  errors = new Output(2, () => {}),
): JobContext {
  return {
    options,
    io,
    catalog: new JobCatalog(jobs, options.config),
    store: new HistoryStore(options, io),
    errors,
  };
}
