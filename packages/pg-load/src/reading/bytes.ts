// The input is held as strings with one character for each byte of its UTF-8. Those are made and
// searched fastest, and give back the very same bytes.

import { isUtf8 } from "node:buffer";

const BEYOND_ASCII = /[\u0080-\uffff]/;

export function bufferOf(bytes: string): Buffer {
  return Buffer.from(bytes, "latin1");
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
