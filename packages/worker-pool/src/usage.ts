import { totalmem } from "node:os";
import { formatSize, type Io, longName, reject } from "@pipewright/cli-kit";
import type { WorkerOptions } from "./flags.ts";

type OptionKey = keyof WorkerOptions;

const NEEDS: readonly (readonly [OptionKey, OptionKey])[] = [
  ["resume", "joblog"],
  ["submit", "queue"],
  ["drain", "queue"],
  ["status", "queue"],
  ["maxChars", "xargs"],
  ["exit", "xargs"],
  ["eof", "xargs"],
];

const CONFLICTS: readonly (readonly [OptionKey, ...OptionKey[]])[] = [
  ["null", "delimiter"],
  ["json", "colsep", "header"],
  [
    "pipe",
    "null",
    "delimiter",
    "json",
    "replace",
    "key",
    "queue",
    "colsep",
    "pack",
    "gather",
    "serialBy",
  ],
  [
    "queue",
    "keepOrder",
    "dryRun",
    "colsep",
    "header",
    "maxReplaceArgs",
    "pack",
    "gather",
    "serialBy",
  ],
  ["xargs", "pipe", "queue", "json", "colsep", "header", "maxReplaceArgs"],
  ["submit", "status", "drain"],
];

/** Refuses what does not go together, and fills in what one option implies for the others. */
export function resolveOptions(options: WorkerOptions, io: Io): WorkerOptions {
  checkPairs(options, io);
  checkQueue(options, io);
  const isSet = (key: OptionKey): boolean => io.sourceOf(key) !== "default";
  const { xargs, pack, retries, keepOrder, replace, maxLines, memfree = 0 } = options;
  if (memfree > totalmem())
    reject(
      `--memfree is more than the ${formatSize(totalmem())} that this machine has; ask for less`,
    );
  const maxArgs =
    options.maxReplaceArgs ?? (isSet("maxArgs") || !(xargs || pack) ? options.maxArgs : Infinity);
  if (options.gather !== undefined && maxArgs <= 1) reject("--gather needs -n, -N or -X");
  if (maxArgs === 0 && (xargs || options.pipe)) reject("0 is too few for a job; use -n 1 or more");
  if (!xargs) return { ...options, maxArgs };

  const counts = [isSet("maxArgs") ? maxArgs : undefined, maxLines].filter(Boolean);
  if (replace === undefined ? counts.length > 1 : counts.some((count) => count !== 1))
    reject("xargs takes only one of -I, -L and -n; leave the others out");
  return {
    ...options,
    maxArgs: replace === undefined ? maxArgs : 1,
    jobs: isSet("jobs") ? options.jobs : 1,
    // What a try has streamed cannot be taken back when it fails.
    lineBuffer: options.lineBuffer || (retries === 0 && !keepOrder),
    noProgress: true,
  };
}

function checkPairs(options: WorkerOptions, io: Io): void {
  if (options.maxLines && !options.xargs)
    reject("-L splits lines into words, which needs --xargs; for N whole lines, use -n N");
  for (const [key, needed] of NEEDS)
    if (options[key] && !options[needed]) reject(`--${longName(key)} needs --${longName(needed)}`);
  for (const [key, ...others] of CONFLICTS) {
    const other = options[key] && others.find((name) => options[name]);
    if (other) reject(`--${longName(key)} does not go with --${longName(other)}; leave one out`);
  }
  if (options.maxArgs > 1 && options.queue)
    reject("--max-args does not go with --queue; leave one out");
  if (!options.pipe && io.sourceOf("block") === "command line") reject("--block needs --pipe");
}

function checkQueue(options: WorkerOptions, io: Io): void {
  if (options.submit || options.status) {
    if (io.operands.length > 0 || io.sourceOf("shell") === "command line")
      reject("only items go into the queue; give the command to the workers");
  } else if (options.queue && options.argFile !== undefined) {
    reject("a worker takes its items from the queue; add --submit to put these there");
  }
}
