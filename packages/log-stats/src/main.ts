import { PipedCommand, runCommand } from "@pipewright/cli-kit";
import { loadLayouts } from "@pipewright/log-records";
import { command } from "./flags.ts";
import { labelLogs, reportOnLogs } from "./stats.ts";
import { checkUsage } from "./usage.ts";

void runCommand(command, async (options, io, described) => {
  checkUsage(options, io);
  if (options.pipeTo) io.out.redirect(new PipedCommand(options.pipeTo));
  if (options.follow) await io.out.stopWithReader();
  const layouts = await loadLayouts(described, io);
  return options.label ? labelLogs(options, io, layouts) : reportOnLogs(options, io, layouts);
});
