import type { Messages } from "@pipewright/cli-kit";
import { type Alert, type CheckChange, mergeAlerts } from "../alert/alert.ts";
import type { SpoolAddress } from "./address.ts";
import type { AlertStage, SpoolFile, SpoolFolder } from "./spool-folder.ts";

/** In each stage. */
const MOST_ALERTS = 100;

/** The alerts that wait for one destination. */
export class DestinationQueue {
  constructor(
    readonly folder: SpoolFolder,
    readonly address: SpoolAddress,
    private readonly messages: Messages,
  ) {}

  /** Oldest first. */
  files(): SpoolFile[] {
    const { kind, mark } = this.address;
    return this.folder
      .files()
      .filter((file) => file.kind === kind && file.mark === mark && file.stage !== "open");
  }

  /**
   * A new one goes before all that were set back. Those go by age while they get through, and else in
   * turns, so that one that is never taken holds up no other.
   */
  next(tried: ReadonlySet<string>, hasFailedAgain: boolean): SpoolFile | undefined {
    const { folder } = this;
    const untried = this.files().filter(({ stem }) => !tried.has(stem));
    const fresh = untried.find(({ stage }) => stage === "new");
    if (!fresh && hasFailedAgain) untried.sort((a, b) => folder.savedAt(a) - folder.savedAt(b));
    return fresh ?? untried[0];
  }

  newest(): SpoolFile | undefined {
    return this.files().findLast(({ stage }) => stage === "new");
  }

  /** Takes the news of these checks out of older alerts, lest an incident open after its recovery. */
  dropOlderChanges(delivered: SpoolFile, news: readonly CheckChange[]): void {
    const names = new Set(news.map(({ name }) => name));
    for (const file of this.files().filter(({ stem }) => stem < delivered.stem)) {
      const alert = this.folder.load(file);
      const left = alert?.checks?.news.filter(({ name }) => !names.has(name)) ?? [];
      if (alert?.checks && left.length < alert.checks.news.length)
        this.folder.save(file, { ...alert, checks: { ...alert.checks, news: left } });
    }
  }

  setBack(file: SpoolFile, stage: AlertStage): void {
    const alert = this.folder.load(file);
    if (!alert) return;
    const isSaved = this.folder.save({ ...file, stage }, alert);
    if (stage !== file.stage) this.folder.remove(file, isSaved);
  }

  /** Merges the oldest, and never a good one into one that was refused. A crash can count one twice. */
  keepInBounds(): void {
    const { folder } = this;
    const all = this.files();
    for (const stage of all.length > MOST_ALERTS ? new Set(all.map((file) => file.stage)) : []) {
      const surplus = all.filter((file) => file.stage === stage).slice(0, 1 - MOST_ALERTS);
      const [oldest, ...others] = surplus.flatMap((file) => {
        const alert = folder.load(file);
        return alert ? { file, alert } : [];
      });
      if (!oldest || others.length === 0) continue;
      const merged = others.map(({ alert }) => alert).reduce<Alert>(mergeAlerts, oldest.alert);
      const isSaved = folder.save(oldest.file, { ...merged, follows: oldest.alert.follows });
      for (const { file } of others) folder.remove(file, isSaved);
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
