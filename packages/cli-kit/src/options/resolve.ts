import type { ConfigEntry } from "../config/entry.ts";
import { CommandError } from "../errors/errors.ts";
import type { Command, Flags, Options } from "../flags/declaration.ts";
import type { Layer, Setting } from "./layer.ts";

export interface ResolvedOptions<F extends Flags> {
  readonly options: Options<F>;
  /** For each flag, the settings of the highest layer that has any. */
  readonly winners: ReadonlyMap<string, Setting[]>;
  readonly problems: string[];
}

/** Parses the values of every layer, so that a mistake shows even while it is overridden. */
export function resolveOptions<F extends Flags>(
  command: Command<F>,
  layers: Layer[],
): ResolvedOptions<F> {
  const problems: string[] = [];
  const winners = new Map<string, Setting[]>();
  const parsed = new Map<Setting, unknown>();
  for (const layer of layers) {
    problems.push(...layer.problems);
    const replaced = new Set<string>();
    for (const setting of layer.settings) {
      try {
        parsed.set(setting, command.flags[setting.key]?.type.parse(setting.text));
        // A wrong value leaves the one beneath it, so that every option has its type.
        if (!replaced.has(setting.key)) winners.set(setting.key, []);
        replaced.add(setting.key);
        winners.get(setting.key)?.push(setting);
      } catch (error) {
        if (!(error instanceof CommandError)) throw error;
        problems.push(`${setting.place}: ${error.message}`);
      }
    }
  }

  const entries = Object.entries(command.flags).map(([key, flag]) => {
    const values = (winners.get(key) ?? []).map((setting) => parsed.get(setting));
    return [key, flag.toOption(values)];
  });
  return { options: Object.fromEntries(entries) as Options<F>, winners, problems };
}

/** The command's table, with the overlay's laid over it, and what its reader makes of that. */
export function resolveTable<T>(
  command: Command<Flags, T>,
  layers: Layer[],
  problems: string[],
): { entry?: ConfigEntry; table?: T } {
  const [first, ...overlays] = layers.flatMap(({ table }) => table ?? []);
  if (!first) return {};
  const entry = overlays.reduce((below, overlay) => below.overlaidWith(overlay), first);
  try {
    return { entry, table: command.table?.read(entry) };
  } catch (error) {
    if (!(error instanceof CommandError)) throw error;
    problems.push(...error.problems);
    return {};
  }
}
