// Takes over what other runs have left in the spool.

import type { Addresses } from "./address.ts";
import type { Slot, SpoolFolder } from "./spool-folder.ts";

/** A run holds the lock of its open alert, so one whose lock is free was cut short by a kill. */
export async function closeAbandoned(folder: SpoolFolder): Promise<void> {
  const open = folder.slots().filter(({ stage }) => stage === "open");
  for (const stem of new Set(open.map((slot) => slot.stem))) {
    const release = await folder.claim(stem);
    for (const slot of release ? open.filter((other) => other.stem === stem) : []) {
      const alert = folder.load(slot);
      if (alert) folder.remove(slot, folder.save({ ...slot, stage: "new" }, alert));
    }
    release?.();
  }
}

/** Gives this run's addresses to the alerts that may follow to them. Returns those that stay for others. */
export async function readdress(folder: SpoolFolder, addresses: Addresses): Promise<Slot[]> {
  const foreign = (): Slot[] =>
    folder.slots().filter((slot) => slot.stage !== "open" && !addresses.has(slot));
  const heirsOf = (
    slot: Slot,
  ): { alert: ReturnType<SpoolFolder["load"]>; heirs: ReturnType<Addresses["heirsOf"]> } => {
    const alert = folder.load(slot);
    return { alert, heirs: alert ? addresses.heirsOf({ ...slot, follows: alert.follows }) : [] };
  };
  if (foreign().some((slot) => heirsOf(slot).heirs.length > 0)) {
    await folder.holding("addresses", undefined, () => {
      for (const slot of foreign()) {
        const { alert, heirs } = heirsOf(slot);
        if (alert && heirs.length > 0) folder.remove(slot, folder.add(alert, heirs, slot.stem));
      }
    });
  }
  return foreign();
}
