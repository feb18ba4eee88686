// The flags of every command that reads logs.

import {
  choice,
  DURATION_UNITS,
  group,
  type Options,
  option,
  reject,
  sizeUpTo,
  toggle,
  type ValueType,
} from "@pipewright/cli-kit";
import { sourceFlags } from "@pipewright/sources";
import { FORMAT_NAMES } from "../grammar/overrides.ts";
import { compilePattern } from "../query/regex.ts";
import { DATE_ORDERS } from "../time/time-resolver.ts";
import { parseZone } from "../time/zone.ts";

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

export const inputFlags = group("Reading", {
  ...sourceFlags,
  sorted: toggle({
    help: "Times only rise, so --since and --until may search a file and not read all of it",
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
    help: "Make known trouble in syslog and the journal an error; --no-infer-levels turns this off",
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
  dateOrder: option(choice("ORDER", DATE_ORDERS), {
    help: "How to read a date like 01/02/26: mdy, dmy or ymd",
  }),
  durationUnit: option(durationUnit, {
    help: "The unit of durations that name none: ns, us, ms or s",
    default: "ms",
  }),
  redact: toggle({
    help: "Mask passwords, tokens and private keys, for output that is to be shared",
  }),
  maxLine: option(sizeUpTo(LARGEST_MAX_LINE), {
    help: "Skip lines longer than this, with a message and status 2",
    default: "64M",
  }),
});

export type InputOptions = Options<typeof inputFlags>;
