// Finds the value after a key: in text, in JSON, and in JSON that is quoted inside other text.

export interface SecretValue {
  /** Inside any quotes. */
  readonly start: number;
  readonly end: number;
  readonly kind: "quoted" | "bare" | "nested";
}

const OPENING_QUOTE = /(\\{7}|\\{3}|\\|)"|'/y;
/** What follows the quote that ends a string of JSON, as in {"msg":"enter the password:","level":50}. */
const AFTER_A_STRING = /[,:] ?\\*"[\w@$.-]*\\*" ?:|[}\]]+(?:[,\r\n]|\\*"|$)/y;
/* biome-ignore-start lint/suspicious/noControlCharactersInRegex: a colour ends a value */
const WORD = /[^ \t\r\n"'\\&;,)}\]\x1b]*/y;
/** A sign inside a password, and not one that leads to the next pair. */
const INNER_SIGN =
  /[&;,)}\]'](?![ \t\r\n"'\\)}\],.]|$|[A-Za-z_][\w.[\]-]{0,40}[=:]|(?<=;)[A-Za-z ]{1,40}=)/y;
/** A quote or a backslash inside a password, and not one that ends a string or stands for a control. */
const INNER_ESCAPE = /\\*"(?=[A-Za-z\d])|\\+(?![nrtux])(?=[A-Za-z\d])/y;
const REST = /[^\r\n"'\\\x1b]*/y;
/* biome-ignore-end lint/suspicious/noControlCharactersInRegex: see above */

function endOf(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : -1;
}

/** `line` has no line feed but at its end. A key in quotes may have an object or an array. */
export function valueAt(line: string, at: number, isKeyQuoted: boolean): SecretValue | undefined {
  OPENING_QUOTE.lastIndex = at;
  const [opening, escapes = ""] = OPENING_QUOTE.exec(line) ?? [];
  const quote = opening?.at(-1);
  if (opening && quote) {
    const start = at + opening.length;
    if (!isKeyQuoted && endOf(AFTER_A_STRING, line, start) >= 0) return undefined;
    return { start, end: endOfQuoted(line, start, quote, escapes.length), kind: "quoted" };
  }
  if (isKeyQuoted && "{[".includes(line[at] ?? " ")) {
    const end = endOfNested(line, at);
    return end < 0 ? undefined : { start: at, end, kind: "nested" };
  }
  let end = endOf(WORD, line, at);
  while (!isKeyQuoted) {
    const next = Math.max(endOf(INNER_SIGN, line, end), endOf(INNER_ESCAPE, line, end));
    if (next < 0) break;
    end = endOf(WORD, line, next);
  }
  return { start: at, end, kind: "bare" };
}

/** For a header whose value has spaces. Quotes inside it are passed where the line is no JSON. */
export function endOfRest(line: string, at: number): number {
  let end = endOf(REST, line, at);
  while (line[end] === '"' && line[end - 1] === "=" && endOf(AFTER_A_STRING, line, end + 1) < 0) {
    end = endOfQuoted(line, end + 1, '"', 0);
    if (line[end] === '"') end = endOf(REST, line, end + 1);
  }
  return end;
}

/**
 * With one backslash before the opening quote, \" closes it, \\\" is a quote inside it, and a bare " is
 * the end of the string around it.
 */
function endOfQuoted(line: string, start: number, quote: string, depth: number): number {
  let backslashes = 0;
  for (let at = start; at < line.length; at++) {
    const char = line[at];
    if (char === "\n" || char === "\r") return at;
    if (char === quote && backslashes % (2 * depth + 2) !== 2 * depth + 1)
      return at - ownEscapes(backslashes, depth);
    backslashes = char === "\\" ? backslashes + 1 : 0;
  }
  return line.length;
}

/** How many of the backslashes before a closing quote belong to it, and not to the value. */
function ownEscapes(backslashes: number, depth: number): number {
  return backslashes % (depth + 1);
}

/** -1 if it goes on in later lines, or past the string that it stands in. */
function endOfNested(line: string, start: number): number {
  const depth =
    /(\\*)["'][ \t]*(?::|=>)[ \t]*$/.exec(line.slice(Math.max(0, start - 20), start))?.[1]
      ?.length ?? 0;
  for (let [at, open] = [start, 0]; at < line.length; at++) {
    const char = line.charAt(at);
    if (char === '"' || (char === "'" && depth === 0)) {
      if (depth > 0 && line[at - 1] !== "\\") return -1;
      at = endOfQuoted(line, at + 1, char, depth) + depth;
      if (line[at] !== char) return -1;
    } else if ("{[".includes(char)) open++;
    else if ("}]".includes(char) && --open === 0) return at + 1;
  }
  return -1;
}

/**
 * For a line that ends in JSON: gives the closing quote of the string that a position is in. A mask that
 * stays inside it leaves the JSON whole. Positions must rise from call to call.
 */
export function stringEnds(line: string): (at: number) => number {
  let open = line.trimEnd().endsWith("}") ? line.search(/\{ *"/) : -1;
  let close = open;
  return (at) => {
    while (open >= 0 && close < at) {
      open = line.indexOf('"', close + 1);
      close = endOfQuoted(line, open + 1, '"', 0);
    }
    return open >= 0 && open < at ? close : line.length;
  };
}
