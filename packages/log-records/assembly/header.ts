// Takes the same steps as src/formats/header.ts, which explains them.

import {
  AFTER_NAME,
  AFTER_NOTHING,
  AFTER_NUMBER,
  AFTER_PART,
  AFTER_SENTENCE_START,
  AFTER_TAG,
  AFTER_WORD,
  FORM_BARE,
  FORM_BRACKETED,
  FORM_CAPITALS,
  FORM_ENCLOSED,
  FORM_LETTER,
  FORM_MARKED,
  FORM_NONE,
  MOST_HEADER_TOKENS,
} from "../src/formats/header-terms";
import {
  FORMAT_TEXT,
  KIND_DETAIL,
  KIND_HEADERLESS,
  KIND_INDENTED,
  KIND_TEXT,
  KIND_UNSURE,
  LEVEL_MASK,
  TIMED,
  WEAK_LEVEL,
} from "../src/line-code";
import { WORD_CALENDAR, WORD_LEVEL } from "../src/scanner/layout";
import {
  CONTINUES,
  NEEDS_BRACKETS,
  NEEDS_CAPITALS,
  NEEDS_COLON,
  STARTS_SENTENCES,
  VALUE_ONLY,
} from "../src/vocabulary/word-flags";
import { scanRequest, usualRequestStart } from "./access";
import {
  at,
  BAR,
  BLANK,
  CLOSE_SQUARE,
  COLON,
  COMMA,
  classAt,
  DASH,
  DIGIT,
  find,
  hasShape,
  inRange,
  is,
  isDigit,
  KEY,
  LETTER,
  NON_ASCII,
  OPEN_CURLY,
  OPEN_SQUARE,
  OTHER,
  QUOTE,
  SPACE,
  skip,
  TAB,
  UNDERSCORE,
  UPPER,
  WORD,
} from "./bytes";
import {
  allColumns,
  doubt,
  fillTime,
  messageColumn,
  pending,
  positionalColumns,
  surroundMessage,
  timeColumn,
} from "./cells";
import { mayStartCrash } from "./crash";
import {
  FORM_UNSURE,
  findLevelWord,
  isFollowedByProse,
  isKlog,
  KLOG_BYTES,
  wordEnd,
  wordMeaning,
  wordStart,
} from "./header-level";
import {
  isDelimited,
  isGroup,
  isTime,
  plainTimeEnd,
  readToken,
  tailClasses,
  tokenEnd,
  tokenStart,
} from "./header-token";
import { scanJson } from "./json";
import { settledBy } from "./memo";
import { equalsOfPair, pairsEnd, scanEmbeddedPairs, scanPairs } from "./pairs";
import { meaningOf } from "./table";

/** From a step that found nothing. Any other result is the line's code. */
const GO_ON = -1;
/** From a step that found the start of the message. */
const MESSAGE = -2;
/** No spelling of a time is longer. */
export const LONGEST_TIME: usize = 64;

let position: usize = 0;
/** Where the token ends that has the level. */
let headerEnd: usize = 0;
let previous = AFTER_NOTHING;
let isTimed = false;
let leadsWithTime = false;
let isNamed = false;
let looseWords = 0;
let hasWord = false;
let hasTag = false;
/** A token has ended in a colon, so a later time may be that of a forwarded line. */
let sawColon = false;
let mayBeForwarded = false;

/** The code of a line of text, which is KIND_HEADERLESS if it has no header. */
export function scanText(start: usize, end: usize): i32 {
  const request = at(start + 4) === DASH ? 0 : usualRequestStart(start);
  const access = request ? scanRequest(start, request, end) : 0;
  if (access) return access | TIMED;

  position = start;
  previous = AFTER_NOTHING;
  isTimed = leadsWithTime = isNamed = hasWord = hasTag = sawColon = mayBeForwarded = false;
  looseWords = 0;

  let code = GO_ON;
  for (let count = 0; code === GO_ON; count++) {
    inline.always(skipSeparators());
    code = count < MOST_HEADER_TOKENS && position < end ? inline.always(step(start, end)) : MESSAGE;
  }
  if (code === MESSAGE) {
    const kind = isStampedIndent(start) ? KIND_INDENTED : KIND_TEXT;
    code = leadsWithTime ? kind | FORMAT_TEXT : KIND_HEADERLESS;
    if (allColumns) fillText(start, end, leadsWithTime);
  }
  return isTimed && code !== KIND_UNSURE && code !== KIND_HEADERLESS ? code | TIMED : code;
}

export function fillText(start: usize, end: usize, hasHeader: bool): void {
  scanEmbeddedPairs(start, end);
  if (messageColumn) surroundMessage(start, end);
  if (!hasHeader) return;
  if (pending & positionalColumns) doubt(pending & positionalColumns);
  if (!timeColumn) return;
  // The time is known where the line starts with it. The host tells whether it does.
  const isKlogLine = is(start, UPPER) && isKlog(start);
  const first = start + <usize>(at(start) === OPEN_SQUARE || isKlogLine);
  if ((isTimed || isKlogLine) && !mayBeForwarded) fillTime(first, min(end, first + LONGEST_TIME));
  else if (isTimed || mayHaveTime(start, end)) doubt(timeColumn);
}

/** The parser takes any time before the level, and after it only one that has a clock. */
function mayHaveTime(start: usize, end: usize): bool {
  for (let next = start; next < headerEnd; next++) if (isDigit(next)) return true;
  for (let colon = find(start, end, COLON); colon < end; colon = find(colon + 1, end, COLON))
    if (isDigit(colon - 1) && isDigit(colon + 1)) return true;
  return false;
}

function isStampedIndent(start: usize): bool {
  return (
    at(start + 29) === 0x5a &&
    hasShape(start, "0000-00-00T00:00:00.000000000Z ") &&
    is(start + 31, BLANK)
  );
}

function skipSeparators(): void {
  let next = position;
  for (let byte = at(next); byte === SPACE || byte === TAB || byte === BAR; byte = at(++next)) {
    if (byte !== SPACE) previous = AFTER_PART;
  }
  position = next;
}

function step(start: usize, end: usize): i32 {
  const here = position;
  const timeEnd = inline.always(plainTimeEnd(here));
  if (timeEnd) {
    inline.always(noteTime());
    if (at(timeEnd - 1) === COLON) sawColon = true;
    position = timeEnd;
    previous = AFTER_PART;
    return GO_ON;
  }
  const meaning = inline.always(plainLevelAt(here));
  return meaning ? levelCode(meaning, start, end) : stepWithCare(start, end);
}

/** The meaning of `[word]` or of `WORD` and a blank, where that is the level with no more ado. */
function plainLevelAt(start: usize): i32 {
  const isBracketed = at(start) === OPEN_SQUARE;
  const first = start + <usize>isBracketed;
  const vector = v128.or(v128.load(first), i8x16.splat(isBracketed ? 0x20 : 0));
  const length = <usize>(
    ctz(~i8x16.bitmask(isBracketed ? inRange(vector, 0x61, 26) : inRange(vector, 0x41, 26)))
  );
  const isWhole = isBracketed
    ? at(first + length) === CLOSE_SQUARE
    : is(first + length, BLANK) && previous < AFTER_WORD;
  if (!isWhole || length < 2) return 0;
  const meaning = inline.always(meaningOf(first, length));
  const mayBeName = isBracketed ? STARTS_SENTENCES : 0;
  const conditions = NEEDS_CAPITALS | NEEDS_COLON | NEEDS_BRACKETS | VALUE_ONLY | mayBeName;
  if ((meaning & (WORD_LEVEL | conditions)) !== WORD_LEVEL) return 0;
  settledBy(first, first + length + 1);
  headerEnd = first + length;
  return meaning;
}

function levelCode(meaning: i32, start: usize, end: usize): i32 {
  if (allColumns) fillText(start, end, true);
  return (meaning & CONTINUES ? KIND_DETAIL : KIND_TEXT) | FORMAT_TEXT | (meaning & LEVEL_MASK);
}

function stepWithCare(start: usize, end: usize): i32 {
  const here = position;
  if (at(here) === OPEN_CURLY && at(skip(here + 1, BLANK)) === QUOTE) return stepIntoJson(end);
  if (at(here) === QUOTE) {
    const code = isTimed && at(here - 2) === CLOSE_SQUARE ? scanRequest(start, here, end) : 0;
    return code ? code : MESSAGE;
  }
  const equals = equalsOfPair(here);
  if (equals) return stepOverPairs(equals, end);
  if (isTimed && previous <= AFTER_TAG && mayStartCrash(here, end)) return KIND_UNSURE;

  readToken(here, end);
  const isTagWithPid = at(tokenEnd - 1) === COLON && at(tokenEnd - 2) === CLOSE_SQUARE;
  if (previous === AFTER_SENTENCE_START && !isGroup && !isTime && !isTagWithPid) return MESSAGE;
  if (isTime) noteTime();
  const form = findLevelWord();
  if (form === FORM_UNSURE) return KIND_UNSURE;
  if (form !== FORM_NONE && accepts(form)) {
    noteSettled(form);
    headerEnd = tokenEnd;
    return levelCode(wordMeaning, start, end) | (form === FORM_BARE ? WEAK_LEVEL : 0);
  }
  position = tokenEnd;
  return passOver() ? GO_ON : MESSAGE;
}

/** Tells the memo of a level whose form could not have been changed by what follows its token. */
function noteSettled(form: i32): void {
  const next = at(tokenEnd);
  const endsItself = form <= FORM_CAPITALS || at(tokenEnd - 1) === COLON || next === TAB;
  const isLogcat = form === FORM_LETTER && previous === AFTER_NUMBER;
  if (isKlog(tokenStart)) settledBy(tokenStart, tokenStart + KLOG_BYTES);
  else if ((endsItself || isLogcat) && is(tokenEnd, BLANK)) settledBy(wordStart, tokenEnd + 1);
}

function stepIntoJson(end: usize): i32 {
  if (previous >= AFTER_WORD) return MESSAGE;
  const code = scanJson(position, end);
  return code === KIND_UNSURE || code & LEVEL_MASK ? innerCode(code) : MESSAGE;
}

function stepOverPairs(equals: usize, end: usize): i32 {
  if (previous >= AFTER_WORD) return MESSAGE;
  const code = scanPairs(position, equals, end);
  if (code === KIND_UNSURE || code & LEVEL_MASK) return innerCode(code);
  position = pairsEnd;
  previous = AFTER_NAME;
  isNamed = sawColon = true;
  return GO_ON;
}

function innerCode(code: i32): i32 {
  doubt(pending & (positionalColumns | timeColumn));
  return code;
}

function noteTime(): void {
  if (!isNamed) leadsWithTime = true;
  if (sawColon) mayBeForwarded = true;
  isTimed = true;
  looseWords = 0;
  hasWord = hasTag = false;
}

function accepts(form: i32): bool {
  if (form === FORM_BRACKETED) return true;
  if (form === FORM_CAPITALS) return previous < AFTER_WORD || isTimed;
  if (form === FORM_MARKED) return previous <= AFTER_TAG || (previous === AFTER_NAME && isTimed);
  if (form === FORM_ENCLOSED) return isTimed && previous < AFTER_WORD;
  const followsTime = isTimed && previous <= AFTER_NUMBER && !hasWord && !hasTag;
  if (form === FORM_BARE) return followsTime || previous === AFTER_NOTHING;
  return followsTime && (previous === AFTER_NUMBER || !isFollowedByProse(wordEnd));
}

function passOver(): bool {
  const last = at(tokenEnd - 1);
  if (last === COLON) sawColon = true;
  const classes = classAt(tokenStart) | tailClasses;
  if (isGroup || isTime || !(classes & (WORD | NON_ASCII)) || isCalendarWord(last)) {
    previous = AFTER_PART;
  } else if ((classes & ~KEY) === DIGIT) {
    previous = AFTER_NUMBER;
  } else if (last === COLON) {
    previous = AFTER_TAG;
    hasTag = isNamed = true;
  } else if (
    !is(tokenStart, LETTER | NON_ASCII) ||
    tailClasses & (UPPER | DIGIT | UNDERSCORE | OTHER)
  ) {
    previous = classes & LETTER ? AFTER_NAME : AFTER_PART;
    if (!(classes & DIGIT)) isNamed = true;
  } else {
    hasWord = isNamed = true;
    previous = is(tokenStart, UPPER) ? AFTER_SENTENCE_START : AFTER_WORD;
    if (!isDelimited(tokenEnd)) return !hasTag && ++looseWords < 2;
    previous = AFTER_PART;
  }
  return true;
}

function isCalendarWord(last: u32): bool {
  return (
    (meaningOf(tokenStart, tokenEnd - tokenStart - <usize>(last === COMMA)) & WORD_CALENDAR) !== 0
  );
}
