// How a level word stands in a header. Whether it is the line's level depends on what came before it.

import { LEVEL_TABLE } from "../layouts/field-types.ts";
import { LEVEL_MASK } from "../line-code.ts";
import { setOf } from "../matching/byte-set.ts";
import type { Line } from "../matching/line.ts";
import { LineSpan } from "../matching/line-span.ts";
import { BytePattern } from "../matching/pattern.ts";
import { WordTable } from "../matching/word-table.ts";
import {
  NEEDS_BRACKETS,
  NEEDS_CAPITALS,
  NEEDS_COLON,
  STARTS_SENTENCES,
  THINGS_NAMED_BY_LEVELS,
  VALUE_ONLY,
} from "../vocabulary/levels.ts";

/** From the plainest sign of a level to the weakest. */
export type LevelForm =
  /** `[error]`, `[core:error]` */
  | "bracketed"
  /** `ERROR` */
  | "capitals"
  /** `error:`, `error |` */
  | "marked"
  /** `<warn>`, `(warn)` */
  | "enclosed"
  /** `error` */
  | "bare"
  /** `E` */
  | "letter";

export interface LevelWord {
  /** The level and its flags, from the table of words. */
  readonly entry: number;
  readonly form: LevelForm;
  readonly start: number;
  readonly end: number;
  /** It stands inside a bracket that has yet to close. */
  readonly isInGroup: boolean;
  /** The `core` of `[core:error]`. */
  readonly prefix?: LineSpan;
}

export const UPPER = setOf("A-Z");
const NO_NAME = setOf(":/");
export const PROSE_FOLLOWS = new BytePattern(" [a-z]");
/** A tab, a bar, a lone dash or a wide gap, as between the columns of a header. */
export const COLUMN_END = new BytePattern("(?:[\\t|]| (?:[\\t|]|- | +[\\t|-]|  ))");
const TOKEN_END = new BytePattern("(?:[ \\t|]|$)");
const AFTER_CAPITALS = new BytePattern("(?:[ \\t|:[\\],;+!]|$)");
const MARK = new BytePattern(":(?:[ \\t|]|$)");
const LETTER_MARK = new BytePattern("(?:[:!](?:[ \\t]|$)|/\\w\\w)");
const NEXT_WORD = new BytePattern("[\\])]?(?: +[-|])? +(?=[A-Z]{3})");
const CLOSER = new BytePattern(" *[\\])>}]");
const PART_END = new BytePattern("[ :/|,]");
/** Where in a group a level may stand: first, or after `core:` or `main/`. */
const PLACES_IN_GROUP = [" *", "[\\w.-]*:", "[^\\]/]*/(?=[A-Z][A-Z])"].map(
  (source) => new BytePattern(source),
);
const THINGS = new WordTable(() => THINGS_NAMED_BY_LEVELS.map((word) => [word, true] as const), {
  letters: "\\w",
  ignoresCase: false,
});

/** Whether the next word shows that the level word only names a thing. */
export function namesThing(line: Line, end: number): boolean {
  return line.is(end, " ") && THINGS.at(line, end + 1) !== undefined;
}

/** At the start of a token. `glue` joined it to the time, and `isInGroup` says that the time's bracket is open. */
export function levelWordAt(
  line: Line,
  start: number,
  glue: string,
  isInGroup: boolean,
): LevelWord | undefined {
  return judge(line, start, isInGroup, (end, inCapitals) => {
    if (isInGroup && line.is(end, "]")) return end === start + 1 ? undefined : "bracketed";
    if (end === start + 1)
      return TOKEN_END.isAt(line, end)
        ? "letter"
        : LETTER_MARK.isAt(line, end)
          ? "marked"
          : undefined;
    if (glue && line.is(end, glue)) return "capitals";
    if (inCapitals)
      return AFTER_CAPITALS.isAt(line, end) || (isInGroup && line.is(end, "/"))
        ? "capitals"
        : undefined;
    if (MARK.isAt(line, end) || COLUMN_END.isAt(line, end)) return "marked";
    return TOKEN_END.isAt(line, end) ? "bare" : undefined;
  });
}

/** `[ warn ]`, `[core:error]`, `[main/INFO]`, `[ERROR main]`, `<warn>`. `open` is where the bracket is. */
export function levelInGroup(line: Line, open: number, isGlued: boolean): LevelWord | undefined {
  const isSquare = line.is(open, "[");
  for (const place of PLACES_IN_GROUP.slice(0, isSquare && !isGlued ? undefined : 1)) {
    const start = place.end(line, open + 1);
    const isFirst = place === PLACES_IN_GROUP[0];
    const word =
      start >= 0 &&
      judge(line, start, true, (end, inCapitals) => {
        const isLetter = end === start + 1;
        if (isLetter && (isGlued || !isFirst)) return undefined;
        if (CLOSER.isAt(line, end))
          return (isSquare && !isGlued) || (inCapitals && !isLetter) ? "bracketed" : "enclosed";
        return inCapitals && !isLetter && isSquare && PART_END.isAt(line, end)
          ? "capitals"
          : undefined;
      });
    if (word)
      return isFirst || line.has(open + 1, NO_NAME)
        ? word
        : { ...word, prefix: LineSpan.between(line, open + 1, start - 1) };
  }
  return undefined;
}

function judge(
  line: Line,
  start: number,
  isInGroup: boolean,
  formOf: (end: number, inCapitals: boolean) => LevelForm | undefined,
): LevelWord | undefined {
  const word = LEVEL_TABLE.at(line, start);
  if (!word || word.meaning & VALUE_ONLY) return undefined;
  const { meaning: entry, end } = word;
  const inCapitals = !/[a-z]/.test(line.read(start, end));
  const form = entry & NEEDS_CAPITALS && !inCapitals ? undefined : formOf(end, inCapitals);
  if (!form) return undefined;
  // A logger can be called "alert" or "debug": `[alert] INFO sent`, `- debug - ERROR - failed`.
  const mayBeName =
    !inCapitals && (form === "marked" ? line.is(end, " ") : isInGroup && entry & STARTS_SENTENCES);
  const isSentence = form === "bare" && entry & STARTS_SENTENCES && line.has(start, UPPER);
  const isRuledOut =
    (entry & NEEDS_COLON && !line.is(end, ":")) ||
    (entry & NEEDS_BRACKETS && form !== "bracketed") ||
    (isSentence && PROSE_FOLLOWS.isAt(line, end)) ||
    (form === "bare" && namesThing(line, end)) ||
    (mayBeName && levelFollows(line, end));
  return isRuledOut ? undefined : { entry, form, start, end, isInGroup };
}

function levelFollows(line: Line, position: number): boolean {
  const start = NEXT_WORD.end(line, position);
  const word = start < 0 ? undefined : LEVEL_TABLE.at(line, start);
  return (
    word !== undefined &&
    (word.meaning & ~(LEVEL_MASK | STARTS_SENTENCES)) === 0 &&
    line.is(word.end, " ")
  );
}
