import { collectGarbageEarly, runCommand } from "@pipewright/cli-kit";
import { command } from "./flags.ts";
import { watchFolders } from "./watch.ts";

void runCommand(command, (options, io) => {
  collectGarbageEarly();
  return watchFolders(options, io);
});
