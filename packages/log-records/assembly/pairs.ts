// Steps over `key=value` pairs, as src/text/pairs.ts does.

import { STORE_AT } from "../src/kernel/memory-map";
import {
  endingSlot,
  KEY_ENDINGS,
  KEY_TAKES_UNIT,
  NODE_KEYS,
  NODE_UNITS,
} from "../src/kernel/template-format";
import { VALUE_GUESSED, VALUE_QUOTED } from "../src/text/syntax-codes";
import {
  at,
  BEFORE_KEY,
  BETWEEN_PAIRS,
  BLANK,
  beforeReturns,
  CLOSE_CURLY,
  CLOSE_SQUARE,
  COMMA,
  closingQuote,
  DASH,
  EQUALS,
  find,
  findEither,
  IN_UNIT,
  is,
  isDigit,
  joinLanes,
  KEY,
  KEY_START,
  LF,
  LINE_END,
  lanesOutsideKeys,
  matches,
  QUOTE,
  SEMICOLON,
  SPACE,
  skip,
  TAB,
  vectorOf,
} from "./bytes";
import { setKey, setValue, valueEnd, valueStart } from "./member";
import { lookUp } from "./table";

const BAR: u32 = 0x7c;
const CLOSE_PAREN: u32 = 0x29;
const MOST_TRAILING_MARKS: usize = 4;

/** How many stray words `nextPair` has passed. */
export let strayWords = 0;

export function clearStrayWords(): void {
  strayWords = 0;
}

function wordEnd(start: usize): usize {
  const end = inline.always(findEither(start, SPACE, TAB));
  return at(end) === LF ? beforeReturns(start, end) : end;
}

function passQuoted(open: usize): usize {
  const quote = closingQuote(open);
  const end = at(quote) === QUOTE ? quote : beforeReturns(open, quote);
  setValue(open + 1, end, VALUE_QUOTED);
  return at(quote) === QUOTE ? end + 1 : end;
}

/** Passes the next pair of logfmt. Returns where it ends, or 0 at the line's end. */
export function nextPair(from: usize): usize {
  for (let start = skip(from, BLANK); !is(start, LINE_END); start = skip(wordEnd(start), BLANK)) {
    const sign = is(start, KEY_START)
      ? skip(start + ctz(lanesOutsideKeys(start) | 0x10000), KEY)
      : start;
    if (sign > start && at(sign) === EQUALS) {
      setKey(start, sign);
      if (at(sign + 1) === QUOTE) return passQuoted(sign + 1);
      setValue(sign + 1, wordEnd(sign + 1), VALUE_GUESSED);
      return valueEnd;
    }
    strayWords++;
  }
  return 0;
}

/** Where the key before the `=` at `sign` starts, or 0 if none does at `earliest` or later. */
function keyBefore(sign: usize, earliest: usize, textStart: usize): usize {
  let start = max(textStart, sign + 16 - clz(inline.always(lanesOutsideKeys(sign - 16))));
  while (start > textStart && is(start - 1, KEY)) start--;
  const isApart = start === textStart || is(start - 1, BEFORE_KEY);
  return start >= earliest && isApart && is(start, KEY_START) ? start : 0;
}

/** The table's entry for the key of the pair that was last passed in prose, or 0. */
export let proseEntry: usize = 0;

/** Passes the next pair in the prose that starts at `textStart`. Returns as `nextPair` does. */
export function nextProsePair(from: usize, textStart: usize): usize {
  let sign = inline.always(findEither(from, EQUALS, EQUALS));
  while (at(sign) === EQUALS) {
    const key = inline.always(keyBefore(sign, from, textStart));
    if (key) return passProsePair(key, sign);
    sign = findEither(sign + 1, EQUALS, EQUALS);
  }
  return 0;
}

/**
 * The same, but it passes over most pairs whose keys are not listed in prose. Only a quote or a bracket
 * can put a key inside another pair's value, as in `query=f(took=2)`.
 */
export function nextLikelyPair(from: usize, textStart: usize): usize {
  // Any byte may stand before the text, so the ending of a short key at its start says nothing.
  if (from === textStart && at(from + 2) === EQUALS) return nextProsePair(from, textStart);
  let sign = inline.always(findLikelySign(from));
  while (sign) {
    const key = inline.always(keyBefore(sign, from, textStart));
    if (key > from && !is(key - 1, BLANK | BETWEEN_PAIRS))
      return passPairsTo(sign, from, textStart);
    if (key) return inline.always(passProsePair(key, sign));
    sign = findLikelySign(sign + 1);
  }
  return 0;
}

/** Passes pairs up to the first that ends after `sign`. */
function passPairsTo(sign: usize, from: usize, textStart: usize): usize {
  let end = from;
  do end = nextProsePair(end, textStart);
  while (end && end <= sign);
  return end;
}

/** The next `=` in the line that may follow a listed key, or that a quote follows. Else 0. */
function findLikelySign(start: usize): usize {
  let lineFeeds: u64 = 0;
  for (let position = start; !lineFeeds; position += 64) {
    lineFeeds = inline.always(lanesWith(position, LF));
    // Less one, the lowest bit becomes all those below it.
    const signs = inline.always(lanesWith(position, EQUALS)) & (lineFeeds ^ (lineFeeds - 1));
    for (let rest = signs; rest; rest &= rest - 1) {
      const sign = position + <usize>ctz(rest);
      const ending = inline.always(endingSlot(load<i32>(sign - 3) & 0xffffff));
      if (load<u8>(ending, STORE_AT + KEY_ENDINGS) || at(sign + 1) === QUOTE) return sign;
    }
  }
  return 0;
}

/** A bit for each of 64 bytes. */
function lanesWith(start: usize, byte: u32): u64 {
  const a = matches(v128.load(start), byte);
  const b = matches(v128.load(start, 16), byte);
  const c = matches(v128.load(start, 32), byte);
  return inline.always(joinLanes(a, b, c, matches(v128.load(start, 48), byte)));
}

function passProsePair(key: usize, sign: usize): usize {
  setKey(key, sign);
  proseEntry = inline.always(lookUp(NODE_KEYS, key, sign));
  if (at(sign + 1) === QUOTE) return passQuoted(sign + 1);
  const end = inline.always(passProseValue(sign + 1));
  if (proseEntry && load<u16>(proseEntry, KEY_TAKES_UNIT)) inline.always(takeSpacedUnit());
  return end;
}

function passProseValue(start: usize): usize {
  let end = inline.always(findPossibleEnd(start));
  for (; !is(end, BLANK | LINE_END); end = findPossibleEnd(end + 1))
    if (is(end, BETWEEN_PAIRS) && is(end + 1, KEY_START) && at(skip(end + 1, KEY)) === EQUALS)
      break;
  let last = end;
  while (last > start && end - last < MOST_TRAILING_MARKS && isStray(last - 1, start, end)) last--;
  setValue(start, last, VALUE_GUESSED);
  return end;
}

/** Blanks, line ends and the comma all come before the dash in ASCII. */
function findPossibleEnd(start: usize): usize {
  let position = start;
  let found = 0;
  do {
    const bytes = v128.load(position);
    const signs = v128.or(matches(bytes, SEMICOLON), matches(bytes, BAR));
    found = i8x16.bitmask(v128.or(signs, i8x16.lt_u(bytes, vectorOf(DASH))));
    position += 16;
  } while (!found);
  return position - 16 + ctz(found);
}

function isStray(position: usize, start: usize, end: usize): bool {
  const mark = at(position);
  if (mark === COMMA || mark === SEMICOLON) return true;
  if (mark !== CLOSE_PAREN && mark !== CLOSE_SQUARE && mark !== CLOSE_CURLY) return false;
  return find(start, end, mark === CLOSE_PAREN ? mark - 1 : mark - 2) === end;
}

/** Makes the ` s` of `took=2 s` a part of the pair that was just passed. */
function takeSpacedUnit(): void {
  if (at(valueEnd) !== SPACE || !isDigit(valueEnd - 1)) return;
  const end = skip(valueEnd + 1, IN_UNIT);
  if (!is(end, KEY) && at(end) !== EQUALS && lookUp(NODE_UNITS, valueEnd + 1, end))
    setValue(valueStart, end, VALUE_GUESSED);
}
