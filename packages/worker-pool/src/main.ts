import { optimiseLate, runCommand } from "@pipewright/cli-kit";
import { command } from "./flags.ts";
import { runItems } from "./local.ts";
import { roomFor } from "./running/descriptors.ts";
import { checkUsage } from "./usage.ts";

void runCommand(command, async (given, io) => {
  checkUsage(given, io);
  const options = { ...given, jobs: roomFor(given.jobs).slots };
  if (options.jobs < given.jobs)
    io.messages.warn(
      `the limit on open files allows ${options.jobs} jobs at once; raise it with ulimit -n`,
    );
  // Not at once: with a flag changed, Node cannot use its cached code for what it has yet to load.
  setTimeout(optimiseLate, 30).unref();
  if (!options.queue) return runItems(options, io);
  const { useQueue } = await import("./queue/modes.ts");
  return useQueue(options.queue, options, io);
});
