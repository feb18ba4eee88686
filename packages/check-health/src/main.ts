import { runCommand } from "@pipewright/cli-kit";
import { checkOnce, keepChecking } from "./checking.ts";
import { command } from "./flags.ts";
import { findTargets } from "./targets.ts";

// Names are looked up on two of four threads by default, so a few that hang would time out all others.
process.env.UV_THREADPOOL_SIZE ??= "64";

void runCommand(command, (options, io, configured = []) =>
  (options.every ? keepChecking : checkOnce)(findTargets(configured, io), options, io),
);
