// Reports on logs. `reading` adds each record, or each stored summary, to one `summary`, which counts
// messages by their `patterns` and keeps numbers and times as `values` of a fixed size. `report` works
// the figures out of that, with the `causes` that its samples show, and `printers` lays them out.
//
// A report rests on the summary alone. A summary is bounded, and any two can be merged.

import { PipedCommand, runCommand } from "@pipewright/cli-kit";
import { loadLayouts } from "@pipewright/log-records";
import { command } from "./flags.ts";
import { labelLogs, reportOnLogs } from "./stats.ts";
import { checkUsage } from "./usage.ts";

void runCommand(command, async (options, io, described) => {
  checkUsage(options, io);
  if (options.pipeTo) io.out.redirect(new PipedCommand(options.pipeTo));
  if (options.follow) await io.out.stopWithReader();
  const layouts = await loadLayouts(described, io);
  return options.label ? labelLogs(options, io, layouts) : reportOnLogs(options, io, layouts);
});
