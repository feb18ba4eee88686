import { existsSync } from "node:fs";
import { describeError, reject, type ValueType } from "@pipewright/cli-kit";
import { Cron, CronPattern } from "croner";

export interface Schedule {
  readonly text: string;
  /** Undefined for @reboot. */
  readonly pattern: CronPattern | undefined;
  /** In the local time zone, unless one is named. */
  nextAfter(time: Date, zone: string | undefined): Date | undefined;
}

// As in Vixie cron, "30 2,14 * * *" is neither skipped nor doubled when the clocks change.
const CRON_OPTIONS = { mode: "5-or-6-parts", fixedTimeRule: "no-wildcard" } as const;

function parse(given: string): Schedule {
  const text = given.trim();
  const refuse = (cause: string): never =>
    reject(`"${text}" is not a schedule: ${cause}; write it like "30 2 * * mon-fri" or "@daily"`);
  if (text.toLowerCase() === "@reboot")
    return { text, pattern: undefined, nextAfter: () => undefined };
  // croner would take a date for a schedule of one run.
  if (text.includes(":")) refuse("cron has no colons");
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
  const nextAfter: Schedule["nextAfter"] = (time, timezone) =>
    new Cron(text, { ...CRON_OPTIONS, ...(timezone && { timezone }) }).nextRun(time) ?? undefined;
  if (!nextAfter(new Date(), undefined)) refuse("that day never comes");
  return { text, pattern, nextAfter };
}

export const schedule: ValueType<Schedule> = { name: "CRON", parse };

const ZONE_FOLDER = "/usr/share/zoneinfo";

/** Node also takes abbreviations that the system does not, and for it BST is Bangladesh's time. */
function isZoneAlias(name: string): boolean {
  return existsSync(`${ZONE_FOLDER}/${name}`) || /^[A-Z][A-Za-z]*(?:\/[A-Z][\w+-]*)+$/.test(name);
}

export const timeZone: ValueType<string> = {
  name: "ZONE",
  parse(name) {
    try {
      const known = new Intl.DateTimeFormat("en", { timeZone: name }).resolvedOptions().timeZone;
      // systemd knows no bare offset, and minds the letter case.
      if (/^[A-Za-z]/.test(name) && known.toLowerCase() === name.toLowerCase()) return known;
      if (isZoneAlias(name)) return name;
    } catch {}
    return reject(`unknown time zone "${name}"; write it like Europe/Berlin or UTC`);
  },
};
