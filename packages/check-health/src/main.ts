// Checks URLs, and prints a record for each result. `targets.ts` finds the checks, `probe.ts` makes one
// request, and `check-state.ts` decides from a check's recent results whether it is up or down.
// `checking.ts` runs them once or on their intervals, and `state-file.ts` carries them between runs.
//
// A change is saved only after its record has been written, so a kill may repeat one but never loses it.

import { runCommand } from "@pipewright/cli-kit";
import { checkOnce, keepChecking } from "./checking.ts";
import { command } from "./flags.ts";
import { findTargets } from "./targets.ts";

// Names are looked up on two of four threads by default, so a few that hang would time out all others.
process.env.UV_THREADPOOL_SIZE ??= "64";

void runCommand(command, (options, io, configured = []) =>
  (options.every ? keepChecking : checkOnce)(findTargets(configured, io), options, io),
);
