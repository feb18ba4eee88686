import { LineSpan } from "../matching/line-span.ts";
import { hasDate } from "../time/spellings.ts";
import { timeMatchOf } from "./wrapping.ts";

/** One time from a date and a time of day that stand apart. Undefined unless `clock` lacks a date. */
export function joinTime(
  date: LineSpan | undefined,
  clock: LineSpan | undefined,
  zone = (): string => "",
): LineSpan[] | undefined {
  const time = date && clock && timeMatchOf(clock);
  if (!date || !clock || !time || hasDate(time)) return undefined;
  clock.line.markUntraceable();
  return [LineSpan.constant(`${date.toField("").text} ${clock.toField("").text} ${zone()}`.trim())];
}
