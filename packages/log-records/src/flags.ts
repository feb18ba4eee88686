// The flags of every command that reads logs.

import {
  choice,
  DURATION_UNITS,
  file,
  group,
  listOf,
  type Options,
  option,
  reject,
  repeated,
  sizeUpTo,
  text,
  toggle,
  type ValueType,
} from "@pipewright/cli-kit";
import { FORMAT_NAMES } from "./grammar/overrides.ts";
import { readingFlags } from "./input/flags.ts";
import { levelChoice } from "./query/level-choice.ts";
import { compilePattern } from "./query/regex.ts";
import { parseCondition } from "./query/syntax.ts";
import { parseZone } from "./time/zone.ts";

const LONGEST_KEY = 64;
const LARGEST_MAX_LINE = 256 * 1024 * 1024;

const key: ValueType<string> = {
  name: "KEY",
  parse: (name) =>
    name.length <= LONGEST_KEY && /^[^.]+(?:\.[^.]+){0,7}$/.test(name)
      ? name
      : reject(
          `"${name}" is not a key; give up to ${LONGEST_KEY} characters, like severity or log.level`,
        ),
};

const units = choice("UNIT", ["ns", "us", "ms", "s"]);
const durationUnit: ValueType<number> = {
  ...units,
  parse: (name) => DURATION_UNITS.get(units.parse(name)) ?? 1,
};

export const selectorFlags = group("Selecting records", {
  level: option(levelChoice("all"), {
    short: "l",
    help: "Keep this level or worse: trace, debug, info, warn, error, fatal; or all",
  }),
  only: repeated(listOf("LEVELS", levelChoice("unknown")), {
    help: "Keep exactly these levels, such as warn,unknown",
  }),
  where: repeated(
    { name: "EXPR", parse: parseCondition },
    {
      short: "w",
      help: "Keep records whose fields pass a test, such as 'status>=500 and duration>1s'",
    },
  ),
  grep: repeated(
    { name: "REGEX", parse: (pattern: string) => pattern },
    {
      short: "e",
      help: "Keep records in which any of their lines match",
    },
  ),
  fixedStrings: toggle({ short: "F", help: "Take --grep as plain text" }),
  ignoreCase: toggle({ short: "i", help: "Ignore letter case in --grep" }),
  since: option(text("TIME"), {
    help: "Keep records from this time on: 2026-05-01T12:00Z, 1h, today",
  }),
  until: option(text("TIME"), { help: "Keep records before this time" }),
  invertMatch: toggle({ short: "v", help: "Keep what the selectors would drop" }),
});

export const inputFlags = group("Reading", {
  follow: toggle({
    short: "f",
    help: "Keep reading files as they grow, through rotation and truncation",
  }),
  cursor: option(file, {
    help: "Read only the lines that are new since the last run, which FILE remembers",
  }),
  format: option(choice("FORMAT", FORMAT_NAMES), {
    help: "Recognise only json, logfmt, text, syslog, klog, logcat or access; plain makes each line a message",
    default: "auto",
  }),
  pattern: option(
    { name: "REGEX", parse: compilePattern },
    {
      help: "Read lines by a regex whose named groups are time, level, message and other fields",
    },
  ),
  inferLevels: toggle({
    help: "Make known trouble in syslog and the journal an error, where its line states no level",
    default: "true",
  }),
  levelKey: option(key, { help: "The key that holds the level" }),
  timeKey: option(key, { help: "The key that holds the time" }),
  messageKey: option(key, { help: "The key that holds the message" }),
  tz: option(
    { name: "ZONE", parse: parseZone },
    {
      help: "The zone of times that name none, such as Europe/Berlin or +02:00",
      default: "local",
    },
  ),
  dateOrder: readingFlags.dateOrder,
  durationUnit: option(durationUnit, {
    help: "The unit of durations that name none: ns, us, ms or s",
    default: "ms",
  }),
  encoding: readingFlags.encoding,
  maxLine: option(sizeUpTo(LARGEST_MAX_LINE), {
    help: "Skip lines longer than this, with a message and status 2",
    default: "64M",
  }),
});

export type SelectorOptions = Options<typeof selectorFlags>;
export type InputOptions = Options<typeof inputFlags>;
