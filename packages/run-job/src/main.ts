import { runCommand } from "@pipewright/cli-kit";
import { contextOf } from "./context.ts";
import { command } from "./flags.ts";
import { chooseMode } from "./modes.ts";

void runCommand(command, (options, io, jobs) =>
  chooseMode(options, io)(contextOf(options, io, jobs)),
);
