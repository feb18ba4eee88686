import { escapeControls, localTime, type Paint } from "@pipewright/cli-kit";
import { LEVEL_STYLES, type LevelName } from "../vocabulary/levels.ts";
import { formatPairs } from "./logfmt.ts";
import { flatten, type Row } from "./row.ts";

const TIME_WIDTH = "2026-05-01 12:00:00.000".length;
const LEVEL_WIDTH = "ERROR".length;
const INDENT = "    ";

/** One aligned line a record, in local time. Values of several lines follow it, indented. */
export function createPrettyFormat(paint: Paint): (row: Row) => string {
  return (nested) => {
    const row = flatten(nested);
    const take = (name: string): string | undefined => {
      const text = row.has(name) ? (row.get(name)?.text ?? "") : undefined;
      row.delete(name);
      return text;
    };
    const [time, level, message, stack] = ["time", "level", "message", "stack"].map(take);
    if (row.get("continued")?.type === "literal") return indented(stack ?? "");

    const [headline = "", ...moreMessage] = message?.trimEnd().split(/\r?\n/) ?? [];
    const fields = [...row].filter(([name, field]) => field && !repeats(message, name, field.text));
    const blocks = fields.filter(([, field]) => field?.text.includes("\n"));
    const pairs = formatPairs(
      fields.filter((entry) => !blocks.includes(entry)),
      (key) => paint("cyan", key),
    );
    const parts = [
      time === undefined
        ? ""
        : paint("dim", time ? localTime(Date.parse(time)) : " ".repeat(TIME_WIDTH)),
      level === undefined ? "" : paint(LEVEL_STYLES[level as LevelName], levelLabel(level)),
      escapeControls(headline),
      pairs && headline ? ` ${pairs}` : pairs,
    ];
    const below = [
      moreMessage.join("\n"),
      ...blocks.map(([name, field]) => `${name}: ${field?.text}`),
      stack ?? "",
    ];
    return `${parts.filter(Boolean).join(" ")}\n${below.map(indented).join("")}`;
  };
}

/** A pair that was read out of the message is already on show there. */
function repeats(message: string | undefined, name: string, text: string): boolean {
  const isShort = message !== undefined && message.length < 10_000;
  return isShort && (message.includes(`${name}=${text}`) || message.includes(`${name}="${text}"`));
}

function levelLabel(level: string): string {
  return (level === "unknown" ? "-" : level.toUpperCase()).padEnd(LEVEL_WIDTH);
}

function indented(text: string): string {
  const lines = text.trimEnd() ? text.trimEnd().split(/\r?\n/) : [];
  return lines.map((line) => (line ? `${INDENT}${escapeControls(line)}\n` : "\n")).join("");
}
