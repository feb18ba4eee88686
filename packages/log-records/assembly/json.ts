// Steps over the members of a JSON object, as src/text/json.ts does.

import {
  VALUE_ARRAY,
  VALUE_BARE,
  VALUE_LITERAL,
  VALUE_OBJECT,
  VALUE_QUOTED,
} from "../src/text/syntax-codes";
import {
  at,
  BACKSLASH,
  BLANK,
  CLOSE_CURLY,
  COLON,
  closingQuote,
  ENDS_JSON_VALUE,
  findEither,
  is,
  LF,
  matches,
  OPEN_CURLY,
  OPEN_SQUARE,
  QUOTE,
  SPACE,
  skip,
  vectorOf,
} from "./bytes";
import { setKey, setValue } from "./member";

/** Set where `nextMember` gave up at a backslash in a key. */
export let keyHasEscape = false;

export function skipBlanks(position: usize): usize {
  return at(position) > SPACE ? position : skip(position, BLANK);
}

/** Passes the member after the `{` or `,` at `before`. Returns where the next sign is, or 0. */
export function nextMember(before: usize): usize {
  const value = inline.always(passKey(before));
  return value ? inline.always(passValue(value)) : 0;
}

/** Returns the position after the colon, or 0. */
export function passKey(before: usize): usize {
  const key = inline.always(skipBlanks(before + 1));
  keyHasEscape = false;
  if (at(key) !== QUOTE) return 0;
  const quote = inline.always(findEither(key + 1, QUOTE, BACKSLASH));
  if (at(quote) !== QUOTE) {
    keyHasEscape = at(quote) === BACKSLASH;
    return 0;
  }
  const colon = inline.always(skipBlanks(quote + 1));
  if (at(colon) !== COLON) return 0;
  setKey(key + 1, quote);
  return colon + 1;
}

export function passValue(afterColon: usize): usize {
  const start = inline.always(skipBlanks(afterColon));
  const first = at(start);
  let end = start;
  if (first === QUOTE) {
    end = inline.always(closingQuote(start));
    if (at(end) !== QUOTE) return 0;
    setValue(start + 1, end++, VALUE_QUOTED);
  } else if (first === OPEN_CURLY || first === OPEN_SQUARE) {
    end = nestedEnd(start);
    if (!end) return 0;
    setValue(start, end, first === OPEN_CURLY ? VALUE_OBJECT : VALUE_ARRAY);
  } else {
    while (!is(end, ENDS_JSON_VALUE)) end++;
    setValue(start, end, literalEnd(start) === end ? VALUE_LITERAL : VALUE_BARE);
  }
  return inline.always(skipBlanks(end));
}

/** Where the `true`, `null` or `false` at `start` ends, or 0. */
export function literalEnd(start: usize): usize {
  // The first four letters of each, as a little-endian word.
  const word = load<u32>(start);
  if (word === 0x65757274 || word === 0x6c6c756e) return start + 4;
  return word === 0x736c6166 && at(start + 4) === 0x65 ? start + 5 : 0;
}

function nestedEnd(open: usize): usize {
  let depth = 0;
  let position = open;
  do {
    // Setting one bit turns square brackets into curly ones.
    const vector = v128.load(position);
    const curly = v128.or(vector, vectorOf(0x20));
    const brackets = v128.or(matches(curly, OPEN_CURLY), matches(curly, CLOSE_CURLY));
    const others = v128.or(matches(vector, QUOTE), matches(vector, LF));
    const found = i8x16.bitmask(v128.or(brackets, others));
    position += found ? ctz(found) : 16;
    if (!found) continue;

    if (at(position) === QUOTE) position = inline.always(closingQuote(position));
    else depth += (at(position) | 0x20) === OPEN_CURLY ? 1 : -1;
    if (at(position++) === LF) return 0;
  } while (depth > 0);
  return position;
}
