import { Exit, runCommand } from "@pipewright/cli-kit";
import { filterLogs } from "./filter.ts";
import { command } from "./flags.ts";

void runCommand(command, async (options, io) => {
  const matches = await filterLogs(options, io);
  return matches > 0 || options.allowEmpty ? Exit.ok : Exit.no;
});
