import { MONTHS, ZONE_OFFSETS } from "../vocabulary/calendar.ts";

/** A time as it was written. What is absent is for the Clock to supply. */
export interface Written {
  readonly year?: string;
  readonly month?: string;
  readonly day?: string;
  /** The numbers of a date whose order the spelling does not give, as in 01/02/2026. */
  readonly first?: string;
  readonly second?: string;
  readonly third?: string;
  readonly hours?: string;
  readonly minutes?: string;
  readonly seconds?: string;
  readonly fraction?: string;
  readonly half?: string;
  readonly zone?: string;
  readonly epoch?: string;
}

function anyCase(names: readonly string[]): string {
  return names
    .flatMap((name) => [name, name.toUpperCase(), name.charAt(0).toUpperCase() + name.slice(1)])
    .join("|");
}

const YEAR = "(?<year>\\d{4})";
const DAY = "(?<day>\\d\\d?)(?:st|nd|rd|th)?";
const MONTH_NAME = `(?<month>${anyCase([...MONTHS, "sept", ...MONTHS.map((name) => name.slice(0, 3))])})\\.?`;
const WEEKDAY = "(?:(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)[a-z]{0,6},? +)?";
const FRACTION = "(?:(?:[.,]|:(?=\\d{3}(?!\\d)))(?<fraction>\\d{1,12}))?";
const HALF = "(?:[ \\u202f]?(?<half>[AaPp][Mm])\\b)?";
const CLOCK = `(?<hours>\\d\\d?):(?<minutes>\\d\\d)(?::(?<seconds>\\d\\d?)${FRACTION})?${HALF}`;
const COMPACT_CLOCK = `(?<hours>\\d\\d):?(?<minutes>\\d\\d):?(?<seconds>\\d\\d)${FRACTION}`;
const ZONE_NAME = `(?:${[...ZONE_OFFSETS.keys()].join("|")})\\b`;
const OFFSET = "[+-](?:0\\d|1[0-4])(?::?[0-5]\\d)?(?![\\d.])";
const ZONE = `(?: ?(?<zone>(?:UTC|GMT)?${OFFSET}|${ZONE_NAME}|z\\b)(?: ${ZONE_NAME})?)?`;
const THEN = "(?:[Tt_:-]|,? +(?:- |at )?|\\t)";

// The first that matches is taken, so a longer spelling stands before one that is a part of it.
const SPELLINGS = [
  // 2026-05-01T12:00:00.250Z, 2026/05/01 12:00:00, 2026-05-01
  `${WEEKDAY}${YEAR}[-/.](?<month>\\d\\d?)[-/.](?<day>\\d\\d?)(?:${THEN}${CLOCK}${ZONE}|(?![\\d.]))`,
  // 01/May/2026:12:00:00 +0200, Fri, 01 May 2026 12:00:00 GMT, 01-May-26 12:00:00, 01 May 12:00:00
  `${WEEKDAY}${DAY}[-/ ]${MONTH_NAME}(?:[-/ ](?<year>\\d{4}|\\d\\d(?= )))?${THEN}${CLOCK}${ZONE}`,
  // May 1, 2026 12:00:00 PM
  `${WEEKDAY}${MONTH_NAME}[-/ ] ?${DAY},?[-/ ]${YEAR}${THEN}${CLOCK}${ZONE}`,
  // May  1 12:00:00, Fri May 01 12:00:00 UTC 2026
  `${WEEKDAY}${MONTH_NAME}[- ] ?${DAY}${THEN}${CLOCK}${ZONE}(?: (?<year>(?:19|20)\\d\\d)(?![\\w.-]))?`,
  // 2026-May-01 12:00:00
  `${YEAR}[-/ ]${MONTH_NAME}[-/ ]${DAY}${THEN}${CLOCK}${ZONE}`,
  // 01.05.2026 12:00:00
  `${DAY}\\.(?<month>\\d\\d?)\\.(?<year>\\d{4}|\\d\\d)${THEN}${CLOCK}${ZONE}`,
  // 05/01/2026 12:00:00, 26/05/01 12:00:00
  `(?<first>\\d\\d?)[-/](?<second>\\d\\d?)[-/](?<third>\\d{4}|\\d\\d)${THEN}${CLOCK}${ZONE}`,
  // 20260501T120000Z, 260501 120000
  `(?<year>(?:19|20)?\\d\\d)(?<month>[01]\\d)(?<day>[0-3]\\d)[T_ -]${COMPACT_CLOCK}${ZONE}`,
  // logcat's 05-01 12:00:00.123 and klog's 0501 12:00:00.000001
  `(?<month>0\\d|1[0-2])[-/.]?(?<day>[0-3]\\d)[ |]${CLOCK}${ZONE}`,
  "(?<epoch>1\\d{9}(?:\\d{3}){0,3}(?:\\.\\d+)?)(?![\\w-])",
  `${CLOCK}${ZONE}`,
];

const compiled: RegExp[] = [];

function match(text: string, position: number): RegExpExecArray | undefined {
  if (!/[\dADFJMNOSTWadfjmnos]/.test(text[position] ?? "")) return undefined;
  for (let index = 0; index < SPELLINGS.length; index++) {
    // Compiled as they are reached: most logs never get past the first.
    const spelling = compiled[index] ?? new RegExp(SPELLINGS[index] ?? "", "y");
    compiled[index] = spelling;
    spelling.lastIndex = position;
    const found = spelling.exec(text);
    if (found) return found;
  }
  return undefined;
}

/** The text of the time that starts at `position`. */
export function matchTime(text: string, position: number): string | undefined {
  return match(text, position)?.[0];
}

/** The parts of the time at the start of `text`, and what is left after it. */
export function readWritten(text: string): { written: Written; rest: string } | undefined {
  const found = match(text, 0);
  return found && { written: found.groups as Written, rest: text.slice(found[0].length) };
}
