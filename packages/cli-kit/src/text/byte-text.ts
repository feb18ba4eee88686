// Names and items are bytes, which need not be UTF-8. In text and in JSON, a byte that is not part
// of a character stands as a lone surrogate, U+DC80 to U+DCFF, as in Python's surrogateescape.

import { isUtf8 } from "node:buffer";

const ESCAPE_BASE = 0xdc00;
const ESCAPED_BYTE = /([\udc80-\udcff])/u;

export function bytesToText(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  let text = "";
  for (let start = 0; start < bytes.length; ) {
    const first = bytes[start] ?? 0;
    const character = bytes.subarray(
      start,
      start + (first < 0x80 ? 1 : first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4),
    );
    const isWhole = first < 0x80 || isUtf8(character);
    text += isWhole ? character.toString() : String.fromCharCode(ESCAPE_BASE + first);
    start += isWhole ? character.length : 1;
  }
  return text;
}

export function textToBytes(text: string): Buffer {
  const parts = text.split(ESCAPED_BYTE);
  if (parts.length === 1) return Buffer.from(text);
  return Buffer.concat(
    parts.map((part, index) =>
      index % 2 ? Buffer.of(part.charCodeAt(0) - ESCAPE_BASE) : Buffer.from(part),
    ),
  );
}

export function hasStrayBytes(text: string): boolean {
  return /\p{Cs}/u.test(text);
}
