import type { Messages } from "@pipewright/cli-kit";
import { type Alert, type CheckNews, mergeAlerts } from "../alert/alert.ts";
import type { Address } from "./address.ts";
import type { Slot, SpoolFolder, Stage, StoredAlert } from "./spool-folder.ts";

/** In each stage. */
const MOST_ALERTS = 100;

/** The alerts that wait for one destination. */
export class Queue {
  constructor(
    readonly folder: SpoolFolder,
    readonly address: Address,
    private readonly messages: Messages,
  ) {}

  /** Oldest first. */
  slots(): Slot[] {
    const { kind, mark } = this.address;
    return this.folder
      .slots()
      .filter((slot) => slot.kind === kind && slot.mark === mark && slot.stage !== "open");
  }

  /**
   * A new one goes before all that were set back. Those go by age while they get through, and else in
   * turns, so that one that is never taken holds up no other.
   */
  next(tried: ReadonlySet<string>, hasFailedAgain: boolean): Slot | undefined {
    const { folder } = this;
    const untried = this.slots().filter(({ stem }) => !tried.has(stem));
    const fresh = untried.find(({ stage }) => stage === "new");
    if (!fresh && hasFailedAgain) untried.sort((a, b) => folder.savedAt(a) - folder.savedAt(b));
    return fresh ?? untried[0];
  }

  /** Takes the news of these checks out of older alerts, lest an incident open after its recovery. */
  dropOlderNews(delivered: Slot, news: readonly CheckNews[]): void {
    const names = new Set(news.map(({ name }) => name));
    for (const slot of this.slots().filter(({ stem }) => stem < delivered.stem)) {
      const alert = this.folder.load(slot);
      const left = alert?.checks?.news.filter(({ name }) => !names.has(name)) ?? [];
      if (alert?.checks && left.length < alert.checks.news.length)
        this.folder.save(slot, { ...alert, checks: { ...alert.checks, news: left } });
    }
  }

  setBack(slot: Slot, alert: StoredAlert, stage: Stage): void {
    const isSaved = this.folder.save({ ...slot, stage }, alert);
    if (stage !== slot.stage) this.folder.remove(slot, isSaved);
  }

  /** Merges the oldest, and never a good one into one that was refused. A crash can count one twice. */
  keepInBounds(): void {
    const { folder } = this;
    const all = this.slots();
    for (const stage of all.length > MOST_ALERTS ? new Set(all.map((slot) => slot.stage)) : []) {
      const surplus = all.filter((slot) => slot.stage === stage).slice(0, 1 - MOST_ALERTS);
      const [oldest, ...others] = surplus.flatMap((slot) => {
        const alert = folder.load(slot);
        return alert ? { slot, alert } : [];
      });
      if (!oldest || others.length === 0) continue;
      const merged = others.map(({ alert }) => alert).reduce<Alert>(mergeAlerts, oldest.alert);
      const isSaved = folder.save(oldest.slot, { ...merged, follows: oldest.alert.follows });
      for (const { slot } of others) folder.remove(slot, isSaved);
      this.messages.warnOnce(
        "full",
        `the spool keeps ${MOST_ALERTS} alerts for a destination, so the oldest are merged`,
      );
    }
  }

  /** Runs `work` while no other process sends these alerts. Not at all if `stop` ends the wait. */
  holding(stop: AbortSignal, work: () => unknown): Promise<void> {
    return this.folder.holding(`${this.address.kind}-${this.address.mark}`, stop, work);
  }
}
