import { HOLD_MS } from "../records/line-batch.ts";

const TICK_MS = 25;

/** Adds up the time spent waiting for input, and ticks during a wait while records may be held. */
export class WaitClock {
  waitedMs = 0;
  private waitingSince: number | undefined;
  private waitedAtStart = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly onTick: () => void) {}

  async wait<T>(promise: Promise<T>): Promise<T> {
    this.waitingSince = Date.now();
    this.waitedAtStart = this.waitedMs;
    this.timer ??= setTimeout(() => this.tick(), TICK_MS);
    try {
      return await promise;
    } finally {
      this.update();
      this.waitingSince = undefined;
    }
  }

  stop(): void {
    clearTimeout(this.timer);
  }

  private update(): void {
    const now = Date.now();
    this.waitedMs += Math.max(0, now - (this.waitingSince ?? now));
    this.waitingSince = now;
  }

  private tick(): void {
    this.timer = undefined;
    if (this.waitingSince === undefined) return;
    this.update();
    this.onTick();
    // Twice the hold: a partial line waits once for its rest, and then once as a record.
    if (this.waitedMs - this.waitedAtStart < 2 * (HOLD_MS + TICK_MS))
      this.timer = setTimeout(() => this.tick(), TICK_MS);
  }
}
