// Turns JSON lines into rows of CSV. It stops at a line that is not strict JSON, has an unknown key or
// one twice, or does not fit the column set that it is set up for.

import { putArray, putByte, putBytes, putDoubled, putUnescaped } from "./csv-cells";
import { Cursor } from "./cursor";
import { placeOf, setKeyTable, UNKNOWN } from "./json-keys";
import {
  COMMA,
  HAS_ESCAPE,
  HAS_OBJECT,
  NULL_WORD,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
  Seen,
  skipBlanks,
  skipColon,
  skipKey,
  skipValue,
  TO_CLOSE,
} from "./json-syntax";

const LF: u32 = 0x0a;
const CR: u32 = 0x0d;

enum Role {
  Absent,
  Required,
  Optional,
  Constant,
}

enum Form {
  Text,
  Json,
  Array,
  JsonArray,
}

// A column's record. src/reading/json/transcoder.ts fills the first half, and each row the second.
const ROLE = 0;
const FORM = 1;
const CONSTANT_START = 4;
const CONSTANT_END = 8;
const VALUE_START = 12;
const VALUE_END = 16;
const VALUE_MARKS = 20;
const COLUMN_BYTES: usize = 24;

let firstColumn: usize = 0;
let columnsEnd: usize = 0;
let hasRest = false;
let hasOptional = false;
/** The most that a row takes beside twice its own bytes. */
let fixedBytes: usize = 0;
let unknown: usize = 0;

export function configureJson(keysAt: usize, columnsAt: usize, count: usize, rest: bool): void {
  setKeyTable(keysAt);
  firstColumn = columnsAt;
  columnsEnd = columnsAt + count * COLUMN_BYTES;
  hasRest = rest;
  hasOptional = false;
  fixedBytes = 32;
  for (let column = firstColumn; column < columnsEnd; column += COLUMN_BYTES) {
    if (load<u8>(column, ROLE) === Role.Optional) hasOptional = true;
    fixedBytes += 4 + load<u32>(column, CONSTANT_END) - load<u32>(column, CONSTANT_START);
  }
}

/** Where the key starts that stopped the last call, or 0. */
export function unknownKey(): usize {
  return unknown;
}

/** Gives the end of the output, and at `ends` where each row's input ends. */
export function transcode(
  start: usize,
  end: usize,
  most: usize,
  ends: usize,
  output: usize,
  limit: usize,
): usize {
  let from = start;
  let to = output;
  unknown = 0;
  for (let row: usize = 0; row < most && from < end; row++) {
    if (to + 2 * (end - from) + fixedBytes > limit) break;
    Cursor.output = to;
    from = readRow(from);
    const rowEnd = from === 0 ? 0 : putRow(Cursor.output);
    if (rowEnd === 0) break;
    to = rowEnd;
    store<u32>(ends + 4 * row, <u32>from);
  }
  return to;
}

/** Notes each column's value, and writes the cell of the other keys. Gives the next line's start, or 0. */
function readRow(start: usize): usize {
  for (let column = firstColumn; column < columnsEnd; column += COLUMN_BYTES)
    store<u32>(column, 0, VALUE_START);
  let at = skipBlanks(start);
  if (load<u8>(at) !== OPEN_OBJECT) return 0;
  const restAt = hasRest ? putByte(OPEN_OBJECT, putByte(QUOTE, Cursor.output)) : Cursor.output;
  let to = restAt;
  let hasColumn = false;
  do {
    const key = skipBlanks(at + 1);
    const keyEnd = skipKey(key);
    const value = skipColon(keyEnd);
    Seen.marks = 0;
    const valueEnd = value === 0 ? 0 : skipValue(value, 0);
    if (valueEnd === 0) return 0;
    const place = placeOf(key, keyEnd);
    if (place === UNKNOWN) unknown = key;
    if (place === UNKNOWN || (place >= 0 && !noteValue(place, value, valueEnd))) return 0;
    if (place >= 0) hasColumn = true;
    else if (hasRest)
      to = putMember(key, keyEnd, value, valueEnd, to > restAt ? putByte(COMMA, to) : to);
    at = skipBlanks(valueEnd);
  } while (load<u8>(at) === COMMA);
  if (load<u8>(at) !== OPEN_OBJECT + TO_CLOSE || !(hasColumn || hasRest)) return 0;
  if (hasRest) Cursor.output = putByte(COMMA, putByte(QUOTE, putByte(OPEN_OBJECT + TO_CLOSE, to)));
  at = skipBlanks(at + 1);
  if (load<u8>(at) === CR) at++;
  return load<u8>(at) === LF ? at + 1 : 0;
}

function noteValue(place: i32, start: usize, end: usize): bool {
  const column = firstColumn + place * COLUMN_BYTES;
  if (load<u32>(column, VALUE_START) !== 0 || load<u8>(column, ROLE) === Role.Absent) return false;
  store<u32>(column, <u32>start, VALUE_START);
  store<u32>(column, <u32>end, VALUE_END);
  store<u32>(column, Seen.marks, VALUE_MARKS);
  return true;
}

function putMember(key: usize, keyEnd: usize, value: usize, valueEnd: usize, output: usize): usize {
  return putDoubled(value, valueEnd, putByte(0x3a, putDoubled(key, keyEnd, output)));
}

/** Each cell is followed by a comma, and the last of those becomes the line end. */
function putRow(output: usize): usize {
  let to = output;
  for (let column = firstColumn; column < columnsEnd; column += COLUMN_BYTES) {
    const role: i32 = load<u8>(column, ROLE);
    if (role === Role.Absent) continue;
    if (load<u32>(column, VALUE_START) !== 0) to = putValue(column, to);
    else if (role === Role.Required) return 0;
    else to = putBytes(load<u32>(column, CONSTANT_START), load<u32>(column, CONSTANT_END), to);
    if (to === 0) return 0;
    to = putByte(COMMA, to);
  }
  if (!hasOptional) return putByte(LF, to - 1);
  for (let column = firstColumn; column < columnsEnd; column += COLUMN_BYTES)
    if (load<u8>(column, ROLE) === Role.Optional)
      to = putByte(load<u32>(column, VALUE_START) === 0 ? 0x30 : 0x31, to);
  return putByte(LF, to);
}

function putValue(column: usize, output: usize): usize {
  const start: usize = load<u32>(column, VALUE_START);
  const end: usize = load<u32>(column, VALUE_END);
  const marks = load<u32>(column, VALUE_MARKS);
  const form: i32 = load<u8>(column, FORM);
  const first: u32 = load<u8>(start);
  if (first !== QUOTE && first !== OPEN_ARRAY && first !== OPEN_OBJECT)
    return load<u32>(start) === NULL_WORD ? output : putBytes(start, end, output);
  const isText = first === QUOTE && form !== Form.Json;
  if (isText && marks === 0 && end - start > 2) return putBytes(start + 1, end - 1, output);

  const inside = putByte(QUOTE, output);
  if (isText) return putByte(QUOTE, putUnescaped(start + 1, end - 1, inside));
  if (first !== OPEN_ARRAY || form < Form.Array)
    return first === QUOTE && (marks & HAS_ESCAPE) !== 0
      ? 0
      : putByte(QUOTE, putDoubled(start, end, inside));
  const isPlain = form === Form.Array && (marks & (HAS_ESCAPE | HAS_OBJECT)) === 0;
  return isPlain ? putByte(QUOTE, putArray(start, end, inside)) : 0;
}
