import { runCommand } from "@pipewright/cli-kit";
import { command } from "./flags.ts";
import { JobBook } from "./jobs/book.ts";
import { chooseMode } from "./modes.ts";
import { Store } from "./state/store.ts";

void runCommand(command, (options, io, jobs) => {
  const mode = chooseMode(options, io);
  return mode({
    options,
    io,
    book: new JobBook(jobs, options.config),
    store: new Store(options, io),
  });
});
