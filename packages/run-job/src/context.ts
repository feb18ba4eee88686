import { type ConfigEntry, type Io, Output } from "@pipewright/cli-kit";
import type { JobOptions } from "./flags.ts";
import { JobBook } from "./jobs/book.ts";
import { Store } from "./state/store.ts";

/** What every mode of the command works with. */
export interface Context {
  readonly options: JobOptions;
  readonly io: Io;
  readonly book: JobBook;
  readonly store: Store;
  /** Where the jobs' standard error goes. */
  readonly errors: Output;
}

export function contextOf(
  options: JobOptions,
  io: Io,
  jobs: ReadonlyMap<string, ConfigEntry> | undefined,
  errors = new Output(2, () => {}),
): Context {
  return {
    options,
    io,
    book: new JobBook(jobs, options.config),
    store: new Store(options, io),
    errors,
  };
}
