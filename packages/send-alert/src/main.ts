// Turns its input into alerts, and delivers them. `gathering` folds the records of a window into an
// `alert`, `spool` stores a copy for each destination, and `delivery` sends the copies, oldest first,
// through the services and the mail of `destinations`. `rescue.ts` keeps the input when the config is wrong.
//
// An alert is in the spool before it is sent, and leaves it only once its destination has taken it.

import { CommandError, Exit, type Io, reject, runCommand } from "@pipewright/cli-kit";
import { checkDestinations, destinationsOf } from "./choose-destinations.ts";
import { rememberDestinations } from "./fallback.ts";
import { type AlertOptions, command } from "./flags.ts";
import { afterStop } from "./gathering/windows.ts";
import { rescueInput } from "./rescue.ts";
import { AlertRun, previewAlerts } from "./sending.ts";

async function prepare(options: AlertOptions, io: Io): Promise<AlertRun | undefined> {
  // It is not repeated, since it may be a webhook that lacks its flag.
  if (io.operands.length > 0)
    reject(
      "an argument is left over; the text comes from standard input, and a URL needs --slack or --webhook",
    );
  if (options.dryRun) return undefined;
  const destinations = destinationsOf(options, io);
  checkDestinations(destinations, options, io);
  if (options.fallback !== undefined) rememberDestinations(options.fallback, io);
  const run = new AlertRun(destinations, options, io, { sends: true });
  await run.serve();
  return run;
}

async function main(options: AlertOptions, io: Io): Promise<number> {
  let run: AlertRun | undefined;
  try {
    run = await prepare(options, io);
  } catch (error) {
    if (!(error instanceof CommandError)) throw error;
    for (const problem of error.problems) io.messages.error(problem);
    await rescueInput(options, io);
    return Exit.trouble;
  }
  if (!run) return previewAlerts(options, io);
  await run.read(afterStop(io, options));
  return run.finish();
}

void runCommand(command, main, rescueInput);
