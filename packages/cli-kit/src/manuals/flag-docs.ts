import { type Command, type Flag, longName } from "../flags/declaration.ts";

/** A flag as the manuals show it. */
export interface FlagDoc {
  readonly flag: Flag<unknown>;
  readonly long: string;
  readonly letters: readonly string[];
  /** `level LEVEL` */
  readonly longUsage: string;
  /** `-l, --level LEVEL` */
  readonly usage: string;
  /** The help, with the default and whether it repeats. */
  readonly description: string;
}

export function listFlagDocs(command: Command): FlagDoc[] {
  return Object.entries(command.flags).map(([key, flag]) => {
    const long = longName(key);
    const value = flag.kind === "toggle" ? "" : ` ${flag.type.name}`;
    const letters = [flag.short, flag.alias].filter((letter) => letter !== undefined);
    const notes = [
      flag.default && `default: ${flag.default}`,
      flag.kind === "repeated" && "repeatable",
      flag.variable && `or $${flag.variable}`,
    ].filter(Boolean);
    return {
      flag,
      long,
      letters,
      longUsage: long + value,
      usage: [...letters.map((letter) => `-${letter}`), `--${long}${value}`].join(", "),
      description: notes.length > 0 ? `${flag.help} (${notes.join("; ")})` : flag.help,
    };
  });
}

export function groupFlagDocs(command: Command): [title: string, entries: FlagDoc[]][] {
  const groups = new Map<string, FlagDoc[]>();
  for (const entry of listFlagDocs(command)) {
    const title = entry.flag.group ?? "Options";
    groups.set(title, [...(groups.get(title) ?? []), entry]);
  }
  return [...groups];
}
