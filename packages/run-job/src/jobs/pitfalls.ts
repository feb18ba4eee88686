// Where a schedule is read otherwise by Vixie cron, or by a systemd timer.

import type { JobDefinition } from "./job.ts";

const WEEK_MS = 7 * 86_400_000;
const WEEKS_AHEAD = 5 * 52;
const MINUTE_MS = 60_000;

/** Vixie cron wants both days to match where either field starts with a star. */
export function vixieWarning({ name, schedule }: JobDefinition): string | undefined {
  const { pattern, text = "" } = schedule ?? {};
  const [day = "", , weekday = ""] = text.split(/\s+/).slice(-3);
  if (!pattern || pattern.starDOM || pattern.starDOW || pattern.useAndLogic) return undefined;
  const starred = [day, weekday].find((field) => field.startsWith("*"));
  const range = starred?.replace("*", starred === day ? "1-31" : "0-6");
  return (
    starred &&
    `${name} runs when either the day or the weekday matches, where Vixie cron wants both; write +${weekday} for both, or ${range} for either`
  );
}

/** A timer does not fire at a time that the clocks jump over. */
export function skippedNightWarning({ name, schedule, zone }: JobDefinition): string | undefined {
  if (!schedule?.pattern || schedule.pattern.hour.every(Boolean)) return undefined;
  for (const [from, to] of clockJumps(zone)) {
    // In UTC, a schedule gives the times on the wall, whether they exist or not.
    const due = schedule.nextAfter(new Date(from - 1000), "UTC");
    if (due && due.getTime() < to)
      return `the timer of ${name} will skip ${due.toISOString().slice(0, 16).replace("T", " ")}, when the clocks go forward; pick another hour, or give the job tz: UTC`;
  }
  return undefined;
}

/** The spans of wall time that will be left out, each as if it were UTC. */
function* clockJumps(timeZone: string | undefined): Generator<[from: number, to: number]> {
  // Sweden writes a time as ISO 8601 does.
  const format = new Intl.DateTimeFormat("sv", {
    timeZone,
    dateStyle: "short",
    timeStyle: "medium",
  });
  const offsetAt = (minute: number): number =>
    Date.parse(`${format.format(minute * MINUTE_MS)}Z`) - minute * MINUTE_MS;
  const step = WEEK_MS / MINUTE_MS;
  for (
    let week = 0, start = Math.floor(Date.now() / MINUTE_MS);
    week < WEEKS_AHEAD;
    week++, start += step
  ) {
    const [before, after] = [offsetAt(start), offsetAt(start + step)];
    if (!(after > before)) continue;
    let [low, high] = [start, start + step];
    while (high - low > 1) {
      const middle = Math.floor((low + high) / 2);
      if (offsetAt(middle) === before) low = middle;
      else high = middle;
    }
    yield [high * MINUTE_MS + before, high * MINUTE_MS + after];
  }
}
