import { escapeControls } from "@pipewright/cli-kit";
import type { Field } from "../text/field.ts";
import { flatten, type Row } from "./row.ts";

export function formatLogfmt(row: Row): string {
  return `${formatPairs(flatten(row))}\n`;
}

export function formatPairs(
  columns: Iterable<[string, Field | undefined]>,
  paintKey = (key: string): string => key,
): string {
  const pairs: string[] = [];
  for (const [name, field] of columns) {
    if (field)
      pairs.push(
        paintKey(`${escapeControls(name.replace(/[\s="]/g, "_")) || "_"}=`) + quote(field.text),
      );
  }
  return pairs.join(" ");
}

function quote(text: string): string {
  if (/^[^\s="\\]+$/.test(text) && escapeControls(text) === text) return text;
  return escapeControls(JSON.stringify(text), (hex) => `\\u${hex.padStart(4, "0")}`);
}
