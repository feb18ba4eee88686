import { escapeControls } from "./terminal.ts";

const FORMULA = /^(?:\s*[=+\-@]|[\t\r])/;

/** A cell of CSV that a spreadsheet shows as text, and never runs. */
export function textCell(text: string): string {
  const guarded = FORMULA.test(text) ? `'${text}` : text;
  // Line breaks are data in CSV. Other control characters could command a terminal.
  const safe = guarded.replace(/[^\r\n]+/g, (part) => escapeControls(part));
  return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}
