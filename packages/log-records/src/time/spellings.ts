import { setOf } from "../matching/byte-set.ts";
import { Line } from "../matching/line.ts";
import type { Match } from "../matching/match.ts";
import type { FieldReader } from "../matching/nodes.ts";
import { BytePattern } from "../matching/pattern.ts";
import { WordTable } from "../matching/word-table.ts";
import { toBytes, toText } from "../text/characters.ts";
import { MONTHS, WEEKDAYS, ZONE_AREAS, ZONE_OFFSETS } from "../vocabulary/calendar.ts";

/** A time as it was written. What is absent is for the Clock to supply. */
export interface WrittenTime {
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
  /** Its first three digits. */
  readonly fraction?: string;
  readonly half?: string;
  readonly zone?: string;
  /** A zone that stands after the year. */
  readonly laterZone?: string;
  readonly epoch?: string;
}

function readerOf(words: () => Iterable<string>, ignoresCase: boolean): FieldReader {
  const list = (): [string, true][] => Array.from(words(), (word) => [toBytes(word), true]);
  const table = new WordTable(list, { letters: "A-Za-z", ignoresCase });
  return (line, at) => table.at(line, at)?.end ?? -1;
}

const READERS = {
  month: readerOf(() => MONTHS.keys(), true),
  weekday: readerOf(() => WEEKDAYS, true),
  zone: readerOf(() => ZONE_OFFSETS.keys(), false),
  area: readerOf(() => ZONE_AREAS, false),
};

const SPACE = "(?: |\xc2\xa0|\xe2\x80\xaf)";
const YEAR = "(?<year>\\d{4})";
const DAY = "(?<day>\\d\\d?)";
const NTH_DAY = `${DAY}(?:st|nd|rd|th|\\.(?= ))?`;
// Any word of this shape is taken, and judged by the Clock. So one template serves all months, and a
// month in a language that we do not know gives no time, where it would give a wrong one.
const SHORT_NAME = "[A-Z][a-z][a-z](?![A-Za-z\x80-\xff])";
const MONTH = `(?<month>${SHORT_NAME}|\\k<month>)\\.?`;
const WEEKDAY = `(?:${SHORT_NAME}|\\k<weekday>),? +`;
const FRACTION = "(?:(?:[.,]|:(?=\\d{1,3}(?![\\w:.-])))(?<fraction>\\d{1,3})\\d*)?";
const TAIL = `(?<tail>)(?:${SPACE}?(?<half>[AaPp][Mm])(?!\\w))?`;
const CLOCK = `(?<hours>\\d\\d?):(?:(?<minutes>\\d\\d?):(?<seconds>\\d\\d?)${FRACTION}|(?<minutes>\\d\\d))${TAIL}`;
const DOTTED_CLOCK = `(?<hours>\\d\\d)[.-](?<minutes>\\d\\d)[.-](?<seconds>\\d\\d)(?!\\d)${FRACTION}${TAIL}`;
const COMPACT_CLOCK = `(?<hours>[0-2]\\d)(?<minutes>[0-5]\\d)(?<seconds>[0-6]\\d)(?:(?<fraction>\\d{3})|${FRACTION})(?!\\d)(?<tail>)`;
const OFFSET = "[+-](?:0\\d|1[0-4])(?::?[0-5]\\d)?(?![\\d.])";
const ZONE_NAME = "\\k<zone>(?![\\w-])";
const NAMED = `(?:UTC|GMT)[+-]\\d\\d?(?::?[0-5]\\d)?(?!\\d)|${ZONE_NAME}|\\k<area>/[A-Z][\\w/+-]*`;
const ZONE = `(?: ?(?:(?<zone>${OFFSET})(?: ${ZONE_NAME})?|(?<zone>${NAMED}|z(?!\\w))))?`;
const THEN = `(?:::|[Tt_:;|@\\t-]|,? +(?:--? |at |[@|] )?|,|\\] ?\\[|${SPACE})`;
const TIME_OF_DAY = `${THEN}(?:${CLOCK}|${DOTTED_CLOCK})${ZONE}`;
/** The Chinese and Japanese signs for year, month and day. */
const [NIAN, YUE, RI] = ["\u5e74", "\u6708", "\u65e5"].map(toBytes);

const LATER_DATES = [
  `${YEAR}[-/.](?<month>\\d\\d)[-/.]${DAY}`,
  `${DAY}\\.(?<month>\\d\\d?)\\.${YEAR}`,
  "(?<first>\\d\\d?)[-/](?<second>\\d\\d?)[-/](?<third>\\d{4}|\\d\\d)",
  `${DAY}[-/ ]${MONTH}[-/ ]${YEAR}`,
  `(?:${WEEKDAY})?${MONTH} +${DAY},? ${YEAR}`,
];

// The first that matches is taken, so a longer spelling stands before one that is a part of it.
// The shape is looked at before the digits' values, so that all other numbers share one template.
const WITH_DIGIT = [
  // 2026-05-01T12:00:00.250Z, 2026/05/01 12:00:00, 2026-05-01
  `${YEAR}[-/._](?<month>\\d\\d?)[-/._]${DAY}(?:${TIME_OF_DAY}|(?![\\d.]))`,
  // 01/May/2026:12:00:00 +0200, 01-May-26 12:00:00, 01 May 12:00:00, 01May2026 12:00:00
  `${NTH_DAY}[-/ ]?${MONTH}(?:[-/ ]?(?<year>\\d{4}|\\d\\d(?= )))?${TIME_OF_DAY}`,
  // 2026-May-01 12:00:00
  `${YEAR}[-/ ]${MONTH}[-/ ] ?${DAY}${TIME_OF_DAY}`,
  `${YEAR}${NIAN}(?<month>\\d\\d?)${YUE}${DAY}${RI} ?${CLOCK}${ZONE}`,
  // 2026:05:01 12:00:00
  `${YEAR}:(?<month>\\d\\d):${DAY}[ -]${CLOCK}${ZONE}`,
  // 01.05.2026 12:00:00
  `${DAY}\\.(?<month>\\d\\d?)\\.(?<year>\\d{4}|\\d\\d)${THEN}${CLOCK}${ZONE}`,
  // 05/01/2026 12:00:00, 26/05/01 12:00:00
  `(?<first>\\d\\d?)[-/](?<second>\\d\\d?)[-/](?<third>\\d{4}|\\d\\d)${THEN}${CLOCK}${ZONE}`,
  // 20260501T120000Z, 260501 120000, 20260501-12:00:00
  `(?=\\d{6})(?<year>\\d\\d|[12][09]\\d\\d)(?<month>[01]\\d)(?<day>[0-3]\\d)(?:[T_:-]| +)(?:${CLOCK}|${COMPACT_CLOCK})${ZONE}`,
  // 20260501120000
  `(?=\\d{14})(?<year>20\\d\\d)(?<month>[01]\\d)(?<day>[0-3]\\d)${COMPACT_CLOCK}${ZONE}`,
  // logcat's 05-01 12:00:00.123 and klog's 0501 12:00:00.000001
  `(?=\\d\\d[-/.]?\\d\\d[ |/]\\d\\d?:)(?<month>[01]\\d)[-/.]?(?<day>[0-3]\\d)[ |/]${CLOCK}${ZONE}`,
  "(?=\\d{10})(?<epoch>1\\d{9}(?:\\d{3}(?:\\d{3}(?:\\d{3})?)?)?(?:\\.\\d+)?)(?![\\w-])",
  // 12:00:00, 12:00:00 2026-05-01, 12:00:00.250 UTC Fri May 1 2026
  `${CLOCK}${ZONE}(?:,? (?:- |on )?(?:${LATER_DATES.join("|")})(?![\\w:.-]))?`,
];
const WITH_MONTH = [
  // May  1 12:00:00, May 01 12:00:00 UTC 2026, May 01 12:00:00 2026 CET
  `${MONTH}[- ] ?${NTH_DAY}${THEN}${CLOCK}${ZONE}(?: (?<year>[12][09]\\d\\d)(?![\\w.-])(?: (?<laterZone>${OFFSET}|${NAMED}))?)?`,
  // May 1, 2026 12:00:00 PM, May-01-26 12:00:00
  `${MONTH}[-/ ] ?${NTH_DAY}(?:,?[-/ ]${YEAR}|[-/](?<year>\\d\\d))${THEN}${CLOCK}${ZONE}`,
];

const DIGIT = setOf("0-9");
const LETTER = setOf("A-Za-z");
const AT_DIGIT = new BytePattern(WITH_DIGIT.join("|"), READERS);
const AT_LETTER = new BytePattern(
  [
    ...WITH_MONTH,
    `(?=[A-Z][A-Z])(?<zone>\\k<zone>) ${WITH_MONTH[0]}`,
    `${WEEKDAY}(?:${[...WITH_MONTH, ...WITH_DIGIT.slice(0, 2)].join("|")})`,
  ].join("|"),
  READERS,
);

// Many layouts ask in turn about the same few places.
let lastLine: Line | undefined;
let lastMatches = new Map<number, Match | undefined>();

/** The time that starts at this position. Its captures are the parts of `Written`. */
export function matchTime(line: Line, at: number): Match | undefined {
  if (line !== lastLine) [lastLine, lastMatches] = [line, new Map()];
  const known = lastMatches.get(at);
  if (known || lastMatches.has(at)) return known;
  const pattern = line.has(at, DIGIT) ? AT_DIGIT : line.has(at, LETTER) ? AT_LETTER : undefined;
  const match = pattern?.match(line, at);
  lastMatches.set(at, match);
  return match;
}

export function hasDate(time: Match): boolean {
  return time.captures[0]?.name !== "hours" || (time.get("day") ?? time.get("first")) !== undefined;
}

/** The parts of the time at the start of `text`. */
export function readWritten(text: string): { written: WrittenTime; hasRest: boolean } | undefined {
  const bytes = toBytes(text.slice(0, 128).replaceAll("\u00a0", " "));
  const match = matchTime(Line.of(`${bytes}\n`), 0);
  if (!match) return undefined;
  const written: Record<string, string> = {};
  for (const capture of match.captures) written[capture.name] = toText(capture.read());
  return { written, hasRest: match.at < bytes.length };
}
