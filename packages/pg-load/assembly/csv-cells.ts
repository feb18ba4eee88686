// Writes a value of JSON, in [start, end), as a cell of CSV. Each function gives the new end of the output.

import { BACKSLASH, escapedAt, escapeLength, OPEN_ARRAY, QUOTE, TO_CLOSE } from "./json-syntax";

export function putByte(byte: u32, output: usize): usize {
  store<u8>(output, byte);
  return output + 1;
}

/** It may write up to 7 bytes more, which is quicker for a short value than to be exact. */
export function putBytes(start: usize, end: usize, output: usize): usize {
  for (let at = start; at < end; at += 8) store<u64>(output + at - start, load<u64>(at));
  return output + end - start;
}

/** For the inside of quotes. */
export function putDoubled(start: usize, end: usize, output: usize): usize {
  let to = output;
  for (let at = start; at < end; at++) to = putInQuotes(load<u8>(at), to);
  return to;
}

/** The content of a string. */
export function putUnescaped(start: usize, end: usize, output: usize): usize {
  let to = output;
  for (let at = start; at < end; ) {
    const byte: u32 = load<u8>(at);
    if (byte !== BACKSLASH) {
      to = putByte(byte, to);
      at++;
      continue;
    }
    const code = escapedAt(at);
    to = code < 0x80 ? putInQuotes(code, to) : putUtf8(code, to);
    at += escapeLength(at, code);
  }
  return to;
}

/** Without escapes and objects, an array of PostgreSQL differs from one of JSON only in its brackets. */
export function putArray(start: usize, end: usize, output: usize): usize {
  let to = output;
  let isInString = false;
  for (let at = start; at < end; at++) {
    const byte: u32 = load<u8>(at);
    if (byte === QUOTE) isInString = !isInString;
    const isBracket = !isInString && (byte === OPEN_ARRAY || byte === OPEN_ARRAY + TO_CLOSE);
    // [ and ] become { and }.
    to = putInQuotes(isBracket ? byte + 0x20 : byte, to);
  }
  return to;
}

function putInQuotes(byte: u32, output: usize): usize {
  store<u16>(output, <u16>(byte | (QUOTE << 8)));
  return output + (byte === QUOTE ? 2 : 1);
}

function putUtf8(code: u32, output: usize): usize {
  const more: u32 = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  // The first byte starts with a 1 for each byte of the character: 110, 1110 or 11110.
  let to = putByte((0xff80 >> more) | (code >> (6 * more)), output);
  for (let left = more; left > 0; left--)
    to = putByte(0x80 | ((code >> (6 * left - 6)) & 0x3f), to);
  return to;
}
