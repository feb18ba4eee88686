import { availableParallelism } from "node:os";
import {
  count,
  defineCommand,
  duration,
  file,
  group,
  listenFlag,
  type Options,
  option,
  reject,
  sizeUpTo,
  text,
  toggle,
  type ValueType,
} from "@pipewright/cli-kit";
import { queueAddress } from "./queue/address.ts";

const MOST_JOBS = 1024;
const LARGEST_BLOCK = 1024 ** 3;

const jobCount: ValueType<number> = {
  name: "N",
  parse(value) {
    const percent = /^(\d{1,5})%$/.exec(value)?.[1];
    const jobs = percent
      ? Math.ceil((Number(percent) * availableParallelism()) / 100)
      : count.parse(value);
    if (jobs > MOST_JOBS) reject(`"${value}" is too many; use up to ${MOST_JOBS}`);
    return jobs || MOST_JOBS;
  },
};

const positive: ValueType<number> = {
  ...count,
  parse: (value) => count.parse(value) || reject("0 is too few; use 1 or more"),
};

/** xargs and parallel users write seconds bare. */
const seconds: ValueType<number> = {
  ...duration,
  parse: (value) => duration.parse(/^\d*\.?\d+$/.test(value) ? `${value}s` : value),
};

const ESCAPES: Record<string, string> = {
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
  "\\": "\\",
};

function readEscape(_: string, hex?: string, octal?: string, letter = ""): string {
  const code = hex ? Number.parseInt(hex, 16) : Number.parseInt(octal ?? "", 8);
  // A byte over 127 is written as it is in items.
  return ESCAPES[letter] ?? String.fromCharCode(code > 0x7f ? 0xdc00 + code : code);
}

const delimiter: ValueType<string> = {
  name: "TEXT",
  parse: (value) =>
    text("TEXT")
      .parse(value)
      .replace(/\\(?:x([\da-fA-F]{2})|([0-3]?[0-7]{1,2})|([abfnrtv\\]))/g, readEscape),
};

const rate: ValueType<{ limit: number; perMs: number }> = {
  name: "N/PERIOD",
  parse(value) {
    const [, limit, period = "s"] = /^(\d+(?:\.\d+)?)(?:\/(.+))?$/.exec(value.trim()) ?? [];
    if (!Number(limit)) reject(`"${value}" is not a rate; write it like 10/s, 100/m or 1/5s`);
    return {
      limit: Number(limit),
      perMs: duration.parse(/^\d/.test(period) ? period : `1${period}`),
    };
  },
};

const breaker: ValueType<{ failures: number; cooldownMs: number }> = {
  name: "N[/DURATION]",
  parse(value) {
    const [, failures, rest = "30s"] = /^([1-9]\d{0,8})(?:[/,:](.+))?$/.exec(value.trim()) ?? [];
    if (!failures) reject(`"${value}" is not a breaker; write it like 5, or 5/1m`);
    return { failures: Number(failures), cooldownMs: duration.parse(rest) };
  },
};

export const command = defineCommand({
  name: "worker-pool",
  summary: "run a command for each item, several at once",
  operands: "[--] COMMAND [ARG...]",
  optionsEndAtOperand: true,
  description: [
    "Reads one item a line from standard input, and runs COMMAND for each. The item is its last " +
      "argument, unless there is a placeholder. An item is only ever data: no shell reads it.",
    "Each job's output is printed whole when it ends. Options end at the first word of COMMAND.",
  ],
  examples: [
    ["ls *.log | worker-pool gzip", "Compress files, as many at once as there are CPUs"],
    ["find . -name '*.png' -print0 | worker-pool -0 convert {} {.}.jpg", "Use parts of each name"],
    [
      "worker-pool -a urls -P 20 --rate 10/s --retries 3 --timeout 30s curl -fsSO",
      "Fetch politely",
    ],
    ["worker-pool -a ids --joblog done.log --resume ./migrate", "Go on where the last run stopped"],
    ["worker-pool -k --shell 'zcat {} | wc -l' <files", "Run a pipeline, and keep the order"],
    [
      "worker-pool --queue redis://jobs.internal ./render",
      "Work on items that --submit has queued",
    ],
  ],
  sections: {
    Placeholders: [
      "{} is the item, {.} the item without its extension, {/} its last part, {//} its folder, and " +
        "{/.} its last part without the extension. {#} is the job's number, and {%} its slot's. With " +
        "--json, {name} is a field, and {a.b} a nested one.",
      "In --shell, the item is $1, and a placeholder is one word whether it is quoted or not. A " +
        "backslash before a placeholder leaves it to the shell.",
    ],
  },
  exitStatuses: {
    0: "Every job succeeded",
    2: "The usage or the config was wrong, or some input could not be used",
    123: "A job failed, whatever its own status",
    126: "COMMAND cannot be run",
    127: "COMMAND was not found",
    141: "The reader of the output went away, and some items were not run",
  },
  flags: {
    ...group("Items", {
      argFile: option(file, { short: "a", help: "Read the items from FILE" }),
      null: toggle({ short: "0", help: "Items end in NUL, as from find -print0" }),
      delimiter: option(delimiter, { short: "d", help: "Items end in TEXT, such as , or \\t" }),
      json: toggle({ help: "Each item is a JSON object, and {name} is one of its fields" }),
      maxArgs: option(positive, { short: "n", help: "Give each job up to N items", default: "1" }),
      replace: option(text("TEXT"), {
        short: "I",
        help: "Use TEXT as the placeholder, in place of {}",
      }),
      pipe: toggle({ help: "Give each job a block of whole lines on its standard input" }),
      block: option(sizeUpTo(LARGEST_BLOCK), {
        help: "The size of a block for --pipe",
        default: "1M",
      }),
      noRunIfEmpty: toggle({ short: "r", help: "Accepted as in xargs; no input never runs a job" }),
    }),
    ...group("Running", {
      jobs: option(jobCount, {
        short: "P",
        alias: "j",
        help: "Run N jobs at once, or a share of the CPUs; 0 is the most, 1024",
        default: "100%",
      }),
      shell: option(text("SCRIPT"), {
        help: "Run SCRIPT in /bin/sh, with the item as $1",
        verbatim: true,
      }),
      timeout: option(seconds, { help: "End a job and all that it started after this long" }),
      retries: option(count, { help: "Try a failed job up to N more times", default: "0" }),
      retryDelay: option(seconds, {
        help: "The wait before the first retry, which then doubles",
        default: "1s",
      }),
      rate: option(rate, { help: "Start no more jobs than this, such as 10/s" }),
      halt: option(count, { help: "Start nothing more after N jobs have failed" }),
      breaker: option(breaker, {
        help: "After N failures in a row, pause for 30s or DURATION, and then try one job",
      }),
      dryRun: toggle({ help: "Print the commands, and run nothing" }),
    }),
    ...group("Output", {
      keepOrder: toggle({ short: "k", help: "Print in the order of the input" }),
      lineBuffer: toggle({ help: "Print each line when it is complete" }),
      tag: toggle({ help: "Start each line with its item and a tab" }),
      verbose: toggle({ short: "t", help: "Print each command on standard error before it runs" }),
      noProgress: toggle({ help: "Show no progress bar on a terminal" }),
      listen: listenFlag,
    }),
    ...group("Resuming", {
      joblog: option(file, { help: "Append a JSON line to FILE for each finished job" }),
      resume: toggle({ help: "Skip the items whose key has succeeded in --joblog" }),
      key: option(text("TEMPLATE"), {
        help: "What tells items apart, such as {path}:{mtime}; by default the item",
      }),
    }),
    ...group("Several machines", {
      queue: option(queueAddress, { help: "Take the items from a queue in Redis", secret: true }),
      queueName: option(text("NAME"), { help: "Which queue", default: "default" }),
      submit: toggle({ help: "Put the items in the queue, and exit" }),
      drain: toggle({ help: "Exit when the queue is empty" }),
      status: toggle({ help: "Print the queue's counts and failed items as JSON, and exit" }),
    }),
  },
});

export type WorkerOptions = Options<typeof command.flags>;
