// The stretches of time that --bucket counts in: a fixed length from 1970 on, or a unit of the calendar.

import type { Zone } from "@pipewright/log-records";

const HOUR_MS = 3_600_000;
const DAY_MS = 24 * HOUR_MS;

/** Their usual lengths. A day is an hour shorter or longer when the clocks change. */
export const CALENDAR_UNITS = { hour: HOUR_MS, day: DAY_MS, week: 7 * DAY_MS };

export type CalendarUnit = keyof typeof CALENDAR_UNITS;
/** A number is a length in milliseconds. */
export type BucketSize = number | CalendarUnit;

/** Every zone's hours start on a quarter hour of UTC, so such slots serve any calendar. */
const CALENDAR_SLOT_MS = HOUR_MS / 4;
/** 1970 began on a Thursday, three days after a week's start. */
const SINCE_MONDAY_MS = 3 * DAY_MS;

export interface Periods {
  readonly usualMs: number;
  startOf(time: number): number;
  /** The start of the period after the one that starts here. */
  after(start: number): number;
}

export function isCalendarUnit(word: unknown): word is CalendarUnit {
  return typeof word === "string" && Object.hasOwn(CALENDAR_UNITS, word);
}

/** The width of the slots that a timeline needs for such buckets. */
export function slotWidthFor(size: BucketSize): number {
  return isCalendarUnit(size) ? CALENDAR_SLOT_MS : size;
}

export function fixedPeriods(widthMs: number, offsetMs = 0): Periods {
  return {
    usualMs: widthMs,
    startOf: (time) => Math.floor((time + offsetMs) / widthMs) * widthMs - offsetMs,
    after: (start) => start + widthMs,
  };
}

export function calendarPeriods(unit: CalendarUnit, zone: Zone): Periods {
  const usualMs = CALENDAR_UNITS[unit];
  const onTheWall = fixedPeriods(usualMs, unit === "week" ? SINCE_MONDAY_MS : 0);
  const startOf = (time: number): number => {
    const wallClock = zone.toWallClock(time);
    const start = onTheWall.startOf(wallClock);
    // The hour that comes twice in autumn is two periods.
    return unit === "hour" ? time - (wallClock - start) : zone.toInstant(start);
  };
  return { usualMs, startOf, after: (start) => startOf(start + 1.5 * usualMs) };
}
