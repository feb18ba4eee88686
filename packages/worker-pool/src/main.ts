import { optimiseLate, runCommand } from "@pipewright/cli-kit";
import { command } from "./flags.ts";
import { runItems } from "./local.ts";
import { checkUsage } from "./usage.ts";

void runCommand(command, async (options, io) => {
  checkUsage(options, io);
  // Not at once: with a flag changed, Node cannot use its cached code for what it has yet to load.
  setTimeout(optimiseLate, 30).unref();
  if (!options.queue) return runItems(options, io);
  const { useQueue } = await import("./queue/modes.ts");
  return useQueue(options.queue, options, io);
});
