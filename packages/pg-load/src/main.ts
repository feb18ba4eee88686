import { collectGarbageEarly, reject, runCommand } from "@pipewright/cli-kit";
import { command } from "./flags.ts";
import { load } from "./load.ts";

void runCommand(command, (options, io) => {
  // They are not repeated, since one may be a URL that lacks its flag.
  if (io.operands.length + Number(io.sourceOf("file") === "command line") > 1)
    reject("give one file; for several, run one load for each, as with worker-pool");
  if (io.operands[0]?.includes("://")) reject("the argument is a URL; give it with --connection");
  if (/(?:^|\s)password\s*=/.test(io.operands[0] ?? ""))
    reject("the argument is part of a connection; give all of that with --connection, in quotes");
  if (/:\/\/|(?:^|\s)password\s*=/.test(options.dbName ?? ""))
    reject("--db-name takes only a name; give a connection with --connection");
  if (options.replace && options.truncate) reject("give either --replace or --truncate");
  if (options.conflictKey && !options.onConflict) reject("--conflict-key needs --on-conflict");
  collectGarbageEarly();
  return load(options, io);
});
