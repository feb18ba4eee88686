import { parseDuration, reject } from "@pipewright/cli-kit";
import type { TimeResolver } from "./time-resolver.ts";
import { DAY_MS } from "./zone.ts";

const DAYS_BACK: Record<string, number> = { today: 0, yesterday: 1 };

/** A time that the user typed: absolute, or a duration before `now`. */
export function readMoment(text: string, clock: TimeResolver, now: number): number {
  const word = text.trim().toLowerCase();
  if (word === "now") return now;
  if (Object.hasOwn(DAYS_BACK, word)) {
    const today = Math.floor(clock.zone.toWallClock(now) / DAY_MS);
    return clock.zone.toInstant((today - (DAYS_BACK[word] ?? 0)) * DAY_MS);
  }
  const ago = parseDuration(word.replace(/^-| ago$/g, ""));
  if (ago !== undefined) return now - ago;
  return (
    clock.read(text.trim().replace(/^@/, ""), true) ??
    reject(
      `"${text}" is not a time; write it like 2026-05-01T12:00:00Z, "2026-05-01 12:00", 1h or today`,
    )
  );
}
