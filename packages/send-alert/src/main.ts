import { collectGarbageEarly, reject, runCommand } from "@pipewright/cli-kit";
import { command } from "./flags.ts";
import { previewAlerts, sendAlerts } from "./sending.ts";

void runCommand(command, (options, io) => {
  // It is not repeated, since it may be a webhook that lacks its flag.
  if (io.operands.length > 0)
    reject(
      "an argument is left over; the text comes from standard input, and a URL needs --slack or --webhook",
    );
  collectGarbageEarly();
  return (options.dryRun ? previewAlerts : sendAlerts)(options, io);
});
