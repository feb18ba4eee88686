// Runs a command for each item. `items` reads them, `jobs.ts` gathers them into jobs, and `command` fills
// in the placeholders. `running` runs the jobs in slots, and `output` prints what each has said in one
// piece. `local.ts` feeds the session from the input, and `queue` feeds it from Redis.
//
// An item is always data, and never shell code. Status 0 means that every item's job succeeded.

import { CommandError, Exit, type Io, runCommand, StatusError } from "@pipewright/cli-kit";
import { command, type WorkerOptions } from "./flags.ts";
import { runItems } from "./local.ts";
import { fitToFileLimit } from "./running/file-limit.ts";
import { resolveOptions } from "./usage.ts";

async function main(given: WorkerOptions, io: Io): Promise<number> {
  const wanted = resolveOptions(given, io);
  const options = { ...wanted, jobs: fitToFileLimit(wanted.jobs).slots };
  if (options.jobs < wanted.jobs)
    io.messages.warn(
      `the limit on open files allows ${options.jobs} jobs at once; raise it with ulimit -n`,
    );
  if (!options.queue) return runItems(options, io);
  const { useQueue } = await import("./queue/modes.ts");
  return useQueue(options.queue, options, io);
}

/** xargs has 1 for its own troubles, where we have 2. */
async function asXargs(running: Promise<number>, { messages }: Io): Promise<number> {
  const status = await running.catch((error: unknown) => {
    const isTrouble = error instanceof CommandError && !(error instanceof StatusError);
    throw isTrouble ? new StatusError(Exit.no, ...error.problems) : error;
  });
  if (!messages.failed) return status;
  messages.failed = false;
  return Exit.no;
}

void runCommand(command, (options, io) =>
  options.xargs ? asXargs(main(options, io), io) : main(options, io),
);
