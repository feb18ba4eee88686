import type { Io } from "@pipewright/cli-kit";
import type { JobOptions } from "./flags.ts";
import type { JobBook } from "./jobs/book.ts";
import type { Store } from "./state/store.ts";

/** What every mode of the command works with. */
export interface Context {
  readonly options: JobOptions;
  readonly io: Io;
  readonly book: JobBook;
  readonly store: Store;
}
