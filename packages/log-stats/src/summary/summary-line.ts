// The stored form of a summary. docs/formats.md describes it.

import { parseJsonObject, reject } from "@pipewright/cli-kit";
import { LEVEL_NAMES } from "@pipewright/log-records";
import { unpackedSketch } from "../values/distribution.ts";
import { countPacked } from "../values/sketch.ts";
import { type CalendarUnit, isCalendarUnit } from "./periods.ts";
import { PATTERNS_OFF, patternsName, type SummarySettings } from "./settings.ts";
import type { StoredSummary, Summary } from "./summary.ts";

const FORMAT = "log-stats summary";
const VERSION = 2;
const PATTERN_CHOICES = Array.from({ length: PATTERNS_OFF + 1 }, (_, level) => patternsName(level));
/** The range of a Date. */
const FURTHEST_TIME = 8.64e15;

interface StoredLine extends StoredSummary {
  readonly format: string;
  readonly version: number;
  readonly threshold_ms: number;
  readonly patterns: string;
  readonly by: readonly string[];
  readonly bucket_ms: number | null;
  readonly calendar?: CalendarUnit;
}

export function summaryLine(summary: Summary): StoredLine {
  const { threshold, patterns, by, bucket } = summary.settings;
  return {
    format: FORMAT,
    version: VERSION,
    threshold_ms: threshold,
    patterns: patternsName(patterns),
    by,
    ...(isCalendarUnit(bucket)
      ? { bucket_ms: null, calendar: bucket }
      : { bucket_ms: bucket ?? null }),
    ...summary.store(),
  };
}

export function readSummary(text: string): { settings: SummarySettings; stored: StoredSummary } {
  const line = parseJsonObject(text) as StoredLine | undefined;
  if (text.trim() === "{") reject("a summary must be on one line; pipe it through jq -c .");
  if (line?.format !== FORMAT)
    return reject(
      text.includes(`"${FORMAT}"`)
        ? "this summary is cut short or mixed with other output; give each job a file of its own"
        : "this is not a summary; make one with log-stats -o summary",
    );
  if (line.version > VERSION)
    reject(`this summary has format ${line.version}, from a newer pipewright; upgrade this one`);
  if (!isLine(line) || line.groups.kept.some(({ key }) => key.length !== line.by.length))
    reject("this summary is damaged; make it again with log-stats -o summary");
  const settings = {
    threshold: line.threshold_ms,
    patterns: PATTERN_CHOICES.indexOf(line.patterns),
    by: line.by,
    value: line.values.map(([field]) => field),
    bucket: line.calendar ?? line.bucket_ms ?? undefined,
  };
  return { settings, stored: line };
}

type Validator = (value: unknown) => boolean;

const number: Validator = Number.isFinite;
const count: Validator = (value) => Number.isSafeInteger(value) && Number(value) >= 0;
const size: Validator = (value) => number(value) && Number(value) >= 0;
const positive: Validator = (value) => count(value) && value !== 0;
const time: Validator = (value) => number(value) && Math.abs(Number(value)) <= FURTHEST_TIME;
const text: Validator = (value) => typeof value === "string";

function oneOf(choices: readonly unknown[]): Validator {
  return (value) => choices.includes(value);
}

function orNull(check: Validator): Validator {
  return (value) => value === null || check(value);
}

function list(check: Validator, least = 0): Validator {
  return (value) =>
    Array.isArray(value) && value.length >= least && value.every((item) => check(item));
}

/** For an array too, whose keys are its positions. */
function has(checks: Record<string, Validator> | Validator[]): Validator {
  const entries = Object.entries(checks);
  return (value) =>
    typeof value === "object" &&
    value !== null &&
    entries.every(([key, check]) => check((value as Record<string, unknown>)[key]));
}

const distribution = orNull(
  has({
    min: number,
    max: number,
    sum: number,
    squares: size,
    bins: list(has([number, positive]), 1),
  }),
);
const sketch: Validator = (value) =>
  text(value) && positive(countPacked(unpackedSketch(String(value))));
const details = list(
  orNull(has([list(orNull(has([number, number, number, size, sketch]))), list(count)])),
);
const levels = has(
  Object.fromEntries(
    LEVEL_NAMES.map((name) => [name, (value) => value === undefined || count(value)]),
  ),
);
const totals = { levels, duration_ms: distribution };
const span = { first: orNull(time), last: orNull(time) };
const shape = has({
  level: oneOf(LEVEL_NAMES),
  shape: text,
  count: positive,
  example: text,
  ...span,
});

const isLine = has({
  version: oneOf([1, VERSION]),
  threshold_ms: number,
  patterns: oneOf(PATTERN_CHOICES),
  by: list(text),
  bucket_ms: orNull(positive),
  calendar: (value) => value === undefined || isCalendarUnit(value),
  ...totals,
  ...span,
  slow: count,
  timeline: has({
    width_ms: positive,
    slots: list(has([time, positive, count])),
    details: (value) => value === undefined || details(value),
  }),
  shapes: has({ kept: list(shape), folded: levels }),
  groups: has({ kept: list(has({ key: list(orNull(text)), ...totals })), folded: has(totals) }),
  values: list(has([text, distribution])),
});
