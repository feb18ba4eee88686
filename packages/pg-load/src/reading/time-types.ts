// What each type of time drops from a value in silence, and the spellings from which it drops nothing.

import type { Column } from "../database/table.ts";

type Loss = readonly [what: string, sign: RegExp];

interface TimeType {
  readonly losses: readonly Loss[];
  /** The source of a regex. It has no character of `banned`, and matches a value in one way only. */
  lossless(banned: string, fraction: string): string;
}

/** Hours and minutes, with colons or without, and all that follows them. */
const CLOCK = "(?:\\d:\\d\\d|\\dT\\d{4}|(?:^|\\d )\\d{6})[\\d:.]*(?![\\d:.])";
/** What a zone may follow: a clock, or a date that has none. */
const BEFORE_ZONE = `(?:${CLOCK}(?: *[ap]m)?(?: \\d{4})?|^\\d{4}-\\d\\d-\\d\\d|[ /.]\\d{4}(?= )) *`;
/** Words that may stand there, and are no zone. */
const NO_ZONE =
  "[ap]m|bc|ad|at\\b|t ?\\d|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|mon|tue|wed|thu|fri|sat|sun";
const OFFSET: Loss = [
  "the offset",
  new RegExp(`${BEFORE_ZONE}(?:[-+]\\d|(?!${NO_ZONE})[a-z])`, "i"),
];
const OFFSET_FROM_UTC: Loss = [
  "the offset",
  new RegExp(`${BEFORE_ZONE}(?:(?:utc|gmt)?[-+][0:]*[1-9]|(?!${NO_ZONE}|z\\b|utc|gmt)[a-z])`, "i"),
];
/** A web server's log puts a colon between the year and the clock. */
const TIME_OF_DAY: Loss = [
  "the time of day",
  /(?:(?:[ "_]|\d{4}:)(?=\d\d?:|\d{6})|\dT)[0:.]*[1-9]/i,
];
const DAY: Loss = ["the date", /\d-\d\d-\d|\d\/\d/];
const PLAIN_DAY = "\\d{1,4}[-/.]\\w{1,3}[-/.]\\d{1,4}";
const PLAIN_CLOCK = "\\d\\d?:[\\d:]+";

const DATE: TimeType = {
  losses: [TIME_OF_DAY, OFFSET_FROM_UTC],
  lossless: () => `${PLAIN_DAY}(?:[ T]00:00(?::00(?:\\.0+)?)?Z?)?`,
};
const TIMESTAMP: TimeType = {
  losses: [OFFSET],
  lossless: (_, fraction) => `${PLAIN_DAY}(?:[ T]${PLAIN_CLOCK}${fraction}(?: [AP]M)?)?`,
};
const WITH_ZONE: TimeType = {
  losses: [],
  lossless: (banned, fraction) =>
    `[^${banned}:]*(?::[\\d:]*${fraction}(?:[^${banned}\\d:.][^${banned}]*)?)?`,
};

const OF_ITEMS: Record<string, TimeType> = {
  date: DATE,
  daterange: DATE,
  datemultirange: DATE,
  tsmultirange: TIMESTAMP,
  tstzmultirange: WITH_ZONE,
  timestamp: TIMESTAMP,
  tsrange: TIMESTAMP,
  timestamptz: WITH_ZONE,
  tstzrange: WITH_ZONE,
  time: {
    losses: [DAY, OFFSET],
    lossless: (_, fraction) => `${PLAIN_CLOCK}${fraction}(?: [AP]M)?`,
  },
  timetz: {
    losses: [DAY],
    lossless: (_, fraction) => `${PLAIN_CLOCK}${fraction}(?:[-+Z][\\d:]*)?`,
  },
};

/** The catalog's name for an array starts with _. */
const TYPES = new Map(
  Object.entries(OF_ITEMS).flatMap(([name, type]) =>
    [name, `_${name}`].map((each) => [each, type]),
  ),
);

export function timeTypeOf({ builtIn }: Column): TimeType | undefined {
  return TYPES.get(builtIn);
}

export function droppedFrom(value: string, { losses }: TimeType, places = 6): string | undefined {
  const fraction = /:\d\d\.(\d+)/.exec(value)?.[1] ?? "";
  return (
    losses.find(([, sign]) => sign.test(value))?.[0] ??
    (/[1-9]/.test(fraction.slice(places)) ? "part of the second" : undefined)
  );
}
