import { MONTHS } from "../vocabulary/calendar.ts";
import { readWritten, type WrittenTime } from "./spellings.ts";
import { DAY_MS, MINUTE_MS, namedZone, readOffset, type Zone } from "./zone.ts";

export const DATE_ORDERS = ["mdy", "dmy", "ymd"] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

export interface TimeOptions {
  /** For times that name no zone. */
  readonly zone: Zone;
  readonly dateOrder?: DateOrder | undefined;
  /** When the log was last written. A missing year or date is the latest that is not after this. */
  readonly writtenAt: () => number;
  /** Called for a date such as 01/02/2026, which is then read in the given order. */
  readonly onAmbiguousDate: (date: string, order: DateOrder) => void;
}

type CalendarDate = readonly [year: number, month: number, day: number];

// How far a log's clock may be ahead of ours, by its zone or by drift.
const YEAR_SLACK_MS = 2 * DAY_MS;
const DAY_SLACK_MS = DAY_MS / 24;
const LONGEST_LEAP_GAP = 8;
const NUMBER = /^\d+(?:\.\d+)?(?:[eE]\+?\d+)?$/;

/** Turns the times of one input into milliseconds since 1970. */
export class TimeResolver {
  /** Shown by an earlier date that could be read in one way only. */
  private learnedOrder: DateOrder | undefined;

  constructor(private readonly options: TimeOptions) {}

  get zone(): Zone {
    return this.options.zone;
  }

  /** A time is read the same way for as long as this stays the same, to within a minute's slack. */
  get assumptions(): string {
    return `${this.learnedOrder} ${Math.floor(this.options.writtenAt() / MINUTE_MS)}`;
  }

  /** Reads the time at the start of `text`. With `whole`, nothing may follow it. */
  read(text: string, whole = false): number | undefined {
    const { written, hasRest } = readWritten(text) ?? {};
    if ((!written || hasRest) && NUMBER.test(text)) return readEpoch(Number(text));
    if (!written || (whole && hasRest)) return undefined;
    if (written.epoch) return readEpoch(epochNumber(written.epoch));

    const timeOfDay = readTimeOfDay(written);
    if (timeOfDay === undefined) return undefined;
    // All times of one quarter hour get the same year, day and offset, so one can stand for the rest.
    const minutes = (Number(written.minutes ?? 0) % 15) * MINUTE_MS;
    const sinceQuarter = minutes + secondsOf(written);
    const start = this.readStart(written, timeOfDay - sinceQuarter);
    return start === undefined ? undefined : start + sinceQuarter;
  }

  private readStart(written: WrittenTime, timeOfDay: number): number | undefined {
    const name = written.zone ?? written.laterZone;
    const offset = name ? readOffset(name) : undefined;
    const zone = (name?.includes("/") && namedZone(name)) || this.options.zone;
    const instantOf = (midnight: number): number =>
      offset === undefined ? zone.toInstant(midnight + timeOfDay) : midnight + timeOfDay - offset;

    if (!written.month && !written.first) return this.latestDay(instantOf);
    if (!written.year && !written.first) return this.latestYear(written, instantOf);
    const date = written.first
      ? this.resolveDateOrder(written)
      : dateOf(written, fullYear(written.year));
    const midnight = date && midnightOf(date);
    return midnight === undefined ? undefined : instantOf(midnight);
  }

  private latestYear(
    written: WrittenTime,
    instantOf: (midnight: number) => number,
  ): number | undefined {
    const latest = this.options.writtenAt() + YEAR_SLACK_MS;
    const thisYear = new Date(latest).getUTCFullYear();
    for (let year = thisYear; year >= thisYear - LONGEST_LEAP_GAP; year--) {
      const midnight = midnightOf(dateOf(written, year));
      if (midnight !== undefined && instantOf(midnight) <= latest) return instantOf(midnight);
    }
    return undefined;
  }

  private latestDay(instantOf: (midnight: number) => number): number {
    const latest = this.options.writtenAt() + DAY_SLACK_MS;
    let midnight = (Math.floor(latest / DAY_MS) + 1) * DAY_MS;
    while (instantOf(midnight) > latest) midnight -= DAY_MS;
    return instantOf(midnight);
  }

  private resolveDateOrder({
    first = "",
    second = "",
    third = "",
  }: WrittenTime): CalendarDate | undefined {
    const readings: Record<DateOrder, CalendarDate> = {
      mdy: [fullYear(third), Number(first), Number(second)],
      dmy: [fullYear(third), Number(second), Number(first)],
      ymd: [fullYear(first), Number(second), Number(third)],
    };
    const likeliest: DateOrder[] =
      third.length === 4 || first.length === 1 ? ["mdy", "dmy"] : ["ymd", "mdy", "dmy"];
    const { dateOrder, writtenAt, onAmbiguousDate } = this.options;
    if (dateOrder && likeliest.includes(dateOrder)) return readings[dateOrder];

    const valid = likeliest.filter((order) => midnightOf(readings[order]) !== undefined);
    const past = valid.filter(
      (order) => (midnightOf(readings[order]) ?? 0) <= writtenAt() + YEAR_SLACK_MS,
    );
    const possible = past.length > 0 ? past : valid;
    if (valid.length === 1) this.learnedOrder = valid[0];
    if (this.learnedOrder && valid.includes(this.learnedOrder)) return readings[this.learnedOrder];

    const [order] = possible;
    if (!order) return undefined;
    const isAmbiguous = valid.some((other) => String(readings[other]) !== String(readings[order]));
    if (isAmbiguous) onAmbiguousDate(`${first}/${second}/${third}`, order);
    return readings[order];
  }
}

/** Seconds, milliseconds, microseconds or nanoseconds, told apart by size: 1973 to 5138. */
export function readEpoch(value: number): number | undefined {
  if (value < 1e8 || value >= 1e20) return undefined;
  const micros =
    value < 1e11 ? value * 1e6 : value < 1e14 ? value * 1e3 : value < 1e17 ? value : value / 1e3;
  return Math.floor(Math.round(micros) / 1e3);
}

/** As assembly/cells.ts works it out, to the last bit. */
function epochNumber(text: string): number {
  const [whole = "", fraction = ""] = text.split(".");
  const decimals = fraction.slice(0, 7);
  return Number(whole) + Number(decimals) / 10 ** decimals.length;
}

function secondsOf({ seconds = "0", fraction = "" }: WrittenTime): number {
  return 1000 * Number(seconds) + Number(fraction.padEnd(3, "0"));
}

function readTimeOfDay(written: WrittenTime): number | undefined {
  const { hours = "0", minutes = "0", seconds = "0", half } = written;
  const hour = half ? (Number(hours) % 12) + (/^p/i.test(half) ? 12 : 0) : Number(hours);
  if (hour > 24 || Number(minutes) > 59 || Number(seconds) > 60) return undefined;
  return (hour * 60 + Number(minutes)) * MINUTE_MS + secondsOf(written);
}

function fullYear(digits = ""): number {
  const year = Number(digits);
  return digits.length === 4 ? year : year + (year < 70 ? 2000 : 1900);
}

function dateOf({ month = "", day }: WrittenTime, year: number): CalendarDate {
  return [year, Number(month) || (MONTHS.get(month.toLowerCase()) ?? 0), Number(day)];
}

function midnightOf([year, month, day]: CalendarDate): number | undefined {
  // Year 1 is how Go and .NET write "no time", and Date.UTC would read it as 1901.
  if (year < 1000 || month < 1 || month > 12 || day < 1) return undefined;
  const midnight = Date.UTC(year, month - 1, day);
  return day <= 28 || midnight < Date.UTC(year, month, 1) ? midnight : undefined;
}
