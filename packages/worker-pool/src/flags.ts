import {
  choice,
  count,
  defineCommand,
  file,
  group,
  listenFlag,
  type Options,
  option,
  size,
  sizeUpTo,
  text,
  toggle,
} from "@pipewright/cli-kit";
import { PEER_FLAGS } from "./options/peer-flags.ts";
import { queueAddress } from "./options/queue-address.ts";
import {
  breaker,
  delimiter,
  halt,
  jobCount,
  LARGEST_BLOCK,
  load,
  positive,
  rate,
  seconds,
  separator,
  variableName,
} from "./options/values.ts";

export const command = defineCommand({
  name: "worker-pool",
  summary: "run a command for each item, several at once",
  operands: "[--] COMMAND [ARG...] [::: ITEM...]",
  optionsEndAtOperand: true,
  peerFlags: PEER_FLAGS,
  description: [
    "Reads one item a line from standard input, and runs COMMAND for each. The item is its last " +
      "argument, unless there is a placeholder. An item is only ever data: no shell reads it.",
    "The items may also follow ::: on the command line, or be in the files that follow ::::. Several " +
      "such lists give every combination.",
    "Each job's output is printed whole when it ends. Options end at the first word of COMMAND.",
  ],
  examples: [
    ["ls *.log | worker-pool gzip", "Compress files, as many at once as there are CPUs"],
    ["worker-pool ./bench {1} {2} ::: small large ::: 1 2 4", "Run every combination"],
    ["worker-pool --xargs --retries 2 -n 50 ./upload <files", "Be xargs, with retries"],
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
      "With :::, ::::, --colsep or -N, {1} is the first value, {2.} the second without its extension, " +
        "and {-1} the last. With --header, {name} is a column.",
      "In --shell, the item is $1, and a placeholder is one word whether it is quoted or not. A " +
        "backslash before a placeholder leaves it to the shell.",
    ],
  },
  exitStatuses: {
    0: "Every job succeeded",
    1: "With --xargs, the input could not be read",
    2: "The usage or the config was wrong, or some input could not be used",
    123: "A job failed, whatever its own status",
    124: "With --xargs, a job exited with 255",
    125: "With --xargs, a signal killed a job",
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
      colsep: option(separator, {
        short: "C",
        help: "Split each item into the values {1}, {2} and so on",
      }),
      header: option(choice(":", [":"]), {
        help: "The first item names the columns; with --pipe, each block gets the first line",
      }),
      maxArgs: option(count, { short: "n", help: "Give each job up to N items", default: "1" }),
      maxReplaceArgs: option(count, {
        short: "N",
        help: "Give each job N items, as {1}, {2} and so on; with --pipe, N lines",
      }),
      pack: toggle({
        short: "X",
        help: "Give each job as many items as fit, and share the last among the slots",
      }),
      gather: option(seconds, {
        help: "Start a job that has too few items after this much silence",
      }),
      replace: option(text("TEXT"), {
        short: "I",
        help: "Use TEXT as the placeholder, in place of {}",
      }),
      pipe: toggle({ help: "Give each job a block of whole lines on its standard input" }),
      block: option(sizeUpTo(LARGEST_BLOCK), {
        help: "The size of a block for --pipe",
        default: "1M",
      }),
    }),
    ...group("As xargs", {
      xargs: toggle({ help: "Split, batch, run and exit as xargs does" }),
      noRunIfEmpty: toggle({
        short: "r",
        help: "Run nothing for empty input, as is usual without --xargs",
      }),
      maxLines: option(positive, { short: "L", help: "Give each job the words of N lines" }),
      maxChars: option(positive, { short: "s", help: "Keep each command within N bytes" }),
      exit: toggle({ short: "x", help: "Exit if the N items of -n do not fit" }),
      eof: option(
        { name: "WORD", parse: String },
        { short: "E", help: "Stop reading at this word" },
      ),
      processSlotVar: option(variableName, { help: "Set this variable to the job's slot, from 0" }),
    }),
    ...group("Running", {
      jobs: option(jobCount, {
        short: "P",
        alias: "j",
        help: "Run N jobs at once, or a share of the CPUs; 0 is the most, 1024",
        default: "100%",
      }),
      shell: option(text("SCRIPT"), {
        help: "Run SCRIPT in /bin/sh, or in bash if it has bash's syntax, with the item as $1",
        verbatim: true,
      }),
      timeout: option(seconds, { help: "End a job and all that it started after this long" }),
      retries: option(count, { help: "Try a failed job up to N more times", default: "0" }),
      retryDelay: option(seconds, {
        help: "The wait before the first retry, which then doubles",
        default: "1s",
      }),
      rate: option(rate, { help: "Start no more jobs than this, such as 10/s" }),
      delay: option(seconds, { help: "Leave this long between two starts" }),
      load: option(load, { help: "Start a job only while fewer processes than this are busy" }),
      memfree: option(size, { help: "Start a job only while this much memory is free" }),
      serialBy: option(text("TEMPLATE"), {
        help: "Run the jobs for which this is the same one at a time, and in order",
      }),
      halt: option(halt, {
        help: "With soon,fail=N or N, start nothing after N failures; now,fail=N also ends the running jobs",
      }),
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
