// Walks the members of a line and lists the known keys, in an order that does not depend on theirs.
// A template then tests that list as it would test text.

import {
  FIRST_VALUE_REGISTER,
  KEY_CHILD_NODE,
  KEY_ID,
  KEY_ORDER,
  MOST_WALKS,
  NODE_KEYS,
} from "../src/kernel/template-format";
import {
  END_OF_LIST,
  MOST_LISTED_KEYS,
  SYNTAX_JSON,
  SYNTAX_LOGFMT,
  VALUE_AFTER_WORDS,
  VALUE_OBJECT,
  WALK_BROKEN,
  WALK_UNUSUAL,
  WALK_WHOLE,
  WALK_WITH_TEXT,
} from "../src/text/syntax-codes";
import { at, CLOSE_CURLY, COMMA, is, LINE_END } from "./bytes";
import { keyHasEscape, passKey, passValue, skipBlanks } from "./json";
import { keyEnd, keyStart, valueEnd, valueStart, valueType } from "./member";
import { clearStrayWords, nextPair, nextProsePair, strayWords, takeSpacedUnit } from "./pairs";
import { setRegister } from "./registers";
import { lookUp } from "./table";

const LIST_BYTES = 128;
const LISTS = memory.data(LIST_BYTES * MOST_WALKS, 16);
/** For each key: its order, its id and type, and where its value starts and ends. */
const FOUND = memory.data(16 * MOST_LISTED_KEYS, 16);

const REMEMBERED_KEYS = 32;
/**
 * Lines mostly have their keys in the same order. For each place in the last line: 16 bytes from its
 * key on, their length up to the colon, and the key's entry. One more stays empty.
 */
const LAST_KEYS = memory.data(32 * (REMEMBERED_KEYS + 1), 16);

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

  const list = LISTS + LIST_BYTES * number;
  const firstRegister = FIRST_VALUE_REGISTER + 2 * MOST_LISTED_KEYS * number;
  store<u8>(list, isUnusual ? WALK_UNUSUAL : outcome);
  for (let index = 0; index < count; index++) {
    const found = FOUND + 16 * index;
    store<u32>(list + 1 + 3 * index, load<u32>(found, 4));
    setRegister(firstRegister + 2 * index, load<usize>(found, 8));
    setRegister(firstRegister + 2 * index + 1, load<usize>(found, 12));
  }
  store<u8>(list + 1 + 3 * count, END_OF_LIST);
  return list;
}

function note(entry: usize, type: i32): void {
  if (count === MOST_LISTED_KEYS) {
    isUnusual = true;
    return;
  }
  const order = load<u16>(entry, KEY_ORDER);
  let found = FOUND + 16 * count++;
  for (; found > FOUND && load<u32>(found - 16) > order; found -= 16)
    v128.store(found, v128.load(found - 16));
  store<u32>(found, order);
  store<u32>(found, <u32>load<u16>(entry, KEY_ID) | (type << 16), 4);
  store<usize>(found, valueStart, 8);
  store<usize>(found, valueEnd, 12);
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
  let place = node === NODE_KEYS ? 0 : REMEMBERED_KEYS;
  do {
    const memo = LAST_KEYS + 32 * min(place++, REMEMBERED_KEYS);
    const same = ctz(~i8x16.bitmask(i8x16.eq(v128.load(sign + 1), v128.load(memo))));
    const length = load<u32>(memo, 16);
    let value = sign + 1 + length;
    let entry = load<usize>(memo, 20);
    // Less one, the length 0 of an empty memo is the largest of all.
    if (length - 1 >= <u32>same) {
      value = passKey(sign);
      if (keyHasEscape) isUnusual = true;
      if (!value) return 0;
      entry = lookUp(node, keyStart, keyEnd);
      if (place <= REMEMBERED_KEYS) {
        v128.store(memo, v128.load(sign + 1));
        store<u32>(memo, value - sign - 1, 16);
        store<usize>(memo, entry, 20);
      }
    }
    sign = inline.always(passValue(value));
    if (!sign) return 0;
    if (!entry) continue;
    inline.always(note(entry, valueType));
    const child = load<u16>(entry, KEY_CHILD_NODE);
    if (child && valueType === VALUE_OBJECT && !walkObject(valueStart, child)) isUnusual = true;
  } while (at(sign) === COMMA);
  return at(sign) === CLOSE_CURLY ? sign + 1 : 0;
}

function walkLogfmt(start: usize): i32 {
  let pairs = 0;
  clearStrayWords();
  for (let end = nextPair(start); end; end = nextPair(end)) {
    const entry = inline.always(lookUp(NODE_KEYS, keyStart, keyEnd));
    if (entry) note(entry, valueType | (strayWords ? VALUE_AFTER_WORDS : 0));
    pairs++;
  }
  return strayWords ? (pairs > strayWords ? WALK_WITH_TEXT : WALK_BROKEN) : WALK_WHOLE;
}

function walkProse(start: usize): void {
  for (let end = nextProsePair(start, start); end; end = nextProsePair(end, start)) {
    const entry = inline.always(lookUp(NODE_KEYS, keyStart, keyEnd));
    if (!entry) continue;
    takeSpacedUnit();
    note(entry, valueType);
  }
}
