import { LEVEL_TABLE } from "../layouts/field-types.ts";
import { LEVEL_ERROR, LEVEL_INFO, LEVEL_MASK, LEVEL_UNKNOWN, LEVEL_WARN } from "../line-code.ts";
import type { Line } from "../matching/line.ts";
import { BytePattern } from "../matching/pattern.ts";
import { type Level, levelOnScale, type Scale } from "../vocabulary/levels.ts";

const SMALL_NUMBER = new BytePattern("\\d{1,3}");

/** The level that a word or a number at `start` names, if `ending` follows it. */
export function levelAt(line: Line, start: number, scale: Scale, ending: BytePattern): Level {
  const word = LEVEL_TABLE.at(line, start);
  const end = word?.end ?? SMALL_NUMBER.end(line, start);
  if (end < 0 || !ending.isAt(line, end)) return LEVEL_UNKNOWN;
  return word ? word.meaning & LEVEL_MASK : levelOnScale(scale, Number(line.read(start, end)));
}

/** From the first digit of an HTTP status. */
export function levelOfStatus(line: Line, start: number): Level {
  return line.is(start, "5") ? LEVEL_ERROR : line.is(start, "4") ? LEVEL_WARN : LEVEL_INFO;
}
