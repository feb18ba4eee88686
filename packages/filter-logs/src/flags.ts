import {
  choice,
  count,
  defineCommand,
  group,
  listOf,
  type Options,
  option,
  pipeToFlag,
  repeatedList,
  text,
  toggle,
} from "@pipewright/cli-kit";
import { inputFlags, layoutsTable, selectorFlags } from "@pipewright/log-records";

export const OUTPUTS = ["raw", "json", "logfmt", "pretty", "csv"] as const;

export const command = defineCommand({
  name: "filter-logs",
  summary: "print the log records that matter",
  operands: "[FILE...]",
  description: [
    "Reads each FILE, or standard input when there is none or FILE is -, and prints the records " +
      "that the selectors keep. With no selector, those are the records of level error or worse. " +
      "A folder stands for the logs in it, and a quoted glob also takes up files that come later.",
    "The format is told line by line: JSON, logfmt, syslog, access logs, the layouts of the usual " +
      "servers, and any text with a time or a level in its header, also inside the wrappers of Docker, " +
      "Kubernetes and the journal. A stack trace stays with its record. gzip, zstd, xz, bzip2 and UTF-16 need no flag.",
  ],
  examples: [
    ["tail -f app.log | filter-logs", "Show errors as they happen, with their stack traces"],
    ["filter-logs -l warn --since 1h -o pretty app.log", "Read the last hour's warnings and worse"],
    ["filter-logs -w 'status>=500 and duration>1s' access.log", "Find slow failures"],
    ["filter-logs -e timeout -C 2 --merge api.log db.log.gz", "Search two logs in order of time"],
    ["filter-logs --related request_id app.log", "Show the whole request of each error"],
    ["filter-logs --unit shop --since today", "Read a unit's errors from the journal"],
    [
      "filter-logs --cursor c --pipe-to send-alert app.log",
      "Send the errors since the last run, for a timer",
    ],
  ],
  sections: {
    Layouts: [
      "A layout of your own describes a log that is not understood. Put it under layouts: in the config " +
        "file, or in a YAML file in /etc/pipewright/layouts or ~/.config/pipewright/layouts. Its line: is " +
        "text with fields in braces, such as '<{level}> {host} {time} :: {message}'.",
    ],
    Queries: [
      "--where compares fields with =, !=, <, <=, >, >=, ~ and !~ (a regex), in (a, b) and " +
        "exists(field), joined by and, or, not and brackets. Put quotes around a value that has spaces.",
      "Numbers, durations (1.5s), times and levels compare as such. A comparison with a missing " +
        "field is false. A dotted name finds a nested key or a literal one. time, level, message, " +
        "duration and stack mean the same in every format.",
    ],
  },
  exitStatuses: {
    0: "A record was selected, or --allow-empty was given",
    1: "No record was selected",
    2: "The usage or the config was wrong, some input could not be read or may be lost, or the command of --pipe-to failed",
  },
  table: layoutsTable,
  flags: {
    ...selectorFlags,
    ...group("Choosing among the matches", {
      maxCount: option(count, { short: "m", help: "Stop after N matches" }),
      lines: option(count, {
        short: "n",
        help: "Print only the last N matches, and with --follow all later ones",
      }),
      unique: option(text("FIELD"), { help: "Print only the first match for each value of FIELD" }),
      related: repeatedList(listOf("FIELDS", text("FIELD")), {
        help: "Also print the records that have a match's id, which is in any of these fields",
      }),
      afterContext: option(count, { short: "A", help: "Also print N records after each match" }),
      beforeContext: option(count, { short: "B", help: "Also print N records before each match" }),
      context: option(count, { short: "C", help: "Also print N records on each side of a match" }),
      merge: toggle({ help: "Interleave the files by time" }),
    }),
    ...group("Printing", {
      output: option(choice("FORMAT", OUTPUTS), {
        short: "o",
        help: "raw (the bytes as read), json, logfmt, pretty or csv",
        default: "raw",
      }),
      fields: option(listOf("FIELDS", text("FIELD")), {
        help: "Print only these fields, such as time,message,user.id",
      }),
      hide: repeatedList(listOf("FIELDS", text("FIELD")), {
        help: "Leave these fields out, such as pid,req.headers",
      }),
      withFilename: toggle({ short: "H", help: "Print each record's file name" }),
      count: toggle({ short: "c", help: "Print only the total number of matches" }),
      quiet: toggle({ short: "q", help: "Print nothing, and stop at the first match" }),
      explain: toggle({
        help: "Show which layout reads the first line of each kind, and what it finds there",
        scope: "command line",
      }),
      allowEmpty: toggle({ help: "Exit with 0 even when nothing matches" }),
      pipeTo: pipeToFlag,
    }),
    ...inputFlags,
  },
});

export type FilterOptions = Options<typeof command.flags>;

/** Raw bytes have no columns to pick, so --fields or --hide alone prints logfmt. */
export function printsRaw({ output, fields, hide }: FilterOptions): boolean {
  return output === "raw" && !fields && hide.length === 0;
}

export function hasContext({ context, afterContext, beforeContext }: FilterOptions): boolean {
  return Boolean(context || afterContext || beforeContext);
}
