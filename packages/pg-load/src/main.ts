// pg-load streams rows into a table of PostgreSQL. `connecting` finds the server as libpq would, and
// `database` describes the table. `reading` cuts the input into batches of rows, spelt so that the server
// can read them in only one way. `writing` has the SQL that gets one batch in and records it, and `loading`
// runs the batches side by side, finds their bad rows, and tries them again.
//
// Batches are committed in the order of the input, so the rows up to some line are in and none after it.

import { runCommand } from "@pipewright/cli-kit";
import { command } from "./flags.ts";
import { load } from "./loading/load.ts";
import { resolveOptions } from "./usage.ts";

void runCommand(command, (options, io) => {
  return load(resolveOptions(options, io), io);
});
