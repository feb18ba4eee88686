// Reports each file once it is whole. `watching` gathers hints of where to look, and `record` compares
// those entries with what it knows of them, as far as `selecting` wants them. A changed file waits until
// it holds still and `writers` knows of no writer, and then goes to the reporter.
//
// An event of the system is only ever a hint: what is printed comes from a look at the disk.

import { runCommand } from "@pipewright/cli-kit";
import { command } from "./flags.ts";
import { watchFolders } from "./watch.ts";

void runCommand(command, watchFolders);
