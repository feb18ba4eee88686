import { BoundedRegex, describeError, reject } from "@pipewright/cli-kit";

const POSIX_CLASSES: Record<string, string> = {
  alnum: "A-Za-z0-9",
  alpha: "A-Za-z",
  blank: " \\t",
  digit: "0-9",
  lower: "a-z",
  upper: "A-Z",
  space: "\\s",
  word: "\\w",
  xdigit: "0-9A-Fa-f",
  punct: "!-\\/:-@\\[-`{-~",
  print: " -~",
  graph: "!-~",
  cntrl: "\\x00-\\x1f\\x7f",
};

/** A JavaScript regex, which may also use `(?i)`, `(?P<name>…)` and `[[:digit:]]` as grep's do. */
export function compileRegex(source: string, flags = ""): BoundedRegex {
  const isCaseless = source.startsWith("(?i)");
  const translated = source
    .slice(isCaseless ? "(?i)".length : 0)
    .replace(/\\.|\(\?P<|\[:([a-z]+):\]/gs, (found, name?: string) =>
      found === "(?P<" ? "(?<" : (POSIX_CLASSES[name ?? ""] ?? found),
    );
  // Unicode mode refuses harmless escapes such as \-, so it is used only where it is needed.
  const needsUnicode = /\\[pPu]\{|\[[^\]]*[\ud800-\udbff]/.test(translated);
  const allFlags = new Set(flags + (isCaseless ? "i" : "") + (needsUnicode ? "u" : ""));
  try {
    return new BoundedRegex(translated, [...allFlags].join(""), source);
  } catch (error) {
    const cause = describeError(error).split(": ").at(-1)?.toLowerCase();
    return reject(
      `"${source}" is not a valid regex: ${cause}; put \\ before a sign that is meant as text`,
    );
  }
}

/** Reads the value of --pattern. */
export function compilePattern(source: string): BoundedRegex {
  const pattern = compileRegex(source);
  const names = new RegExp(`|${pattern.regex.source}`, pattern.regex.flags).exec("")?.groups;
  return names ? pattern : reject(`"${source}" has no named group; write one like (?<level>\\w+)`);
}

const REGEX_TOKEN =
  /\\[xu][0-9a-fA-F]{2,4}|\\[pPuk][{<][^}>]*[}>]|\\c.|\\\d+|\\.|\[(?:\\.|[^\]\\])*\]|\{\d*,?\d*\}|./gs;

/** For each alternative of a regex, some ASCII text that any match holds. Undefined if one has none. */
export function requiredTexts(regex: RegExp): string[] | undefined {
  const alternatives: string[][] = [[""]];
  let depth = 0;
  for (const [token] of regex.source.matchAll(REGEX_TOKEN)) {
    const runs = alternatives.at(-1) ?? [];
    depth += token === "(" ? 1 : token === ")" ? -1 : 0;
    if (depth === 0 && token === "|") {
      alternatives.push([""]);
    } else if (depth === 0 && /^(?:(?![\\^$.*+?()[\]{}])[ -~]|\\[^\w\s\x80-\uffff])$/.test(token)) {
      runs.push(`${runs.pop()}${token.at(-1)}`);
    } else {
      if (/^[*?{]/.test(token)) runs.push(runs.pop()?.slice(0, -1) ?? "");
      runs.push("");
    }
  }
  const longest = alternatives.map((runs) =>
    runs.reduce((best, run) => (run.length > best.length ? run : best)),
  );
  return longest.includes("") ? undefined : longest;
}
