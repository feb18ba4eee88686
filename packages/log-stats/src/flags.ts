import {
  choice,
  count,
  defineCommand,
  duration,
  file,
  group,
  listenFlag,
  listOf,
  type Options,
  option,
  pipeToFlag,
  reject,
  repeated,
  repeatedList,
  text,
  toggle,
  type ValueType,
} from "@pipewright/cli-kit";
import {
  inputFlags,
  layoutsTable,
  levelOfWord,
  parseCondition,
  selectorFlags,
} from "@pipewright/log-records";
import { type BucketSize, CALENDAR_UNITS, isCalendarUnit } from "./summary/periods.ts";
import { PATTERNS_OFF } from "./summary/settings.ts";

export const OUTPUTS = ["text", "json", "html", "csv", "prometheus", "summary"] as const;

const milliseconds: ValueType<number> = {
  ...duration,
  parse: (value) =>
    /^\s*\d{1,15}(?:\.\d+)?\s*$/.test(value) ? Number(value) : duration.parse(value),
};

function period(leastMs: number, mostDays: number): ValueType<number> {
  return {
    ...duration,
    parse(value) {
      const length = duration.parse(value);
      return Number.isInteger(length) && length >= leastMs && length <= mostDays * 86_400_000
        ? length
        : reject(
            `"${value}" is out of range; use whole milliseconds from ${leastMs}ms to ${mostDays}d`,
          );
    },
  };
}

const bucketSize: ValueType<BucketSize> = {
  ...duration,
  completion: Object.keys(CALENDAR_UNITS),
  parse(value) {
    const word = value.trim().toLowerCase();
    if (isCalendarUnit(word)) return word;
    return /\d/.test(word)
      ? period(1, 3660).parse(value)
      : reject(`"${value}" is no bucket; use hour, day, week, or a length such as 5m`);
  },
};

const minedLevel: ValueType<number> = {
  name: "LEVEL",
  completion: ["trace", "debug", "info", "warn", "error", "fatal", "all", "off"],
  parse(value) {
    const word = value.trim().toLowerCase();
    if (word === "all" || word === "off") return word === "all" ? 0 : PATTERNS_OFF;
    return (
      levelOfWord(word) ||
      reject(`unknown level "${value}"; use trace, debug, info, warn, error, fatal, all or off`)
    );
  },
};

const fields = listOf("FIELD", text("FIELD"));

export const command = defineCommand({
  name: "log-stats",
  summary: "report what is wrong in a log",
  operands: "[FILE...]",
  description: [
    "Reads each FILE, or standard input when there is none or FILE is -, and reports how many " +
      "errors there are, which ones, since when, what is slow, and what those records have in common.",
    "It reads what filter-logs reads and has the same selectors, but with none it counts every " +
      "record. Messages that differ only in their values are counted as one pattern.",
  ],
  examples: [
    ["log-stats app.log", "See what is wrong"],
    ["log-stats --by path --bucket 5m --since 1h access.log", "See where and when"],
    ["log-stats --fail-if 'error_rate>0.01 or duration_ms.p99>2s' app.log", "Gate a deploy"],
    ["log-stats -f --every 10s --listen 9100 app.log", "Watch a live log, and serve its metrics"],
    [
      "log-stats -o summary old.log >before; log-stats --baseline before new.log",
      "Find what is new",
    ],
    ["cat *.summary | log-stats --combine -o html >report.html", "Merge the work of several jobs"],
  ],
  sections: {
    Gates: [
      "--fail-if takes the language of --where, over the fields that -o json shows: records, " +
        "levels.error, error_rate, duration_ms.p99, slow.count, last, trend, anomalies, " +
        "values.FIELD.max, baseline.new_patterns, patterns.0.count and so on. A comparison with a " +
        "null is false. A field that the report cannot have is an error.",
    ],
  },
  exitStatuses: {
    0: "The report was printed",
    1: "And --fail-if was true",
    2: "The usage or the config was wrong, or some input could not be read",
  },
  table: layoutsTable,
  flags: {
    ...group("The report", {
      output: option(choice("FORMAT", OUTPUTS), {
        short: "o",
        help: "text, json, html, csv (the groups or buckets), prometheus, or summary for --combine and --baseline",
        default: "text",
      }),
      top: option(count, { help: "How many patterns to show, and groups in text", default: "10" }),
      patterns: option(minedLevel, {
        help: "Find the patterns of this level and worse; or all, or off",
        default: "error",
        negated: "off",
      }),
      by: repeatedList(fields, { help: "Also give the figures for each value of FIELD" }),
      value: repeatedList(fields, { help: "Also give the sum, mean and percentiles of FIELD" }),
      bucket: option(bucketSize, {
        help: "Also count by this length, or by the local hour, day or week, and find gaps, anomalies and the trend",
      }),
      fill: option(choice("METHOD", ["linear", "previous"]), {
        help: "Give the buckets between readings a mean for each --value: linear or previous",
      }),
      threshold: option(milliseconds, {
        help: "Durations over this, or over this many milliseconds, are slow",
        default: "1000",
      }),
      baseline: option(file, {
        help: "Compare with the summary in FILE, and mark the new patterns",
      }),
      label: toggle({ help: "Print each record's pattern, one a line, in place of the report" }),
    }),
    ...group("In pipelines", {
      failIf: repeated(
        {
          name: "EXPR",
          parse: (source: string) => ({ source, condition: parseCondition(source) }),
        },
        { help: "Exit with 1 if this is true of the report, such as 'error_rate>0.01'" },
      ),
      every: option(period(10, 24), { help: "Also report the running totals this often" }),
      listen: listenFlag,
      pipeTo: pipeToFlag,
      combine: toggle({ help: "Read summaries, and report on all their records together" }),
    }),
    ...selectorFlags,
    ...inputFlags,
  },
});

export type StatsOptions = Options<typeof command.flags>;
