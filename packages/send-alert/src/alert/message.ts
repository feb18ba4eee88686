import { counted, escapeControls, localTime, spellCount } from "@pipewright/cli-kit";
import { type Alert, MOST_CHARACTERS } from "./alert.ts";
import { type AlertItem, fitItems, type MeasureText, plainLength, showItem } from "./fitting.ts";

/** An alert in words. None of it is escaped for any markup. */
export interface Message {
  /** One line. */
  readonly subject: string | undefined;
  /** `3 records on web-1`, and its time if it comes late. */
  readonly origin: string;
  readonly items: readonly AlertItem[];
  readonly body: string;
  readonly leftOut: number;
  readonly footer: string | undefined;
}

const LONGEST_SUBJECT = 200;
const LATE_MS = 60_000;

export function oneLine(text: string, most = LONGEST_SUBJECT): string {
  const characters = Array.from(escapeControls(text.replace(/\s+/g, " ").trim()));
  return characters.length > most
    ? `${characters.slice(0, most - 3).join("")}...`
    : characters.join("");
}

/** `sizeLimit` is for the body alone. */
export function compose(
  alert: Alert,
  sizeLimit = MOST_CHARACTERS,
  measure: MeasureText = plainLength,
): Message {
  const { total, host, time, subject, heldSince } = alert;
  const items = fitItems(alert.items, sizeLimit, measure);
  const leftOut = total - items.reduce((sum, { count }) => sum + count, 0);
  const shown = (since: string): string => localTime(Date.parse(since)).slice(0, 19);
  const isLate = Date.now() - Date.parse(time) > LATE_MS;
  const lateness = isLate ? `, held up since ${shown(time)}` : "";
  const delay = heldSince ? `, held back by the cooldown since ${shown(heldSince)}` : lateness;
  return {
    subject: subject === null ? undefined : oneLine(subject),
    origin: `${counted(total, "record")} on ${oneLine(host)}${delay}`,
    items,
    body: items.map(showItem).join("\n").trimEnd(),
    leftOut,
    footer:
      leftOut > 0
        ? `Left out: ${spellCount(leftOut)} of the ${spellCount(total)} records.`
        : undefined,
  };
}

export function headingOf({ subject, origin }: Message): string {
  return subject ? `${subject} (${origin})` : origin;
}

export function plainText(message: Message): string {
  return `${[headingOf(message), message.body, message.footer].filter(Boolean).join("\n\n")}\n`;
}
