import type { Check } from "./check.ts";
import type { Probe } from "./probe.ts";

const DAY_MS = 86_400_000;

/** What is known of one check over time. It starts as up. */
export class Standing {
  last: Probe | undefined;
  hasChanged = false;
  readonly counts = { ok: 0, failed: 0 };
  private failuresInARow = 0;

  constructor(readonly check: Check) {}

  get isUp(): boolean {
    return this.failuresInARow < this.check.failures;
  }

  take(probe: Probe): void {
    const wasUp = this.isUp;
    this.last = probe;
    this.counts[probe.error === undefined ? "ok" : "failed"]++;
    this.failuresInARow = probe.error === undefined ? 0 : this.failuresInARow + 1;
    this.hasChanged = wasUp !== this.isUp;
  }

  /** The log record of the last probe. */
  toRecord(): object {
    const { name, shownUrl } = this.check;
    const { startedAt, code, durationMs = 0, error, certificateExpiresAt } = this.last ?? {};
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
      cert_days_left:
        certificateExpiresAt === undefined
          ? null
          : Math.floor((certificateExpiresAt - Date.now()) / DAY_MS),
    };
  }

  private describe(): [level: string, news: string] {
    if (!this.isUp) return ["error", "is down"];
    if (this.failuresInARow > 0)
      return [
        "warn",
        `has failed ${this.failuresInARow} of the ${this.check.failures} checks that would make it down`,
      ];
    return ["info", this.hasChanged ? "is up again" : "is up"];
  }
}
