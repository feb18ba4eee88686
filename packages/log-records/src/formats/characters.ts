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

export function matchAt(pattern: RegExp, text: string, position: number): RegExpExecArray | null {
  pattern.lastIndex = position;
  return pattern.exec(text);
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

// biome-ignore lint/suspicious/noControlCharactersInRegex: colours are made of control characters
const COLORS = /\x1b\[[0-9;:?]*[A-Za-z]/g;

export function stripColors(text: string): string {
  return text.includes("\x1b") ? text.replace(COLORS, "") : text;
}
