import { counted, formatDuration } from "@pipewright/cli-kit";
import type { Check } from "./check.ts";
import type { Probe } from "./probe.ts";

const DAY_MS = 86_400_000;

/** Why a record is news. */
type CheckEvent = "down" | "up" | "reminder" | "certificate";

/** All that outlasts a run. Times are in milliseconds since 1970. */
export interface StoredCheck {
  isUp: boolean;
  /** How many answers in a row have spoken against that, and when the first of them came. */
  streak: number;
  streakSince: number;
  downSince: number;
  /** When its outage was last brought up. */
  toldAt: number;
  /** The end of the last certificate that was warned of. */
  warnedOf: number;
}

export const NEW_CHECK: Readonly<StoredCheck> = {
  isUp: true,
  streak: 0,
  streakSince: 0,
  downSince: 0,
  toldAt: 0,
  warnedOf: 0,
};

/** What is known of one check over time. It starts as up, unless an earlier run knew better. */
export class CheckState {
  last: Probe | undefined;
  /** That of the last probe. */
  event: CheckEvent | undefined;
  readonly counts = { ok: 0, failed: 0 };
  readonly stored: StoredCheck;
  private outageMs = 0;

  /** Where there is no `past`, each run finds an outage anew, and that is no news. */
  constructor(
    readonly check: Check,
    private readonly hasPast: boolean,
    stored = NEW_CHECK,
  ) {
    this.stored = { ...stored };
  }

  get isUp(): boolean {
    return this.stored.isUp;
  }

  take(probe: Probe): void {
    const { stored, check } = this;
    const [isGood, time] = [probe.error === undefined, probe.startedAt.getTime()];
    this.last = probe;
    this.counts[isGood ? "ok" : "failed"]++;
    stored.streak = isGood === stored.isUp ? 0 : stored.streak + 1;
    if (stored.streak === 1) stored.streakSince = time;
    const hasChanged = stored.streak >= (stored.isUp ? check.failures : check.successes);
    if (hasChanged && !isGood) stored.downSince = stored.streakSince;
    this.outageMs = (hasChanged && isGood ? stored.streakSince : time) - stored.downSince;
    if (hasChanged)
      Object.assign(
        stored,
        isGood ? { ...NEW_CHECK, warnedOf: stored.warnedOf } : { isUp: false, streak: 0 },
      );
    if (stored.streak === 0) stored.streakSince = 0;

    this.event = hasChanged ? (isGood ? "up" : "down") : this.otherEvent(probe, time);
    if (this.event === "down" || this.event === "reminder") stored.toldAt = time;
    if (this.event === "certificate") stored.warnedOf = probe.certificateExpiresAt ?? 0;
  }

  /** The log record of the last probe. */
  toRecord(): object {
    const { name, shownUrl } = this.check;
    const { startedAt, code, durationMs = 0, error } = this.last ?? {};
    const [level, news] = this.describe();
    return {
      time: startedAt,
      level,
      message: `${name} ${news}`,
      name,
      url: shownUrl,
      status: this.isUp ? "up" : "down",
      code: code ?? null,
      duration_ms: Math.round(durationMs * 10) / 10,
      error: error ?? null,
      cert_days_left: this.daysLeft ?? null,
      event: (this.hasPast || this.event === "certificate" ? this.event : null) ?? null,
      outage_ms: this.event === "up" || this.event === "reminder" ? this.outageMs : null,
    };
  }

  private get daysLeft(): number | undefined {
    const end = this.last?.certificateExpiresAt;
    return end === undefined ? undefined : Math.floor((end - Date.now()) / DAY_MS);
  }

  private otherEvent(
    { error, certificateExpiresAt: end }: Probe,
    time: number,
  ): CheckEvent | undefined {
    const { isUp, toldAt, warnedOf } = this.stored;
    const { remindMs, certDays } = this.check;
    if (!isUp)
      return error !== undefined && remindMs && time - toldAt >= remindMs ? "reminder" : undefined;
    // Only a later end is a new certificate, since servers behind one name may differ.
    const isNear = end !== undefined && end > warnedOf && end - time < certDays * DAY_MS;
    return isNear && error === undefined ? "certificate" : undefined;
  }

  private describe(): [level: string, news: string] {
    const { event, check, daysLeft = 0 } = this;
    const { isUp, streak } = this.stored;
    const outage = formatDuration(
      this.outageMs < 1000 ? Math.max(0, this.outageMs) : 1000 * Math.round(this.outageMs / 1000),
    );
    if (event === "up") return ["info", `is up again after ${outage}`];
    if (event === "reminder") return ["error", `is down, and has been for ${outage}`];
    if (event === "certificate")
      return [
        "warn",
        `has a certificate that ends in ${daysLeft > 0 ? counted(daysLeft, "day") : "less than a day"}`,
      ];
    if (streak === 0) return isUp ? ["info", "is up"] : ["error", "is down"];
    return isUp
      ? ["warn", `has failed ${streak} of the ${check.failures} checks that would make it down`]
      : ["warn", `has passed ${streak} of the ${check.successes} checks that would make it up`];
  }
}
