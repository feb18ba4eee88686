// Finds `key=value` in one line, which has lost its line end. assembly/pairs.ts takes the same steps.

import { closingQuote, matchEnd, skipBlanks } from "./characters.ts";
import type { Member } from "./field.ts";
import { VALUE_GUESSED, VALUE_QUOTED } from "./syntax-codes.ts";

const KEY = /[A-Za-z_@][\w.@-]*=/y;
const WORD = /[^ \t]*/y;

export interface ScannedPairs {
  readonly members: Member[];
  /** What stands between them. */
  readonly words: string[];
  /** How many pairs come before the first of the words. */
  readonly leading: number;
}

/** Reads a line of logfmt, which may have stray words between its pairs. */
export function scanLogfmt(text: string, start: number): ScannedPairs {
  const members: Member[] = [];
  const words: string[] = [];
  let leading = 0;
  for (let position = skipBlanks(text, start); (text[position] ?? "\r") !== "\r"; ) {
    const value = matchEnd(KEY, text, position);
    let end = matchEnd(WORD, text, position);
    if (value < 0) {
      words.push(text.slice(position, end));
    } else {
      const key = text.slice(position, value - 1);
      if (text[value] === '"') end = addQuoted(text, key, value, members);
      else members.push({ key, start: value, end, type: VALUE_GUESSED });
      if (words.length === 0) leading++;
    }
    position = skipBlanks(text, end);
  }
  return { members, words, leading };
}

const KEY_CHARACTER = /[\w.@-]/;
export const BEFORE_KEY = " \t,;([{|";
const PROSE_VALUE = /[^ \t\r,;|]*/y;
const SPACED_UNIT = /(?<=\d) [a-z\xc2\xb5]+/y;
const AFTER_UNIT = /[\w.@=-]/;
const OPENERS: Record<string, string> = { ")": "(", "]": "[", "}": "{" };
const MOST_TRAILING_MARKS = 4;

/** Finds the pairs inside prose, less the punctuation around them. `took=2 s` may take its unit. */
export function scanProse(
  text: string,
  start: number,
  takesUnit: (key: string, unit: string) => boolean,
): Member[] {
  const members: Member[] = [];
  for (let from = start, sign = text.indexOf("=", from); sign >= 0; ) {
    let keyStart = sign;
    while (keyStart > start && KEY_CHARACTER.test(text.charAt(keyStart - 1))) keyStart--;
    const isApart = keyStart === start || BEFORE_KEY.includes(text.charAt(keyStart - 1));
    if (keyStart < from || !isApart || matchEnd(KEY, text, keyStart) < 0) {
      sign = text.indexOf("=", sign + 1);
      continue;
    }
    const key = text.slice(keyStart, sign);
    if (text[sign + 1] === '"') {
      from = addQuoted(text, key, sign + 1, members);
    } else {
      from = proseValueEnd(text, sign + 1);
      let end = beforePunctuation(text, sign + 1, from);
      const unitEnd = text[end] === " " ? matchEnd(SPACED_UNIT, text, end) : -1;
      const isWord = unitEnd > 0 && !AFTER_UNIT.test(text.charAt(unitEnd));
      if (isWord && takesUnit(key, text.slice(end + 1, unitEnd))) end = unitEnd;
      members.push({ key, start: sign + 1, end, type: VALUE_GUESSED });
    }
    sign = text.indexOf("=", from);
  }
  return members;
}

function addQuoted(text: string, key: string, open: number, members: Member[]): number {
  const end = closingQuote(text, open);
  members.push({ key, start: open + 1, end, type: VALUE_QUOTED });
  return Math.min(end + 1, text.length);
}

/** A comma, a semicolon or a bar ends a value only where another pair follows. */
function proseValueEnd(text: string, start: number): number {
  let end = matchEnd(PROSE_VALUE, text, start);
  while (",;|".includes(text[end] ?? " ") && matchEnd(KEY, text, end + 1) < 0)
    end = matchEnd(PROSE_VALUE, text, end + 1);
  return end;
}

function beforePunctuation(text: string, start: number, end: number): number {
  let last = end;
  for (; last > start && end - last < MOST_TRAILING_MARKS; last--) {
    const mark = text.charAt(last - 1);
    const opener = OPENERS[mark];
    const isStray = opener ? !text.slice(start, end).includes(opener) : ",;".includes(mark);
    if (!isStray) break;
  }
  return last;
}
