// What each type of time drops from a value in silence, and the spellings from which it drops nothing.

import type { Column } from "../database/table.ts";

type Loss = readonly [what: string, sign: RegExp];

interface TimeType {
  readonly losses: readonly Loss[];
  /** The source of a regex. It has no character of `banned`, and matches a value in one way only. */
  lossless(banned: string, fraction: string): string;
}

const OFFSET: Loss = [
  "the offset",
  /(?::\d\d|T\d{4})(?:\.\d+)? *(?:[ap]m *)?(?:[-+]\d|(?:z|utc|[a-z]{2,4}t)\b|[a-z]+\/)/i,
];
const OFFSET_FROM_UTC: Loss = ["the offset", /:\d\d(?:\.\d+)? *[-+][0:]*[1-9]/];
const TIME_OF_DAY: Loss = ["the time of day", /(?:[ "](?=\d\d?:)|\dT)[0:.]*[1-9]/];
const DAY: Loss = ["the date", /\d-\d\d-\d|\d\/\d/];

const DATE: TimeType = {
  losses: [TIME_OF_DAY, OFFSET_FROM_UTC],
  lossless: (banned) => `[^${banned}:T]*(?:(?:T00|(?<= 00)):00(?::00(?:\\.0+)?)?Z?)?`,
};
const TIMESTAMP: TimeType = {
  losses: [OFFSET],
  lossless: (banned, fraction) => `[^${banned}:T]*(?:(?:T\\d\\d)?:[\\d:]*${fraction}(?: [AP]M)?)?`,
};
const WITH_ZONE: TimeType = {
  losses: [],
  lossless: (banned, fraction) =>
    `[^${banned}:]*(?::[\\d:]*${fraction}(?:[^${banned}\\d:.][^${banned}]*)?)?`,
};

const OF_ITEMS: Record<string, TimeType> = {
  date: DATE,
  daterange: DATE,
  timestamp: TIMESTAMP,
  tsrange: TIMESTAMP,
  timestamptz: WITH_ZONE,
  tstzrange: WITH_ZONE,
  time: { losses: [DAY, OFFSET], lossless: (_, fraction) => `[\\d:]+${fraction}(?: [AP]M)?` },
  timetz: { losses: [DAY], lossless: (_, fraction) => `[\\d:]+${fraction}(?:[-+Z][\\d:]*)?` },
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
