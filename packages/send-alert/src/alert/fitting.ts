// Chooses what a message shows, when not everything fits.

import { localTime, spellCount } from "@pipewright/cli-kit";

/** One record, and the repeats that were folded into it. */
export interface AlertItem {
  readonly text: string;
  readonly count: number;
  /** The time that the last repeat named. */
  readonly last: string | null;
  /** Records of its kind that are not shown. */
  readonly similar: number;
  /** It is a record of check-health. */
  readonly isCheck?: boolean;
}

/** How many characters a text takes once it is escaped. */
export type MeasureText = (text: string) => number;

const KIND_CHARACTERS = 300;
/** However long the records are, so many get a place. */
const FEWEST_SHOWN = 6;
const NOTE_LENGTH = 60;

export const plainLength: MeasureText = (text) => text.length;

/** The same where first lines differ only in numbers and ids. It is quicker than a shape, and needs no message. */
export function likenessOf(text: string, most = KIND_CHARACTERS): string {
  const [line = ""] = text.slice(0, most).split("\n", 1);
  return line.replace(/\b[\da-f]{4,}(?:-[\da-f]{4,})+\b|[a-f]{0,16}\d[\da-f]*(?:\.\d+)?/gi, "#");
}

export function showItem({ text, count, last, similar }: AlertItem): string {
  const when = last === null ? "" : `, last at ${localTime(Date.parse(last)).slice(11, 19)}`;
  const [, head, rest = ""] = /^([^\n]*)(.*)$/s.exec(text) ?? [];
  const shown = count > 1 ? `${head} (x${spellCount(count)}${when})${rest}` : text;
  return similar > 0
    ? `${shown.trimEnd()}\n  ... and ${spellCount(similar)} more like this`
    : shown;
}

/**
 * The items that fit, in their order. Every kind gets a place before any gets a second, so that a
 * flood cannot hide the one record that differs. Kinds are taken from both ends, since a cause
 * tends to come first and a verdict last.
 */
export function fitItems(
  items: readonly AlertItem[],
  sizeLimit: number,
  measure = plainLength,
): readonly AlertItem[] {
  const costOf = (item: AlertItem): number => measure(showItem(item)) + 1;
  if (items.reduce((sum, item) => sum + costOf(item), 0) <= sizeLimit) return items;

  const kinds = new Map<string, AlertItem[]>();
  for (const item of items) {
    const kind = likenessOf(item.text);
    if (!kinds.get(kind)?.push(item)) kinds.set(kind, [item]);
  }
  const most = shareFor(items.map(costOf), sizeLimit);
  const chosen = choose([...kinds.values()], sizeLimit, (item) => {
    const text =
      costOf(item) <= most ? item.text : shorten(item.text, most - 3 * NOTE_LENGTH, measure);
    const short = { ...item, text };
    return [short, costOf(short)];
  });

  for (const ofKind of kinds.values()) {
    const anchor = ofKind.findLast((item) => chosen.has(item));
    const shown = anchor && chosen.get(anchor);
    const hidden = ofKind.reduce(
      (sum, item) => (chosen.has(item) ? sum : sum + item.count + item.similar),
      0,
    );
    if (shown) chosen.set(anchor, { ...shown, similar: shown.similar + hidden });
  }
  return items.flatMap((item) => chosen.get(item) ?? []);
}

/** The most that one item may take: the long ones share what the short ones leave. */
function shareFor(costs: readonly number[], sizeLimit: number): number {
  let [left, count] = [sizeLimit, costs.length];
  for (const cost of costs.toSorted((a, b) => a - b)) {
    if (cost > left / count) break;
    [left, count] = [left - cost, count - 1];
  }
  return Math.floor(Math.max(left / count, sizeLimit / FEWEST_SHOWN));
}

function choose(
  kinds: AlertItem[][],
  sizeLimit: number,
  prepare: (item: AlertItem) => [AlertItem, number],
): Map<AlertItem, AlertItem> {
  const chosen = new Map<AlertItem, AlertItem>();
  let open = kinds.map((_, index) => kinds.at(index % 2 ? -(index + 1) / 2 : index / 2) ?? []);
  for (let [round, left] = [0, sizeLimit]; open.length > 0; round++) {
    open = open.filter((ofKind) => {
      const item = ofKind[round];
      if (!item || left < NOTE_LENGTH) return false;
      const [short, own] = prepare(item);
      const cost = own + (round === 0 && ofKind.length > 1 ? NOTE_LENGTH : 0);
      if (cost > left) return false;
      left -= cost;
      return chosen.set(item, short);
    });
  }
  return chosen;
}

const CUT_NOTE = /\n {2}\.\.\. ([\d,]+) characters left out \.\.\.\n/;

/** Keeps the start and the end, since a trace may give its cause in either. */
export function shorten(text: string, most: number, measure = plainLength): string {
  if (measure(text) <= most) return text;
  for (let kept = Math.max(0, most - NOTE_LENGTH); ; kept = Math.floor(kept * 0.9)) {
    const headLength = Math.floor(kept * 0.6);
    // Whole lines where that costs little, and never half a character.
    const head = text.slice(0, headLength).replace(/\n[^\n]{0,80}$|[\ud800-\udbff]$/, "");
    const tail = text
      .slice(Math.max(head.length, text.length - kept + headLength))
      .replace(/^[^\n]{0,80}\n(?=.)|^[\udc00-\udfff]/, "");
    const middle = text.slice(head.length, text.length - tail.length);
    const [note = "", earlier = "0"] = CUT_NOTE.exec(middle) ?? [];
    const dropped = middle.length - note.length + Number(earlier.replaceAll(",", ""));
    const short = `${head}\n  ... ${spellCount(dropped)} characters left out ...\n${tail}`;
    if (kept === 0 || measure(short) <= most) return short;
  }
}
