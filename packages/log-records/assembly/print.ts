// Prints the record of one line as JSON, by the actions of the template that fits it.

import { ARGUMENT_AT, OUTPUT_AT } from "../src/kernel/memory-map";
import {
  ACTION_ARGUMENT,
  ACTION_END,
  ACTION_FROM,
  ACTION_PLACES,
  ACTION_PRINT_FIELD,
  ACTION_PRINT_MORE,
  ACTION_TARGET,
  ACTION_TO,
  ACTION_TYPE,
  ACTION_WORDS,
  PRINT_ROOT,
  STEP_RANGES,
} from "../src/kernel/template-format";
import {
  SYNTAX_JSON,
  SYNTAX_LOGFMT,
  VALUE_BARE,
  VALUE_GUESSED,
  VALUE_LITERAL,
  VALUE_OBJECT,
  VALUE_TYPE_MASK,
} from "../src/text/syntax-codes";
import {
  areEqual,
  at,
  CLOSE_CURLY,
  COLON,
  COMMA,
  copy,
  LF,
  OPEN_CURLY,
  QUOTE,
  SPACE,
  ZERO,
} from "./bytes";
import { nextMember, skipBlanks } from "./json";
import { numberEnd, strictValueEnd, writeEscaped } from "./json-text";
import { lineStart } from "./lines";
import { keyEnd, keyStart, valueEnd, valueStart, valueType } from "./member";
import { nextPair, nextProsePair } from "./pairs";
import { placeOf, wordOf } from "./registers";
import { freeScratch, scratchUsed, textEnd, textOf } from "./scratch";
import { findTemplate } from "./steps";

const UNDERSCORE_SIGN: u32 = 0x5f;
/** Each name is compared with all before it. Two digits are enough to number the repeats. */
const MOST_FIELDS = 99;
/** The start and the length of each name that this record has printed. */
const NAMES = memory.data(8 * MOST_FIELDS, 8);

let nameCount = 0;
/** 0 once the record has to be left to the host. */
let target: usize = 0;

/** The line has no template for printing. */
const NO_TEMPLATE = -1;
/** It has one, but holds something that only the host can print. */
const NOT_PRINTED = -2;

/**
 * Adds the record to the `length` bytes of output, and returns the new length. The host has put the
 * JSON of the time's minute at ARGUMENT_AT. `milliseconds` since then are negative for no time.
 */
export function printLine(line: i32, length: usize, minuteLength: usize, milliseconds: i32): i32 {
  const used = scratchUsed();
  const accept = findTemplate(PRINT_ROOT, lineStart(line), lineStart(line + 1));
  if (accept) {
    nameCount = 0;
    target = OUTPUT_AT + length;
    runActions(accept + STEP_RANGES, minuteLength, milliseconds);
  }
  freeScratch(used);
  if (!accept || !target) return accept ? NOT_PRINTED : NO_TEMPLATE;
  store<u8>(OUTPUT_AT + length, OPEN_CURLY);
  store<u16>(target, CLOSE_CURLY | (LF << 8));
  return <i32>(target + 2 - OUTPUT_AT);
}

function runActions(first: usize, minuteLength: usize, milliseconds: i32): void {
  if (wordOf(first, ACTION_TYPE) !== ACTION_PRINT_FIELD) {
    target = 0;
    return;
  }
  // The first field is the time.
  printNameOf(first);
  target = copy(target, ARGUMENT_AT, ARGUMENT_AT + minuteLength);
  if (milliseconds >= 0) printSeconds(milliseconds);
  for (let action = first + 4 * ACTION_WORDS; target; action += 4 * ACTION_WORDS) {
    const type = wordOf(action, ACTION_TYPE);
    if (type === ACTION_END) return;
    const argument = wordOf(action, ACTION_ARGUMENT);
    const from = placeOf(action, ACTION_FROM);
    if (type === ACTION_PRINT_FIELD) {
      printNameOf(action);
      printValue(from, placeOf(action, ACTION_TO), argument);
    } else if (type === ACTION_PRINT_MORE) {
      // The string is opened where the last one closed, and then its quote becomes a space.
      const joint = --target;
      printValue(from, placeOf(action, ACTION_TO), argument);
      store<u8>(joint, SPACE);
    } else {
      printMembers(action, from, argument);
    }
  }
}

/** The host has left `SS.mmmZ"` at the end of the minute. */
function printSeconds(milliseconds: i32): void {
  const digits = target - 8;
  store<u8>(digits, ZERO + milliseconds / 10_000);
  store<u8>(digits, ZERO + ((milliseconds / 1000) % 10), 1);
  store<u8>(digits, ZERO + ((milliseconds / 100) % 10), 3);
  store<u8>(digits, ZERO + ((milliseconds / 10) % 10), 4);
  store<u8>(digits, ZERO + (milliseconds % 10), 5);
}

function printMembers(action: usize, start: usize, syntax: i32): void {
  if (syntax === SYNTAX_JSON) {
    if (at(skipBlanks(start + 1)) === CLOSE_CURLY) return;
    for (let sign = start; sign === start || at(sign) === COMMA; printMember(action))
      sign = nextMember(sign);
  } else if (syntax === SYNTAX_LOGFMT) {
    for (let end = nextPair(start); end; end = nextPair(end)) printMember(action);
  } else {
    for (let end = nextProsePair(start, start); end; end = nextProsePair(end, start))
      printMember(action);
  }
}

function printMember(action: usize): void {
  for (let index = ACTION_PLACES; index < ACTION_WORDS; index++)
    if (placeOf(action, index) === valueStart) return;
  printName(keyStart, keyEnd);
  printValue(valueStart, valueEnd, valueType);
}

function printNameOf(action: usize): void {
  const name = placeOf(action, ACTION_PLACES);
  printName(name, name + wordOf(action, ACTION_TARGET));
}

/** A name that is taken becomes `name_2`, `name_3` and so on. */
function printName(start: usize, end: usize): void {
  if (!target) return;
  const name = target + 2;
  store<u16>(target, COMMA | (QUOTE << 8));
  const plainEnd = nameCount < MOST_FIELDS ? writeEscaped(name, start, end, false) : 0;
  target = plainEnd;
  if (!target) return;
  for (let number = 2; isTaken(name, target - name); number++) {
    target = plainEnd;
    store<u8>(target++, UNDERSCORE_SIGN);
    if (number >= 10) store<u8>(target++, ZERO + number / 10);
    store<u8>(target++, ZERO + (number % 10));
  }
  store<usize>(8 * nameCount, name, NAMES);
  store<usize>(8 * nameCount++, target - name, NAMES + 4);
  store<u16>(target, QUOTE | (COLON << 8));
  target += 2;
}

function isTaken(name: usize, length: usize): bool {
  for (let index = 0; index < nameCount; index++) {
    const isAsLong = load<usize>(8 * index, NAMES + 4) === length;
    if (isAsLong && inline.always(areEqual(load<usize>(8 * index, NAMES), name, length)))
      return true;
  }
  return false;
}

function printValue(from: usize, to: usize, flags: i32): void {
  const start = target ? textOf(from, to, flags) : 0;
  const end = textEnd;
  const type = flags & VALUE_TYPE_MASK;
  const mayBeNumber = (type === VALUE_GUESSED || type === VALUE_BARE) && start < end;
  if (!start) {
    target = 0;
  } else if (type >= VALUE_OBJECT) {
    target = strictValueEnd(start, end, 0) === end ? writeEscaped(target, start, end, true) : 0;
  } else if (type === VALUE_LITERAL || (mayBeNumber && numberEnd(start, end, type) === end)) {
    target = copy(target, start, end);
  } else {
    store<u8>(target, QUOTE);
    target = writeEscaped(target + 1, start, end, false);
    if (target) store<u8>(target++, QUOTE);
  }
}
