// Walks the members of a line and lists the known keys, in an order that does not depend on theirs.
// A template then tests that list as it would test text.

import { KEY_LIST_BYTES, KEY_LISTS_AT, LIST_BYTES, LOCKSTEP_LINES } from "../src/kernel/memory-map";
import {
  FIRST_VALUE_REGISTER,
  KEY_CHILD_NODE,
  KEY_ID,
  KEY_IN_PROSE,
  KEY_ORDER,
  NODE_KEYS,
} from "../src/kernel/template-format";
import {
  END_OF_LIST,
  MOST_LISTED_KEYS,
  SYNTAX_JSON,
  SYNTAX_LOGFMT,
  VALUE_AFTER_WORDS,
  VALUE_OBJECT,
  VALUE_QUOTED,
  WALK_BROKEN,
  WALK_UNUSUAL,
  WALK_WHOLE,
  WALK_WITH_TEXT,
} from "../src/text/syntax-codes";
import { at, BACKSLASH, CLOSE_CURLY, COMMA, findEither, is, LINE_END, QUOTE } from "./bytes";
import { keyHasEscape, passKey, passValue, skipBlanks } from "./json";
import { keyEnd, keyStart, valueEnd, valueStart, valueType } from "./member";
import { clearStrayWords, nextLikelyPair, nextPair, proseEntry, strayWords } from "./pairs";
import { registerList, slotInUse } from "./registers";
import { lookUp } from "./table";

/** For each known key, as it stands in the line: its id and type, and where its value starts and ends. */
const FOUND = memory.data(16 * MOST_LISTED_KEYS, 16);
/** Sorted words, each a key's order above its offset in FOUND. A zero before them ends an insertion. */
const SORTED = memory.data(4 + 4 * MOST_LISTED_KEYS, 4) + 4;

const REMEMBERED_KEYS = 32;
/**
 * Lines mostly have their keys in the same order. For each place in the last line: 16 bytes from its
 * key on, their length up to the colon, and the key's entry. One more stays empty.
 */
const LAST_KEYS = memory.data(32 * (REMEMBERED_KEYS + 1), 16);
const EMPTY_MEMO = LAST_KEYS + 32 * REMEMBERED_KEYS;

let count = 0;
let isUnusual = false;

/** Returns the address of the list. */
export function walk(start: usize, syntax: i32, number: i32): usize {
  count = 0;
  isUnusual = false;
  let outcome = WALK_WHOLE;
  if (syntax === SYNTAX_JSON) outcome = walkJson(start);
  else if (syntax === SYNTAX_LOGFMT) outcome = walkLogfmt(start);
  else inline.always(walkProse(start));
  if (isUnusual || (syntax === SYNTAX_JSON && outcome === WALK_BROKEN)) count = 0;

  const list = KEY_LISTS_AT + (KEY_LIST_BYTES / 4) * (slotInUse + 4 * LOCKSTEP_LINES * number);
  let registers = registerList(FIRST_VALUE_REGISTER + 2 * MOST_LISTED_KEYS * number) + slotInUse;
  let item = list + 1;
  store<u8>(list, isUnusual ? WALK_UNUSUAL : outcome);
  for (let index: usize = 0, end = <usize>(4 * count); index < end; index += 4) {
    const found = <usize>load<u16>(index, SORTED);
    store<u32>(item, load<u32>(found, FOUND));
    store<usize>(registers, load<usize>(found, FOUND + 4));
    store<usize>(registers, load<usize>(found, FOUND + 8), LIST_BYTES);
    registers += 2 * LIST_BYTES;
    item += 3;
  }
  store<u8>(item, END_OF_LIST);
  return list;
}

function note(entry: usize, type: i32, start: usize, end: usize): void {
  if (count === MOST_LISTED_KEYS) {
    isUnusual = true;
    return;
  }
  let place = SORTED + 4 * count;
  const found: usize = 16 * count++;
  const word = ((<u32>load<u16>(entry, KEY_ORDER)) << 16) | <u32>found;
  for (; load<u32>(place - 4) > word; place -= 4) store<u32>(place, load<u32>(place - 4));
  store<u32>(place, word);
  store<u32>(found, <u32>load<u16>(entry, KEY_ID) | (type << 16), FOUND);
  store<usize>(found, start, FOUND + 4);
  store<usize>(found, end, FOUND + 8);
}

function walkJson(open: usize): i32 {
  const end = walkObject(open, NODE_KEYS);
  return end ? (is(skipBlanks(end), LINE_END) ? WALK_WHOLE : WALK_WITH_TEXT) : WALK_BROKEN;
}

/** Returns where the object ends, or 0. */
function walkObject(open: usize, node: i32): usize {
  const first = skipBlanks(open + 1);
  if (at(first) === CLOSE_CURLY) return first + 1;
  let sign = open;
  let memo = node === NODE_KEYS ? LAST_KEYS : EMPTY_MEMO;
  do {
    const same = ctz(~i8x16.bitmask(i8x16.eq(v128.load(sign, 1), v128.load(memo))));
    const length = load<u32>(memo, 16);
    let value = sign + 1 + length;
    let entry = load<usize>(memo, 20);
    // Less one, the length 0 of an empty memo is the largest of all.
    if (length - 1 >= <u32>same) {
      value = readKey(sign, node, memo);
      if (!value) return 0;
      entry = keyEntry;
    }
    if (memo < EMPTY_MEMO) memo += 32;

    // Most values are strings without escapes, and a comma follows them at once.
    const quote =
      at(value) === QUOTE ? inline.always(findEither(value + 1, QUOTE, BACKSLASH)) : value;
    if (load<u16>(quote) === (QUOTE | (COMMA << 8))) {
      if (entry) inline.always(note(entry, VALUE_QUOTED, value + 1, quote));
      sign = quote + 1;
      continue;
    }
    sign = inline.always(passValue(value));
    if (!sign) return 0;
    if (!entry) continue;
    inline.always(note(entry, valueType, valueStart, valueEnd));
    const child = load<u16>(entry, KEY_CHILD_NODE);
    if (child && valueType === VALUE_OBJECT && !walkObject(valueStart, child)) isUnusual = true;
  } while (at(sign) === COMMA);
  return at(sign) === CLOSE_CURLY ? sign + 1 : 0;
}

let keyEntry: usize = 0;

/** Sets `keyEntry` and the memo for the key after `sign`. Returns the position after its colon, or 0. */
export function readKey(sign: usize, node: i32, memo: usize): usize {
  const value = inline.always(passKey(sign));
  if (keyHasEscape) isUnusual = true;
  if (!value) return 0;
  keyEntry = inline.always(lookUp(node, keyStart, keyEnd));
  if (memo < EMPTY_MEMO) {
    v128.store(memo, v128.load(sign + 1));
    store<u32>(memo, value - sign - 1, 16);
    store<usize>(memo, keyEntry, 20);
  }
  return value;
}

function walkLogfmt(start: usize): i32 {
  let pairs = 0;
  clearStrayWords();
  for (let end = nextPair(start); end; end = nextPair(end)) {
    const entry = inline.always(lookUp(NODE_KEYS, keyStart, keyEnd));
    if (entry) note(entry, valueType | (strayWords ? VALUE_AFTER_WORDS : 0), valueStart, valueEnd);
    pairs++;
  }
  return strayWords ? (pairs > strayWords ? WALK_WITH_TEXT : WALK_BROKEN) : WALK_WHOLE;
}

function walkProse(start: usize): void {
  for (let end = nextLikelyPair(start, start); end; end = nextLikelyPair(end, start))
    if (proseEntry && load<u16>(proseEntry, KEY_IN_PROSE))
      inline.always(note(proseEntry, valueType, valueStart, valueEnd));
}
