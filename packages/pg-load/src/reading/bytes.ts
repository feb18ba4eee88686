// The input is held as strings with one character for each byte of its UTF-8. Those are made and
// searched fastest, and give back the very same bytes.

import { isUtf8 } from "node:buffer";

const BEYOND_ASCII = /[\u0080-\uffff]/;

export const BOM = "\xef\xbb\xbf";

function bufferOf(bytes: string): Buffer {
  return Buffer.from(bytes, "latin1");
}

/** Long stretches are kept as buffers, since the garbage collector would copy strings about. */
export type TextOrBuffer = string | Buffer;

const JOINED_BYTES = 64 * 1024;

export function stringOf(bytes: TextOrBuffer): string {
  return typeof bytes === "string" ? bytes : bytes.toString("latin1");
}

/** The same bytes, with the short pieces joined. */
export function* buffersOf(pieces: readonly TextOrBuffer[]): Generator<Buffer> {
  let joined = "";
  for (const piece of pieces) {
    const isShort = typeof piece === "string";
    if (isShort) joined += piece;
    if (joined && (!isShort || joined.length >= JOINED_BYTES)) {
      yield bufferOf(joined);
      joined = "";
    }
    if (!isShort) yield piece;
  }
  if (joined) yield bufferOf(joined);
}

export function textOf(bytes: string): string {
  return BEYOND_ASCII.test(bytes) ? bufferOf(bytes).toString() : bytes;
}

export function bytesOf(text: string): string {
  return BEYOND_ASCII.test(text) ? Buffer.from(text).toString("latin1") : text;
}

export function isText(bytes: string): boolean {
  return !BEYOND_ASCII.test(bytes) || isUtf8(bufferOf(bytes));
}

/** For a message. */
export function shown(bytes: string): string {
  return `"${textOf(bytes.slice(0, 60))}${bytes.length > 60 ? "..." : ""}"`;
}

export function countOf(character: string, bytes: string): number {
  let count = 0;
  for (let at = bytes.indexOf(character); at >= 0; at = bytes.indexOf(character, at + 1)) count++;
  return count;
}
