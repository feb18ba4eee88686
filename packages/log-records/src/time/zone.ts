import { reject } from "@pipewright/cli-kit";
import { ZONE_OFFSETS } from "../vocabulary/calendar.ts";

export const MINUTE_MS = 60_000;
export const DAY_MS = 86_400_000;
const QUARTER_HOUR_MS = 15 * MINUTE_MS;
const MOST_CACHED_OFFSETS = 100_000;

/** Converts between instants and wall-clock times, both as milliseconds since 1970. */
export class Zone {
  private readonly offsets = new Map<number, number>();

  /** `lookUp` gives the milliseconds east of UTC at an instant. */
  constructor(private readonly lookUp: (instant: number) => number) {}

  toWallClock(instant: number): number {
    return instant + this.offsetAt(instant);
  }

  /** An hour that comes twice in autumn is read as the first, as `Date` reads it. */
  toInstant(wallClock: number): number {
    const before = this.offsetAt(wallClock - DAY_MS);
    if (this.offsetAt(wallClock - before) === before) return wallClock - before;
    const after = this.offsetAt(wallClock + DAY_MS);
    return wallClock - (this.offsetAt(wallClock - after) === after ? after : before);
  }

  // Offsets change only on a quarter hour, and looking one up takes microseconds.
  private offsetAt(instant: number): number {
    const quarter = Math.floor(instant / QUARTER_HOUR_MS);
    let offset = this.offsets.get(quarter);
    if (offset === undefined) {
      if (this.offsets.size >= MOST_CACHED_OFFSETS) this.offsets.clear();
      offset = this.lookUp(quarter * QUARTER_HOUR_MS);
      this.offsets.set(quarter, offset);
    }
    return offset;
  }
}

export function localZone(): Zone {
  return new Zone((instant) => -new Date(instant).getTimezoneOffset() * MINUTE_MS);
}

/** `Z`, `+02:00`, `GMT-0500` or `CEST`, in milliseconds east of UTC. */
export function readOffset(text: string): number | undefined {
  const [, sign, hours, minutes = "0"] =
    /^(?:UTC|GMT)?([+-])([01]?\d)(?::?(\d\d))?(?::\d\d)?$/.exec(text) ?? [];
  const east = sign ? Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes)) : undefined;
  const offset = east ?? ZONE_OFFSETS.get(text.toUpperCase());
  return offset === undefined ? undefined : offset * MINUTE_MS;
}

/** Reads the value of --tz. */
export function parseZone(name: string): Zone {
  if (name.toLowerCase() === "local") return localZone();
  // CET, EET and WET are also the names of zones that have summer time.
  const fixed = /^[CEW]ET$/i.test(name) ? undefined : readOffset(name);
  if (fixed !== undefined) return new Zone(() => fixed);

  return (
    namedZone(name) ??
    reject(
      `unknown time zone "${name}"; use a name like Europe/Berlin, an offset like +02:00, or UTC`,
    )
  );
}

const namedZones = new Map<string, Zone | undefined>();
const MOST_NAMED_ZONES = 1000;

/** A zone of the IANA database, such as Europe/Berlin. */
export function namedZone(name: string): Zone | undefined {
  if (namedZones.has(name) || namedZones.size === MOST_NAMED_ZONES) return namedZones.get(name);
  let zone: Zone | undefined;
  try {
    const format = new Intl.DateTimeFormat("en-US", { timeZone: name, timeZoneName: "longOffset" });
    zone = new Zone((instant) => {
      const offset = format.formatToParts(instant).find(({ type }) => type === "timeZoneName");
      return readOffset(offset?.value ?? "") ?? 0;
    });
  } catch {
    // Intl has no other way to say that it does not know the name.
  }
  namedZones.set(name, zone);
  return zone;
}
