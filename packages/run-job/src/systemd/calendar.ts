// Cron to systemd.time(7). Cron runs when the day of the month or the weekday matches, and systemd
// only when both do. But a timer fires on any of its OnCalendar lines, so each side gets its own.

import type { CronPattern } from "croner";

const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
/** croner has a bit for the first to the fifth such weekday of a month, and one for the last. */
const ANY_WEEK = 63;
const LAST_WEEK = 32;

/** Days of the month. With `~` they count from its end, where 1 is the last. */
interface Days {
  readonly from: "-" | "~";
  readonly numbers: readonly number[];
}

const range = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, index) => first + index);
const EVERY_DAY: Days = { from: "-", numbers: range(1, 31) };

/** Undefined for the few patterns that systemd cannot express. */
export function toCalendars(pattern: CronPattern): string[] | undefined {
  const monthDays: Days[] = [{ from: "-", numbers: chosen(pattern.day, 1) }];
  if (pattern.lastDayOfMonth) monthDays.push({ from: "~", numbers: [1] });
  const weekdays = weekdayRules(pattern.dayOfWeek);

  let rules: (readonly [weekdays: string, days: Days])[];
  if (pattern.starDOM) rules = weekdays;
  else if (pattern.starDOW) rules = monthDays.map((days) => ["", days]);
  else if (!pattern.useAndLogic)
    rules = [...monthDays.map((days) => ["", days] as const), ...weekdays];
  else if (weekdays.some(([, days]) => days !== EVERY_DAY)) return undefined;
  else rules = weekdays.flatMap(([names]) => monthDays.map((days) => [names, days] as const));

  const month = spell(chosen(pattern.month, 1), 12);
  const time = [pattern.hour, pattern.minute, pattern.second].map((bits) =>
    spell(chosen(bits, 0), bits.length),
  );
  return rules
    .filter(([, days]) => days.numbers.length > 0)
    .map(([names, days]) =>
      `${names} *-${month}${days.from}${spell(days.numbers, 31)} ${time.join(":")}`.trim(),
    );
}

function weekdayRules(weeksByDay: readonly number[]): [string, Days][] {
  const always = WEEKDAYS.filter((_, day) => weeksByDay[day] === ANY_WEEK);
  const rules: [string, Days][] = [];
  if (always.length > 0)
    rules.push([always.length === WEEKDAYS.length ? "" : always.join(","), EVERY_DAY]);
  for (const [day, name] of WEEKDAYS.entries()) {
    const weeks = weeksByDay[day] ?? 0;
    if (weeks === ANY_WEEK) continue;
    const numbers = EVERY_DAY.numbers.filter((date) => weeks & (1 << Math.floor((date - 1) / 7)));
    if (numbers.length > 0) rules.push([name, { from: "-", numbers }]);
    if (weeks & LAST_WEEK) rules.push([name, { from: "~", numbers: range(1, 7) }]);
  }
  return rules;
}

function chosen(bits: readonly number[], first: number): number[] {
  return bits.flatMap((bit, index) => (bit ? [first + index] : []));
}

/** `01..05,09` */
function spell(numbers: readonly number[], all: number): string {
  if (numbers.length === all) return "*";
  const two = (number: number): string => String(number).padStart(2, "0");
  const starts = numbers.filter((number) => !numbers.includes(number - 1));
  const ends = numbers.filter((number) => !numbers.includes(number + 1));
  return starts
    .map((start, index) =>
      ends[index] === start ? two(start) : `${two(start)}..${two(ends[index] ?? 0)}`,
    )
    .join(",");
}
