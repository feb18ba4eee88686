// An alert as it waits in the spool. docs/send-alert.md describes its format.

import { randomUUID } from "node:crypto";
import { hostname } from "node:os";
import { isObject } from "@pipewright/cli-kit";
import { fitItems, type Item } from "./fitting.ts";

export const VERSION = 1;
/** No destination is sent more text than this. */
export const MOST_CHARACTERS = 50_000;

export interface Alert {
  readonly version: number;
  readonly id: string;
  readonly time: string;
  readonly host: string;
  readonly subject: string | null;
  /** All of its records, whether an item stands for them or not. */
  readonly total: number;
  readonly items: readonly Item[];
  /** The mail addresses that have it already. */
  readonly reached: readonly string[];
}

export function newAlert(subject: string | null, total: number, items: readonly Item[]): Alert {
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

/** One in place of two. Text may be left out, and the total stays right. */
export function mergeAlerts(older: Alert, newer: Alert): Alert {
  const isAlike = older.subject === newer.subject;
  const itemsOf = ({ subject, items }: Alert): readonly Item[] =>
    isAlike || subject === null
      ? items
      : items.map((item) => ({ ...item, text: `[${subject}] ${item.text}` }));
  return {
    ...newAlert(isAlike ? older.subject : null, older.total + newer.total, [
      ...itemsOf(older),
      ...itemsOf(newer),
    ]),
    time: older.time,
    host: older.host,
    reached: older.reached.filter((address) => newer.reached.includes(address)),
  };
}

export function isAlert(value: unknown): value is Alert {
  const isText = (text: unknown): boolean => typeof text === "string";
  const isItem = (item: unknown): boolean =>
    isObject(item) &&
    isText(item.text) &&
    [item.count, item.similar].every(Number.isInteger) &&
    (item.last === null || isText(item.last));
  if (!isObject(value)) return false;
  const { version, id, time, host, subject, total, items, reached } = value;
  return (
    version === VERSION &&
    [id, time, host, subject ?? ""].every(isText) &&
    Number.isInteger(total) &&
    Array.isArray(items) &&
    items.every(isItem) &&
    Array.isArray(reached) &&
    reached.every(isText)
  );
}
