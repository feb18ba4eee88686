import { collectGarbageEarly, runCommand } from "@pipewright/cli-kit";
import { command } from "./flags.ts";
import { labelLogs, reportOnLogs } from "./stats.ts";
import { checkUsage } from "./usage.ts";

void runCommand(command, (options, io) => {
  checkUsage(options, io);
  collectGarbageEarly();
  return options.label ? labelLogs(options, io) : reportOnLogs(options, io);
});
