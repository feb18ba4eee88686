// Mirrors src/formats/header-level.ts, for the token that was read last.

import {
  FORM_BARE,
  FORM_BRACKETED,
  FORM_CAPITALS,
  FORM_ENCLOSED,
  FORM_LETTER,
  FORM_MARKED,
  FORM_NONE,
  LONGEST_LEVEL_TOKEN,
} from "../src/formats/header-terms";
import { WORD_LEVEL } from "../src/scanner/layout";
import {
  NEEDS_BRACKETS,
  NEEDS_CAPITALS,
  NEEDS_COLON,
  STARTS_SENTENCES,
  VALUE_ONLY,
} from "../src/vocabulary/word-flags";
import {
  at,
  BANG,
  CLOSE_SQUARE,
  COLON,
  classAt,
  DOT,
  hasShape,
  is,
  isDigit,
  isOneOf,
  LOWER,
  OPEN_SQUARE,
  SLASH,
  SPACE,
  skip,
  skipSpaces,
  UPPER,
  WORD,
} from "./bytes";
import { isDelimited, isGroup, isTime, tokenEnd, tokenStart } from "./header-token";
import { cannotRepeat } from "./memo";
import { meaningOf } from "./table";

/** The token is left to the parser. */
export const FORM_UNSURE = -1;

/** The length of `E0501 12:00`. */
export const KLOG_BYTES: usize = 11;

export let wordMeaning = 0;
export let wordStart: usize = 0;
export let wordEnd: usize = 0;

export function isFollowedByProse(position: usize): bool {
  return at(position) === SPACE && is(position + 1, LOWER);
}

export function isKlog(start: usize): bool {
  return isDigit(start + 1) && isOneOf(at(start), "IWEF") && hasShape(start + 1, "0000 00:00");
}

/** Returns the form of the token's first level word, and sets its meaning and its place. */
export function findLevelWord(): i32 {
  if (isKlog(tokenStart)) {
    wordMeaning = meaningOf(tokenStart, 1);
    return FORM_BRACKETED;
  }
  if (tokenEnd - tokenStart > <usize>LONGEST_LEVEL_TOKEN) return FORM_UNSURE;
  for (let start = tokenStart; start < tokenEnd; start++) {
    if (!is(start, WORD)) continue;
    let classes: u32 = 0;
    let end = start;
    while (is(end, WORD)) classes |= classAt(end++);
    const form = isDigit(start) ? FORM_NONE : formOf(start, end, (classes & LOWER) === 0);
    if (form !== FORM_NONE) return form;
    start = end;
  }
  return FORM_NONE;
}

function formOf(start: usize, end: usize, inCapitals: bool): i32 {
  const meaning = meaningOf(start, end - start);
  if (!(meaning & WORD_LEVEL) || meaning & VALUE_ONLY) return FORM_NONE;
  const form = end - start === 1 ? letterForm(start) : wordForm(start, end, inCapitals);
  if (meaning & NEEDS_CAPITALS && !inCapitals) return FORM_NONE;
  if (meaning & NEEDS_COLON && at(end) !== COLON) return FORM_NONE;
  if (meaning & NEEDS_BRACKETS && form !== FORM_BRACKETED) return FORM_NONE;
  if (
    meaning & STARTS_SENTENCES &&
    form === FORM_BARE &&
    is(start, UPPER) &&
    isFollowedByProse(end)
  )
    return FORM_NONE;
  const isColumn = form === FORM_MARKED && end === tokenEnd && at(end) === SPACE;
  if (!inCapitals && (isColumn || (meaning & STARTS_SENTENCES && isGroup))) {
    cannotRepeat();
    if (mayHaveLevelAt(tokenEnd)) return FORM_UNSURE;
  }
  wordMeaning = meaning;
  wordStart = start;
  wordEnd = end;
  return form;
}

function mayHaveLevelAt(position: usize): bool {
  const next = skipSpaces(position);
  const word = isOneOf(at(next), "-|") ? skipSpaces(next + 1) : next;
  return (meaningOf(word, skip(word, UPPER) - word) & WORD_LEVEL) !== 0 && !is(word + 1, LOWER);
}

function letterForm(start: usize): i32 {
  const rest = tokenEnd - start - 1;
  const next = at(start + 1);
  if (isGroup && start === tokenStart + 1 && at(tokenStart) === OPEN_SQUARE) {
    return rest === 1 || (next === SPACE && isTime) ? FORM_BRACKETED : FORM_NONE;
  }
  if (start !== tokenStart) return FORM_NONE;
  if (rest === 0) return FORM_LETTER;
  if (rest === 1) return next === COLON || next === BANG ? FORM_MARKED : FORM_NONE;
  return next === SLASH && is(start + 2, WORD) && is(start + 3, WORD) ? FORM_MARKED : FORM_NONE;
}

function wordForm(start: usize, end: usize, inCapitals: bool): i32 {
  if (isGroup) return formInGroup(start, end, inCapitals);
  if (start !== tokenStart) return formInsideRun(start, end, inCapitals);
  if (inCapitals)
    return end === tokenEnd || isOneOf(at(end), ":[],;+!") ? FORM_CAPITALS : FORM_NONE;
  if (end !== tokenEnd) return end + 1 === tokenEnd && at(end) === COLON ? FORM_MARKED : FORM_NONE;
  return isDelimited(end) ? FORM_MARKED : FORM_BARE;
}

function formInGroup(start: usize, end: usize, inCapitals: bool): i32 {
  const previous = at(start - 1);
  const isLastPart = previous === COLON || (previous === SPACE && isTime);
  if (skipSpaces(end) + 1 === tokenEnd && (isLastPart || skipSpaces(tokenStart + 1) === start)) {
    return at(tokenStart) === OPEN_SQUARE || inCapitals ? FORM_BRACKETED : FORM_ENCLOSED;
  }
  return inCapitals && isOneOf(previous, "[ :/|,") && isOneOf(at(end), "] :/|,")
    ? FORM_CAPITALS
    : FORM_NONE;
}

function formInsideRun(start: usize, end: usize, inCapitals: bool): i32 {
  const previous = at(start - 1);
  const next = end < tokenEnd ? at(end) : COLON;
  if (previous === OPEN_SQUARE && next === CLOSE_SQUARE)
    return inCapitals ? FORM_BRACKETED : FORM_ENCLOSED;
  if (isTime && previous === next && isOneOf(next, ",;-")) return FORM_CAPITALS;
  if (!inCapitals) return FORM_NONE;
  if (previous === DOT) return end + 1 === tokenEnd && next === COLON ? FORM_CAPITALS : FORM_NONE;
  return isOneOf(previous, ":,;]") && isOneOf(next, ":,;[") ? FORM_CAPITALS : FORM_NONE;
}
