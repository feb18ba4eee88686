import { CommandError } from "../errors.ts";
import { type Command, type Flags, longName, type Options } from "../flags/declaration.ts";
import { escapeControls } from "../terminal.ts";
import type { Layer, Setting } from "./layer.ts";

export interface Settled<F extends Flags> {
  readonly options: Options<F>;
  /** For each flag, the settings of the highest layer that has any. */
  readonly winners: ReadonlyMap<string, Setting[]>;
  readonly problems: string[];
}

/** Parses the values of every layer, so that a mistake shows even while it is overridden. */
export function settleOptions<F extends Flags>(command: Command<F>, layers: Layer[]): Settled<F> {
  const problems: string[] = [];
  const winners = new Map<string, Setting[]>();
  const parsed = new Map<Setting, unknown>();
  for (const layer of layers) {
    problems.push(...layer.problems);
    for (const { key } of layer.settings) winners.set(key, []);
    for (const setting of layer.settings) {
      try {
        parsed.set(setting, command.flags[setting.key]?.type.parse(setting.text));
        winners.get(setting.key)?.push(setting);
      } catch (error) {
        if (!(error instanceof CommandError)) throw error;
        problems.push(`${setting.place}: ${error.message}`);
      }
    }
  }

  const entries = Object.entries(command.flags).map(([key, flag]) => {
    const values = (winners.get(key) ?? []).map((setting) => parsed.get(setting));
    return [key, flag.settle(values)];
  });
  return { options: Object.fromEntries(entries) as Options<F>, winners, problems };
}

/** The text of --print-config: a command's section in YAML, with each source as a comment. */
export function describeOptions(command: Command, winners: Settled<Flags>["winners"]): string {
  const rows = Object.entries(command.flags)
    .filter(([, flag]) => flag.scope !== "command line")
    .map(([key, flag]): [string, string] => {
      const settings = winners.get(key) ?? [];
      const last = settings.at(-1);
      if (!last) return [`# ${longName(key)}:`, "not set"];
      const values = settings.map(({ text }) => quote(flag.secret ? "********" : text));
      const value = flag.kind === "repeated" ? `[${values.join(", ")}]` : values.at(-1);
      const source = last.place ? `${last.source}, ${last.place}` : last.source;
      return [`${flag.scope ? "# " : ""}${longName(key)}: ${value}`, source];
    });
  const lines = rows.map(([entry, source]) => escapeControls(`  ${entry.padEnd(32)} # ${source}`));
  return `${command.name}:\n${lines.join("\n")}\n`;
}

function quote(text: string): string {
  return /^[\w./][\w./+-]*$/.test(text) ? text : JSON.stringify(text);
}
