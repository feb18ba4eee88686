import { LEVEL_MASK } from "../line-code.ts";
import { LEVEL_WORDS } from "../vocabulary/levels.ts";
import {
  NEEDS_BRACKETS,
  NEEDS_CAPITALS,
  NEEDS_COLON,
  STARTS_SENTENCES,
  VALUE_ONLY,
} from "../vocabulary/word-flags.ts";
import { matchAt, matchEnd } from "./characters.ts";
import {
  FORM_BARE,
  FORM_BRACKETED,
  FORM_CAPITALS,
  FORM_ENCLOSED,
  FORM_LETTER,
  FORM_MARKED,
  FORM_NONE,
  LONGEST_LEVEL_TOKEN,
} from "./header-terms.ts";
import { isDelimited, type Token } from "./header-token.ts";

/** A level word in a token. Whether it is the line's level depends on what came before it. */
export interface LevelWord {
  /** The level and its flags, from the table of words. */
  readonly entry: number;
  readonly form: number;
  readonly start: number;
  readonly end: number;
}

interface Placed {
  readonly word: string;
  readonly inCapitals: boolean;
  /** The rest of the token on each side. */
  readonly before: string;
  readonly after: string;
}

const KLOG = /[IWEF]\d{4} \d\d:\d\d/y;
const PROSE_FOLLOWS = / [a-z]/y;

export function isFollowedByProse(line: string, position: number): boolean {
  return matchEnd(PROSE_FOLLOWS, line, position) >= 0;
}

export function findLevelWord(line: string, token: Token): LevelWord | undefined {
  if (matchEnd(KLOG, line, token.start) >= 0) {
    const entry = LEVEL_WORDS.get(token.text.charAt(0).toLowerCase()) ?? 0;
    return { entry, form: FORM_BRACKETED, start: token.start, end: token.start + 1 };
  }
  for (const { 0: word, index } of token.text.matchAll(/\w+/g)) {
    if (index >= LONGEST_LEVEL_TOKEN) break;
    const entry = LEVEL_WORDS.get(word.toLowerCase());
    if (entry === undefined || entry & VALUE_ONLY) continue;

    const inCapitals = word === word.toUpperCase();
    const [before, after] = [token.text.slice(0, index), token.text.slice(index + word.length)];
    const placed = { word, inCapitals, before, after };
    const form = word.length === 1 ? letterForm(token, placed) : wordForm(line, token, placed);
    const [start, end] = [token.start + index, token.start + index + word.length];
    const opensSentence = form === FORM_BARE && word < "a" && isFollowedByProse(line, end);
    // A logger can be called "alert" or "debug": `[alert] INFO sent`, `- debug - ERROR - failed`.
    const isColumn = form === FORM_MARKED && after === "" && line[end] === " ";
    const mayBeName = !inCapitals && (isColumn || (entry & STARTS_SENTENCES && token.isGroup));
    const isRuledOut =
      (entry & NEEDS_CAPITALS && !inCapitals) ||
      (entry & NEEDS_COLON && after[0] !== ":") ||
      (entry & NEEDS_BRACKETS && form !== FORM_BRACKETED) ||
      (entry & STARTS_SENTENCES && opensSentence) ||
      (mayBeName && hasLevelAt(line, token.end));
    if (form !== FORM_NONE && !isRuledOut) return { entry, form, start, end };
  }
  return undefined;
}

const NEXT_WORD = /(?: +[-|])? +([A-Z]{3,16})(?= )/y;

function hasLevelAt(line: string, position: number): boolean {
  const entry = LEVEL_WORDS.get(matchAt(NEXT_WORD, line, position)?.[1]?.toLowerCase() ?? "") ?? 0;
  return entry !== 0 && (entry & ~(LEVEL_MASK | STARTS_SENTENCES)) === 0;
}

/** `[E]`, `[E 260501 12:00:00 web:1]`, `E/Camera`, `E:` or `E` */
function letterForm(token: Token, { before, after }: Placed): number {
  if (before === "[" && token.isGroup) {
    return after === "]" || (after[0] === " " && token.isTime) ? FORM_BRACKETED : FORM_NONE;
  }
  if (before !== "") return FORM_NONE;
  if (after === "") return FORM_LETTER;
  return /^(?:[:!]$|\/\w\w)/.test(after) ? FORM_MARKED : FORM_NONE;
}

function wordForm(line: string, token: Token, placed: Placed): number {
  if (token.isGroup) return formInGroup(token, placed);
  if (placed.before !== "") return formInsideRun(token, placed);
  const { inCapitals, after } = placed;
  if (inCapitals) return /^(?:$|[:[\],;+!])/.test(after) ? FORM_CAPITALS : FORM_NONE;
  if (after === ":") return FORM_MARKED;
  if (after !== "") return FORM_NONE;
  return isDelimited(line, token.end) ? FORM_MARKED : FORM_BARE;
}

/** `[ warn ]`, `[core:error]`, `[12:00:00 ERR]`, `[main/INFO]`, `[12:00:00: ERROR/Main]` */
function formInGroup(token: Token, { inCapitals, before, after }: Placed): number {
  const previous = before.at(-1) ?? "";
  const isLastPart = previous === ":" || (previous === " " && token.isTime);
  if (/^ *.$/.test(after) && (isLastPart || /^. *$/.test(before))) {
    return token.text[0] === "[" || inCapitals ? FORM_BRACKETED : FORM_ENCLOSED;
  }
  const standsAlone = "[ :/|,".includes(previous) && "] :/|,".includes(after[0] ?? "");
  return inCapitals && standsAlone ? FORM_CAPITALS : FORM_NONE;
}

/** `app[error]`, `app.ERROR:`, `12:00:00,123:ERROR:root:…`, `12:00:00;error;…` */
function formInsideRun(token: Token, { inCapitals, before, after }: Placed): number {
  const [previous = "", next = ":"] = [before.at(-1), after[0]];
  if (previous === "[" && next === "]") return inCapitals ? FORM_BRACKETED : FORM_ENCLOSED;
  if (token.isTime && previous === next && ",;-".includes(next)) return FORM_CAPITALS;
  if (!inCapitals) return FORM_NONE;
  if (previous === ".") return after === ":" ? FORM_CAPITALS : FORM_NONE;
  return ":,;]".includes(previous) && ":,;[".includes(next) ? FORM_CAPITALS : FORM_NONE;
}
