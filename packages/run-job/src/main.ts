// Runs the named jobs of a config file. `jobs` reads their steps and schedules, `running` runs one with
// its retries and time-outs, and `state` keeps its lock and history. `systemd` writes timers for the
// schedules, and `daemon.ts` keeps them itself where there is no systemd.
//
// A job never runs twice at once, and each run is in its history, even one that was killed.

import { runCommand } from "@pipewright/cli-kit";
import { contextOf } from "./context.ts";
import { command } from "./flags.ts";
import { chooseMode } from "./modes.ts";

void runCommand(command, (options, io, jobs) =>
  chooseMode(options, io)(contextOf(options, io, jobs)),
);
