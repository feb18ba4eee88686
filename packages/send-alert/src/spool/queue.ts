import type { Messages } from "@pipewright/cli-kit";
import { type Alert, mergeAlerts } from "../alert/alert.ts";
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

  /** New ones first, by age. Then those that were set back, the one whose try is longest ago first. */
  slots(): Slot[] {
    const { folder, address } = this;
    const own = folder
      .slots()
      .filter(
        ({ kind, mark, stage }) =>
          kind === address.kind && mark === address.mark && stage !== "open",
      );
    const setBack = own
      .filter(({ stage }) => stage !== "new")
      .map((slot) => ({ slot, triedAt: folder.savedAt(slot) }));
    return [
      ...own.filter(({ stage }) => stage === "new"),
      ...setBack.sort((a, b) => a.triedAt - b.triedAt).map(({ slot }) => slot),
    ];
  }

  setBack(slot: Slot, alert: StoredAlert, stage: Stage): void {
    const isSaved = this.folder.save({ ...slot, stage }, alert);
    if (stage !== slot.stage) this.folder.remove(slot, isSaved);
  }

  /** Merges the oldest, and never a good one into one that was refused. A crash can count one twice. */
  keepInBounds(): void {
    const { folder } = this;
    const all = this.slots().toSorted((a, b) => (a.stem < b.stem ? -1 : 1));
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
