// Takes over what other runs have left in the spool.

import type { SpoolAddress, SpoolAddresses } from "./address.ts";
import type { SpoolFile, SpoolFolder } from "./spool-folder.ts";

/** A run holds the lock of its open alert, so one whose lock is free was cut short by a kill. */
export async function closeAbandoned(folder: SpoolFolder): Promise<void> {
  const open = folder.files().filter(({ stage }) => stage === "open");
  for (const stem of new Set(open.map((file) => file.stem))) {
    const release = await folder.claim(stem);
    for (const file of release ? open.filter((other) => other.stem === stem) : []) {
      const alert = folder.load(file);
      if (alert) folder.remove(file, folder.save({ ...file, stage: "new" }, alert));
    }
    release?.();
  }
}

/** Gives this run's addresses to the alerts that may follow to them. Returns those that stay for others. */
export async function readdress(
  folder: SpoolFolder,
  addresses: SpoolAddresses,
): Promise<SpoolFile[]> {
  const foreign = (): SpoolFile[] =>
    folder.files().filter((file) => file.stage !== "open" && !addresses.has(file));
  const successorsOf = (file: SpoolFile): readonly SpoolAddress[] => {
    const follows = folder.load(file)?.follows;
    return follows ? addresses.successorsOf({ ...file, follows }) : [];
  };
  if (foreign().some((file) => successorsOf(file).length > 0)) {
    await folder.holding("addresses", undefined, () => {
      for (const file of foreign()) {
        const [alert, successors] = [folder.load(file), successorsOf(file)];
        if (alert && successors.length > 0)
          folder.remove(file, folder.add(alert, successors, file.stem));
      }
    });
  }
  return foreign();
}
