import type { Command } from "../flags/declaration.ts";
import { type FlagDoc, groupFlagDocs } from "./flag-docs.ts";

const WIDTH = 80;
const DESCRIPTION_COLUMN = 28;

export function renderHelp(command: Command): string {
  const examples = command.examples.map(([line, purpose]) => `  # ${purpose}\n  ${line}`);
  const statuses = Object.entries(command.exitStatuses).map(([status, meaning]) =>
    hang(`  ${status}`, 7, meaning),
  );
  const sections = [
    `${command.name}: ${command.summary}`,
    `Usage: ${command.name} [options] ${command.operands}`.trimEnd(),
    `Examples:\n${examples.join("\n")}`,
    ...groupFlagDocs(command).map(
      ([title, entries]) => `${title}:\n${entries.map(row).join("\n")}`,
    ),
    `Exit status:\n${statuses.join("\n")}`,
    `The full manual: man ${command.name}`,
  ];
  return `${sections.join("\n\n")}\n`;
}

function row({ flag, usage, description }: FlagDoc): string {
  return hang(`${flag.short ? "  " : "      "}${usage}`, DESCRIPTION_COLUMN, description);
}

/** A label, and text wrapped in a column beside it. */
function hang(label: string, column: number, text: string): string {
  const lines = text.match(new RegExp(`\\S.{0,${WIDTH - column - 1}}(?= |$)|\\S+`, "g")) ?? [];
  const nextLine = `\n${" ".repeat(column)}`;
  return (
    (label.length < column - 1 ? label.padEnd(column) : label + nextLine) + lines.join(nextLine)
  );
}
