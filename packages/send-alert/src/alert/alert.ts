// An alert as it waits in the spool. docs/formats.md describes its format.

import { randomUUID } from "node:crypto";
import { hostname } from "node:os";
import { isObject } from "@pipewright/cli-kit";
import { type AlertItem, fitItems } from "./fitting.ts";

/** Format 1 has no `checks`, `heldSince` or `follows`. */
export const VERSION = 2;
/** No destination is sent more text than this. */
export const MOST_CHARACTERS = 50_000;

/** What a record of check-health says. */
export interface CheckChange {
  readonly name: string;
  readonly isUp: boolean;
  readonly text: string;
}

export interface Alert {
  readonly version: number;
  readonly id: string;
  readonly time: string;
  readonly host: string;
  readonly subject: string | null;
  /** All of its records, whether an item stands for them or not. */
  readonly total: number;
  readonly items: readonly AlertItem[];
  /** The mail addresses, or the incidents, that have it already. */
  readonly reached: readonly string[];
  /** How many of its records are about checks, and their news. That is kept whole where items are not. */
  readonly checks?: { readonly records: number; readonly news: readonly CheckChange[] } | undefined;
  /** Set where it tells what a cooldown held back. */
  readonly heldSince?: string | undefined;
}

export function newAlert(
  subject: string | null,
  total: number,
  items: readonly AlertItem[],
): Alert {
  return {
    version: VERSION,
    id: randomUUID(),
    time: new Date().toISOString(),
    host: hostname(),
    subject,
    total,
    items: fitItems(items, MOST_CHARACTERS),
    reached: [],
  };
}

/** The last outage of each check, and the recovery if one came after it. */
export function latestNews(news: Iterable<CheckChange>): CheckChange[] {
  const byName = new Map<string, CheckChange[]>();
  for (const one of news) {
    const outages = one.isUp ? (byName.get(one.name) ?? []).filter(({ isUp }) => !isUp) : [];
    byName.set(one.name, [...outages, one]);
  }
  return [...byName.values()].flat();
}

/** One in place of two. Text may be left out, and the total stays right. */
export function mergeAlerts(older: Alert, newer: Alert): Alert {
  const isAlike = older.subject === newer.subject;
  const itemsOf = ({ subject, items }: Alert): readonly AlertItem[] =>
    isAlike || subject === null
      ? items
      : items.map((item) => ({ ...item, text: `[${subject}] ${item.text}` }));
  const checks = [older, newer].flatMap((alert) => alert.checks ?? []);
  return {
    ...newAlert(isAlike ? older.subject : null, older.total + newer.total, [
      ...itemsOf(older),
      ...itemsOf(newer),
    ]),
    time: older.time,
    host: older.host,
    reached: older.reached.filter((address) => newer.reached.includes(address)),
    checks: checks[0] && {
      records: checks.reduce((sum, { records }) => sum + records, 0),
      news: latestNews(checks.flatMap(({ news }) => news)),
    },
  };
}

const isText = (text: unknown): boolean => typeof text === "string";

export function isItem(item: unknown): item is AlertItem {
  return (
    isObject(item) &&
    isText(item.text) &&
    [item.count, item.similar].every(Number.isInteger) &&
    (item.last === null || isText(item.last))
  );
}

export function isAlert(value: unknown): value is Alert {
  if (!isObject(value)) return false;
  const { version, id, time, host, subject, total, items, reached, checks = { news: [] } } = value;
  const isNews = (news: unknown): boolean => isObject(news) && [news.name, news.text].every(isText);
  return (
    (version === 1 || version === VERSION) &&
    [id, time, host, subject ?? "", value.heldSince ?? ""].every(isText) &&
    Number.isInteger(total) &&
    Array.isArray(items) &&
    items.every(isItem) &&
    Array.isArray(reached) &&
    reached.every(isText) &&
    isObject(checks) &&
    Array.isArray(checks.news) &&
    checks.news.every(isNews)
  );
}
