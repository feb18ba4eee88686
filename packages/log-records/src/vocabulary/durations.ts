import { DURATION_UNITS, parseDuration, toMilliseconds } from "@pipewright/cli-kit";
import { toText } from "../text/characters.ts";
import { type KeySet, keySet, type RankedKey, spellingsOf } from "./keys.ts";

export interface DurationKey extends RankedKey {
  /** Milliseconds in one unit of a bare number, where the key settles that. */
  readonly unitMs: number | undefined;
}

// In order of rank. Each name is also known in camel case, and with each of the suffixes.
const DURATION_NAMES: readonly (readonly [names: string, unit?: string])[] = [
  ["duration dur"],
  ["event.duration", "ns"],
  ["elapsed elapsed_time latency took response_time time_taken exec_time execution_time"],
  ["request_time rt", "s"],
  [
    "request_duration processing_time httpRequest.latency res.responseTime http.response.responseTime",
  ],
  ["upstream_response_time", "s"],
];
const UNIT_SUFFIXES = "ns nanos us micros ms msec millis milliseconds s sec secs seconds".split(
  " ",
);

let known: KeySet<DurationKey> | undefined;

/** Built on first use: there are hundreds, and most runs never ask for a duration. */
export function durationKeys(): KeySet<DurationKey> {
  if (known) return known;
  const keys = new Map<string, DurationKey>();
  const add = (name: string, rank: number, unit = ""): void => {
    const camel = name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
    const pascal = camel.charAt(0).toUpperCase() + camel.slice(1);
    const key = { rank, unitMs: DURATION_UNITS.get(unit) };
    for (const spelling of [...spellingsOf(name), camel, pascal]) keys.set(spelling, key);
  };
  DURATION_NAMES.forEach(([names, unit], rank) => {
    for (const name of names.split(" ")) {
      add(name, rank, unit);
      if (!name.includes("."))
        for (const suffix of UNIT_SUFFIXES) add(`${name}_${suffix}`, rank, suffix);
    }
  });
  known = keySet(keys);
  return known;
}

/** Whether the word after `key=2` is its unit. */
export function isDurationWithUnit(key: string, unitBytes: string): boolean {
  return DURATION_UNITS.has(toText(unitBytes)) && durationKeys().keys.has(key);
}

/** What the index of a unit stands for, in milliseconds. The first is for a number that has none. */
export const UNITS: readonly (number | undefined)[] = [
  undefined,
  ...new Set(DURATION_UNITS.values()),
];

/** The unit that any field's name gives to its numbers, as in `wait_us` or `queueSeconds`. */
export function unitOfKey(key: string): number | undefined {
  const suffix = /(?:[_.-]([a-z]+)|[a-z]([A-Z][a-z]*))$/.exec(key);
  const unit = (suffix?.[1] ?? suffix?.[2] ?? "").toLowerCase();
  const fromSuffix = UNIT_SUFFIXES.includes(unit) ? DURATION_UNITS.get(unit) : undefined;
  return durationKeys().keys.get(key)?.unitMs ?? fromSuffix;
}

const BARE_NUMBER = /^-?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const STOPWATCH = /^(\d+):(\d\d):(\d\d(?:\.\d+)?)$/;

/** A field's value in milliseconds: `20ms`, `1m3s`, `00:00:01.5`, or a number of `unitMs`. */
export function readDuration(text: string, unitMs: number): number | undefined {
  if (BARE_NUMBER.test(text)) {
    const milliseconds = toMilliseconds(Number(text), unitMs);
    return Number.isFinite(milliseconds) ? milliseconds : undefined;
  }
  return parseDuration(text.replace(STOPWATCH, "$1h$2m$3s"));
}
