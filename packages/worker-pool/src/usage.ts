import { type Io, longName, reject } from "@pipewright/cli-kit";
import type { WorkerOptions } from "./flags.ts";

type Key = keyof WorkerOptions;

const NEEDS: readonly (readonly [Key, Key])[] = [
  ["resume", "joblog"],
  ["submit", "queue"],
  ["drain", "queue"],
  ["status", "queue"],
];

const CONFLICTS: readonly (readonly [Key, ...Key[]])[] = [
  ["null", "delimiter"],
  ["pipe", "null", "delimiter", "json", "replace", "key", "queue"],
  ["queue", "keepOrder", "dryRun"],
  ["submit", "status", "drain"],
];

export function checkUsage(options: WorkerOptions, io: Io): void {
  for (const [key, needed] of NEEDS)
    if (options[key] && !options[needed]) reject(`--${longName(key)} needs --${longName(needed)}`);
  for (const [key, ...others] of CONFLICTS) {
    const other = options[key] && others.find((name) => options[name]);
    if (other) reject(`--${longName(key)} does not go with --${longName(other)}; leave one out`);
  }
  if (options.maxArgs > 1 && (options.pipe || options.queue))
    reject(`--max-args does not go with --${options.pipe ? "pipe" : "queue"}; leave one out`);
  if (!options.pipe && io.sourceOf("block") === "command line") reject("--block needs --pipe");

  const [word] = io.operands;
  if (options.submit || options.status) {
    if (word !== undefined || io.sourceOf("shell") === "command line")
      reject("only items go into the queue; give the command to the workers");
  } else if (options.queue && options.argFile !== undefined) {
    reject("a worker takes its items from the queue; add --submit to put these there");
  } else if (word === undefined && options.shell === undefined) {
    reject("name a command, as in: worker-pool gzip, or give --shell SCRIPT");
  } else if (
    word !== undefined &&
    options.shell !== undefined &&
    io.sourceOf("shell") === "command line"
  ) {
    reject(
      `--shell takes the whole script as one value, so "${word}" is left over; put quotes around the script`,
    );
  }
}
