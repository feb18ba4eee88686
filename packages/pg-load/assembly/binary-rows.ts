// Turns rows without quotes into COPY's binary format, which saves the server a third of its work.
// It knows only the plainest spelling of each type. At any other it gives up, and the rows go as text.

import { Cursor, peek, put, putField, takes } from "./cursor";
import { encodeDouble, encodeInteger, encodeNumeric } from "./numbers";
import { encodeDate, encodeTimestamp } from "./times";

const LF: u32 = 0x0a;
const CR: u32 = 0x0d;
/** More than any field takes, but for a text. */
const FIELD_BYTES: usize = 64;

/** In the order of BINARY_TYPES in src/reading/batch-buffer.ts. */
enum Type {
  Text,
  Int2,
  Int4,
  Int8,
  Numeric,
  Float8,
  Bool,
  Date,
  Timestamp,
  Timestamptz,
}

let delimiter: u32 = 0;
let quote: u32 = 0;
let types: usize = 0;
let columnCount: usize = 0;

/** A byte at `typesAt` for each column. */
export function configure(typesAt: usize, count: usize, delimiterByte: u32, quoteByte: u32): void {
  types = typesAt;
  columnCount = count;
  delimiter = delimiterByte;
  quote = quoteByte;
}

/** Gives the end of the output, or 0 if a value is not plain or the room up to `limit` is too small. */
export function encode(start: usize, end: usize, output: usize, limit: usize): usize {
  Cursor.input = start;
  Cursor.output = output;
  while (Cursor.input < end) {
    put<u16>(<u16>columnCount);
    for (let column: usize = 0; column < columnCount; column++) {
      if (Cursor.output + FIELD_BYTES > limit || (column > 0 && !takes(delimiter))) return 0;
      if (endsField(peek())) put<i32>(-1);
      else if (!encodeField(load<u8>(types + column), limit)) return 0;
    }
    takes(CR);
    if (!takes(LF)) return 0;
  }
  return Cursor.output;
}

function endsField(byte: u32): bool {
  return byte === delimiter || byte === LF || byte === CR;
}

function encodeField(type: i32, limit: usize): bool {
  if (type === Type.Text) return encodeText(limit);
  if (type <= Type.Int8) return encodeInteger(1 << type);
  if (type === Type.Numeric) return encodeNumeric();
  if (type === Type.Float8) return encodeDouble();
  if (type === Type.Bool) return encodeBoolean();
  return type === Type.Date ? encodeDate() : encodeTimestamp(type === Type.Timestamptz);
}

function encodeText(limit: usize): bool {
  const first = Cursor.output + 4;
  let from = Cursor.input;
  let to = first;
  for (let byte: u32 = load<u8>(from); !endsField(byte); byte = load<u8>(++from)) {
    if (byte === quote || to + FIELD_BYTES > limit) return false;
    store<u8>(to++, byte);
  }
  put<i32>(<i32>(to - first));
  Cursor.input = from;
  Cursor.output = to;
  return true;
}

/** t, true, f or false. */
function encodeBoolean(): bool {
  const isTrue = peek() === 0x74;
  if (!isTrue && peek() !== 0x66) return false;
  if (isTrue && load<u32>(Cursor.input) === 0x65757274) Cursor.input += 3;
  if (!isTrue && load<u32>(Cursor.input + 1) === 0x65736c61) Cursor.input += 4;
  Cursor.input++;
  return putField<u8>(isTrue ? 1 : 0);
}
