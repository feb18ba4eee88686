import { describeError, reject, type ValueType } from "@pipewright/cli-kit";
import { Cron, CronPattern } from "croner";

export interface Schedule {
  readonly text: string;
  readonly pattern: CronPattern;
  /** In the local time zone. */
  nextAfter(time: Date): Date | undefined;
}

// As in Vixie cron, "30 2,14 * * *" is neither skipped nor doubled when the clocks change.
const CRON_OPTIONS = { mode: "5-or-6-parts", fixedTimeRule: "no-wildcard" } as const;

function parse(given: string): Schedule {
  const text = given.trim();
  const refuse = (cause: string): never =>
    reject(`"${text}" is not a schedule: ${cause}; write it like "30 2 * * mon-fri" or @daily`);
  // croner would take a date for a schedule of one run.
  if (text.includes(":")) refuse("cron has no colons");
  if (text.toLowerCase() === "@reboot") refuse("@reboot is not a time");
  if (!text.startsWith("@") && ![5, 6].includes(text.split(/\s+/).length))
    refuse("it needs minute, hour, day, month and weekday");

  let pattern: CronPattern;
  try {
    pattern = new CronPattern(text, undefined, CRON_OPTIONS);
  } catch (error) {
    const cause = describeError(error).replace(/^CronPattern: |\.$/g, "");
    return refuse(text.startsWith("@") ? "that word is unknown" : cause);
  }
  if (pattern.lastWeekday || pattern.nearestWeekdays.some(Boolean))
    refuse("systemd has nothing like W");
  const cron = new Cron(text, CRON_OPTIONS);
  if (!cron.nextRun()) refuse("that day never comes");
  return { text, pattern, nextAfter: (time) => cron.nextRun(time) ?? undefined };
}

export const schedule: ValueType<Schedule> = { name: "CRON", parse };
