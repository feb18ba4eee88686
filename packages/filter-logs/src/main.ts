import { Exit, runCommand } from "@pipewright/cli-kit";
import { loadLayouts } from "@pipewright/log-records";
import { filterLogs } from "./filter.ts";
import { command } from "./flags.ts";

void runCommand(command, async (options, io, layouts) => {
  const matches = await filterLogs(options, io, await loadLayouts(layouts, io));
  return matches > 0 || options.allowEmpty ? Exit.ok : Exit.no;
});
