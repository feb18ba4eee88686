import { DURATION_UNITS } from "@pipewright/cli-kit";
import { durationKeys } from "../vocabulary/durations.ts";
import {
  closingQuote,
  isDigit,
  matchAt,
  matchEnd,
  skipBlanks,
  unescapeString,
} from "./characters.ts";
import { type Field, guessField, stringField } from "./field.ts";

const KEY = /[A-Za-z_@][\w.@-]*=/y;
const WORD = /[^ \t]*/y;

export function startsPair(text: string, position: number): boolean {
  return matchEnd(KEY, text, position) >= 0;
}

export interface PairRun {
  readonly fields: Field[];
  /** Where the first word that is no pair starts, or the text's length. */
  readonly end: number;
}

/** Reads logfmt's `key=value` pairs from `start`, for as long as one follows another. */
export function readPairs(text: string, start: number): PairRun {
  const fields: Field[] = [];
  let position = start;
  for (
    let value = matchEnd(KEY, text, position);
    value >= 0;
    value = matchEnd(KEY, text, position)
  ) {
    const key = text.slice(position, value - 1);
    if (text[value] === '"') {
      position = addQuoted(text, key, value, fields);
    } else {
      position = matchEnd(WORD, text, value);
      fields.push(guessField(key, text.slice(value, position)));
    }
    position = skipBlanks(text, position);
  }
  return { fields, end: position };
}

/** Reads a logfmt line that has stray words between its pairs. */
export function readLoosePairs(text: string): { fields: Field[]; words: string[] } {
  const fields: Field[] = [];
  const words: string[] = [];
  for (let position = skipBlanks(text, 0); position < text.length; ) {
    const run = readPairs(text, position);
    for (const field of run.fields) fields.push(field);
    const wordEnd = matchEnd(WORD, text, run.end);
    if (wordEnd > run.end) words.push(text.slice(run.end, wordEnd));
    position = skipBlanks(text, wordEnd);
  }
  return { fields, words };
}

const EMBEDDED_KEY = /(?<![^ \t,;([{|])[A-Za-z_@][\w.@-]*=/g;
const NEXT_PAIR = /[,;|][A-Za-z_@][\w.@-]*=/;
const SPACED_UNIT = / ([a-z\u00b5]+)(?![\w.@=-])/y;
const OPENERS: Record<string, string> = { ")": "(", "]": "[", "}": "{" };

/** Finds the `key=value` pairs inside prose, less the punctuation around them. */
export function findPairs(text: string): Field[] {
  const fields: Field[] = [];
  let wordEnd = 0;
  for (let key = matchAt(EMBEDDED_KEY, text, 0); key; ) {
    const name = key[0].slice(0, -1);
    const start = key.index + key[0].length;
    let end: number;
    if (text[start] === '"') {
      end = addQuoted(text, name, start, fields);
    } else {
      if (start > wordEnd) wordEnd = matchEnd(WORD, text, start);
      const nextPair = text.slice(start, wordEnd).search(NEXT_PAIR);
      end = nextPair < 0 ? wordEnd : start + nextPair;
      const unit = isDigit(text[end - 1]) ? spacedUnit(text, end, name) : "";
      fields.push(guessField(name, trimPunctuation(text.slice(start, end)) + unit));
    }
    key = matchAt(EMBEDDED_KEY, text, end);
  }
  return fields;
}

function addQuoted(text: string, key: string, open: number, fields: Field[]): number {
  const quote = closingQuote(text, open);
  fields.push(stringField(key, unescapeString(text.slice(open + 1, quote))));
  return Math.min(quote + 1, text.length);
}

/** The ` s` of `took=2 s`. */
function spacedUnit(text: string, position: number, key: string): string {
  const [spaced = "", unit = ""] = matchAt(SPACED_UNIT, text, position) ?? [];
  return DURATION_UNITS.has(unit) && durationKeys().keys.has(key) ? spaced : "";
}

const MOST_TRAILING_MARKS = 4;

function trimPunctuation(value: string): string {
  let end = value.length;
  for (; end > value.length - MOST_TRAILING_MARKS; end--) {
    const last = value[end - 1] ?? "";
    const opener = OPENERS[last];
    const isStray = opener ? !value.includes(opener) : last === "," || last === ";";
    if (!isStray) break;
  }
  return value.slice(0, end);
}
