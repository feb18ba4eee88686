// An entry travels as the line of JSON that journalctl would print, and is shown as its short line.
// All text here has a character for each byte, so a message keeps bytes that are not UTF-8.

import { fieldOf, type JournalEntry } from "./export-format.ts";

const TIME = "__REALTIME_TIMESTAMP";
// biome-ignore lint/suspicious/noControlCharactersInRegex: JSON must escape them
const NEEDS_ESCAPES = /["\\\0-\x1f]/;
/** Keeps the later lines of a message with its record, for whatever reads our output. */
const INDENT = "    ";

export function lineOf(entry: JournalEntry): string {
  const message = fieldOf(entry, "MESSAGE") ?? "";
  const pairs: string[] = [];
  for (let index = 0; index < entry.length; index += 2) {
    const name = entry[index] ?? "";
    // The other fields with two underscores only say where the entry is stored.
    if (name === "MESSAGE" || (name.startsWith("__") && name !== TIME)) continue;
    const value = entry[index + 1] ?? "";
    // A name has only capitals, digits and underscores.
    pairs.push(`"${name}":${NEEDS_ESCAPES.test(value) ? JSON.stringify(value) : `"${value}"`}`);
  }
  return `{"MESSAGE":${JSON.stringify(message)},${pairs.join()}}\n`;
}

/** As `journalctl -o short-iso-precise` prints it: 2026-05-01T12:00:02.000001+00:00 web1 till[41]: stuck */
export function showLine(line: string): string {
  const fields: Record<string, string | undefined> = JSON.parse(line);
  const pid = fields._PID ?? fields.SYSLOG_PID;
  const program = `${fields.SYSLOG_IDENTIFIER ?? fields._COMM ?? "unknown"}${pid ? `[${pid}]` : ""}`;
  const header = [localTime(fields[TIME] ?? "0"), fields._HOSTNAME, program].filter(Boolean);
  const text = `${header.join(" ")}: ${fields.MESSAGE}`;
  return `${text.includes("\n") ? text.replace(/\n$/, "").replaceAll("\n", `\n${INDENT}`) : text}\n`;
}

let last = { seconds: "", before: "", after: "" };

function localTime(microseconds: string): string {
  const digits = microseconds.padStart(7, "0");
  const seconds = digits.slice(0, -6);
  if (seconds !== last.seconds) {
    const time = 1000 * Number(seconds);
    const east = -60_000 * new Date(time).getTimezoneOffset();
    const offset = new Date(Math.abs(east)).toISOString().slice(11, 16);
    const before = new Date(time + east).toISOString().slice(0, -5);
    last = { seconds, before, after: `${east < 0 ? "-" : "+"}${offset}` };
  }
  return `${last.before}.${digits.slice(-6)}${last.after}`;
}
