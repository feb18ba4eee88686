import { Value } from "../matching/value.ts";
import { hasDate } from "../time/spellings.ts";
import { timeMatchOf } from "./wrapping.ts";

/** One time from a date and a time of day that stand apart. Undefined unless `clock` lacks a date. */
export function joinTime(
  date: Value | undefined,
  clock: Value | undefined,
  zone = (): string => "",
): Value[] | undefined {
  const time = date && clock && timeMatchOf(clock);
  if (!date || !clock || !time || hasDate(time)) return undefined;
  clock.line.spoil();
  return [Value.constant(`${date.toField("").text} ${clock.toField("").text} ${zone()}`.trim())];
}
