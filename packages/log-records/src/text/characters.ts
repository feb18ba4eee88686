export function isBlank(char: string | undefined): boolean {
  return char === " " || char === "\t";
}

export function isDigit(char: string | undefined): boolean {
  return char !== undefined && char >= "0" && char <= "9";
}

export function skipBlanks(text: string, position: number): number {
  let next = position;
  while (isBlank(text[next])) next++;
  return next;
}

/** Where a sticky pattern's match at `position` ends, or -1. */
export function matchEnd(pattern: RegExp, text: string, position: number): number {
  pattern.lastIndex = position;
  return pattern.test(text) ? pattern.lastIndex : -1;
}

/** The position of the quote that closes the one at `open`, or the text's length. */
export function closingQuote(text: string, open: number): number {
  for (let quote = text.indexOf('"', open + 1); quote >= 0; quote = text.indexOf('"', quote + 1)) {
    let backslashes = 0;
    while (text[quote - 1 - backslashes] === "\\") backslashes++;
    if (backslashes % 2 === 0) return quote;
  }
  return text.length;
}

const ESCAPES: Record<string, string> = {
  '"': '"',
  "\\": "\\",
  "/": "/",
  n: "\n",
  r: "\r",
  t: "\t",
  b: "\b",
  f: "\f",
};

/** Undoes JSON's escapes. One that JSON does not have is kept as it stands. */
export function unescapeString(text: string): string {
  if (!text.includes("\\")) return text;
  return text.replace(/\\(?:u([0-9a-fA-F]{4})|(.))/g, (whole, hex?: string, char?: string) =>
    hex ? String.fromCharCode(Number.parseInt(hex, 16)) : (ESCAPES[char ?? ""] ?? whole),
  );
}

/** The same for a string of bytes. */
export function unescapeBytes(bytes: string): string {
  if (!bytes.includes("\\")) return bytes;
  return bytes.replace(/(?:\\u[0-9a-fA-F]{4}){1,2000}|\\./g, (found) =>
    found.length > 2 ? toBytes(unescapeString(found)) : (ESCAPES[found.charAt(1)] ?? found),
  );
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: colours are made of control characters
const COLORS = /\x1b\[[0-9;:?]*[A-Za-z]/g;

export function stripColors(text: string): string {
  return text.includes("\x1b") ? text.replace(COLORS, "") : text;
}

const NOT_ASCII = /[\x80-\uffff]/;

/** Text as a string of its bytes, one character for each. Lines are read in this form. */
export function toBytes(text: string): string {
  return NOT_ASCII.test(text) ? Buffer.from(text).toString("latin1") : text;
}

// A character past 255 counts as its low byte, so these two are read as a space and as a plain
// control character. They become what they stand for when the bytes are made text.
export const MASKED_NO_BREAK_SPACE = "\u0120";
export const MASKED_RETURN = "\u011f";

export function toText(bytes: string): string {
  if (!NOT_ASCII.test(bytes)) return bytes;
  const plain = bytes.replaceAll(MASKED_NO_BREAK_SPACE, "\xc2\xa0").replaceAll(MASKED_RETURN, "\r");
  return Buffer.from(plain, "latin1").toString();
}

/** Where the text ends whose line feed is at `lineFeed`. */
export function beforeReturns(text: string, start: number, lineFeed: number): number {
  let end = lineFeed;
  while (end > start && text[end - 1] === "\r") end--;
  return end;
}

/** Drops the line end, and what `cat` and copytruncate leave at the start of a line. */
export function trimLine(line: string): string {
  let [start, end] = [0, line.length];
  while (line[start] === "\0" || line[start] === "\ufeff") start++;
  while (line[end - 1] === "\n" || line[end - 1] === "\r") end--;
  return line.slice(start, end);
}
