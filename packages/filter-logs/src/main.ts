// Prints the records that the selectors keep. The package log-records reads and judges them. `pipeline`
// chooses among the matches, adds their context and merges inputs, `related` adds the records that share
// an id with a match, and `printers` writes them.
//
// A record is printed whole or not at all, and a cursor moves only past what has been delivered.

import { Exit, PipedCommand, runCommand } from "@pipewright/cli-kit";
import { loadLayouts } from "@pipewright/log-records";
import { filterLogs } from "./filter.ts";
import { command } from "./flags.ts";

void runCommand(command, async (options, io, layouts) => {
  if (options.pipeTo) io.out.redirect(new PipedCommand(options.pipeTo));
  if (options.follow && !options.quiet) await io.out.stopWithReader();
  const matches = await filterLogs(options, io, await loadLayouts(layouts, io));
  return matches > 0 || options.allowEmpty ? Exit.ok : Exit.no;
});
