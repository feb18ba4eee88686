// The text of --print-config: YAML, with each value's source as a comment.

import { type ConfigEntry, normalizeKey } from "../config/entry.ts";
import { type Command, longName } from "../flags/declaration.ts";
import { MASK, maskUrl } from "../secrets/urls.ts";
import { escapeControls } from "../text/terminal.ts";
import type { Setting } from "./layer.ts";

type ConfigLine = readonly [text: string, source?: string];

export function describeConfig(
  command: Command,
  winners: ReadonlyMap<string, Setting[]>,
  table: ConfigEntry | undefined,
): string {
  const rows: ConfigLine[] = [[`${command.name}:`], ...describeOptions(command, winners)];
  if (table && command.table) {
    const { key, isTopLevel, secrets } = command.table;
    rows.push(...describeEntry(table, `${key}:`, isTopLevel ? "" : "  ", secrets));
  }
  const lines = rows.map(([text, source]) => (source ? `${text.padEnd(34)} # ${source}` : text));
  return lines.map((line) => `${escapeControls(line)}\n`).join("");
}

function describeOptions(command: Command, winners: ReadonlyMap<string, Setting[]>): ConfigLine[] {
  return Object.entries(command.flags)
    .filter(([, flag]) => flag.scope !== "command line")
    .map(([key, flag]): ConfigLine => {
      const settings = winners.get(key) ?? [];
      const last = settings.at(-1);
      if (!last) return [`  # ${longName(key)}:`, "not set"];
      const values = settings.map(({ text }) => quote(flag.secret ? MASK : text));
      const isList = flag.kind === "repeated" || (flag.kind === "listed" && values.length > 1);
      const value = isList ? `[${values.join(", ")}]` : values.at(-1);
      const source = last.place ? `${last.source}, ${last.place}` : last.source;
      return [`  ${flag.scope ? "# " : ""}${longName(key)}: ${value}`, source];
    });
}

/** Variables are left as they were written. */
function describeEntry(
  entry: ConfigEntry,
  label: string,
  indent: string,
  secrets: readonly string[],
  isSecret = false,
): ConfigLine[] {
  const { value, place } = entry;
  if (typeof value === "string")
    return [
      [`${indent}${label} ${quote(isSecret ? MASK : maskUrl(value))}`, `config file, ${place}`],
    ];
  const children = Array.isArray(value)
    ? entry.items.map((item) => ["-", item] as const)
    : [...entry.members].map(([key, member]) => [`${quote(key)}:`, member] as const);
  const rows = children.flatMap(([own, child]) => {
    const hides = isSecret || secrets.includes(normalizeKey(child.name));
    return describeEntry(child, own, `${indent}  `, secrets, hides);
  });
  return [[indent + label], ...rows];
}

function quote(text: string): string {
  return /^[\w./][\w./+-]*$/.test(text) ? text : JSON.stringify(text);
}
