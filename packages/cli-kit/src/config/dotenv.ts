import { readTextFile } from "../files/text-file.ts";

const NOTHING_MORE = /[ \t]*(?:#.*)?(?:\n|$)/y;
const NAME = /[^\S\n]*(?:export[ \t]+)?([\w.-]+)(?:[^\S\n]*=|:(?=[ \t]))/y;
/** Any of these may span lines. */
const QUOTED = /[ \t]*('[^']*'|`[^`]*`|"[^"]*(?:(?<=\\)"[^"]*)*")[ \t]*(?:#.*)?(?:\n|$)/y;
const REST_OF_LINE = /([^\n]*)\n?/y;
const ESCAPES: Record<string, string> = { "\\n": "\n", "\\r": "\r", '\\"': '"' };
const MOST_WARNINGS = 10;

export interface Dotenv {
  readonly variables: Record<string, string>;
  /** They name lines by number alone, since any line may hold a secret. */
  readonly warnings: string[];
}

/** The dotenv package and Node's parseEnv both cut a password short at its #, and skip bad lines in silence. */
export function readDotenv(path: string): Dotenv {
  const text = readTextFile(path);
  const variables = new Map<string, string>();
  const warnings: string[] = [];
  let [offset, line] = [0, 1];
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = offset;
    const found = pattern.exec(text);
    if (found) [offset, line] = [pattern.lastIndex, line + found[0].split("\n").length - 1];
    return found;
  };

  while (offset < text.length) {
    if (take(NOTHING_MORE)) continue;
    const place = `${path}:${line}`;
    const name = take(NAME)?.[1];
    const quoted = name && take(QUOTED)?.[1];
    const plain = quoted ? "" : withoutComment(take(REST_OF_LINE)?.[1] ?? "");
    if (name) variables.set(name, quoted ? unquote(quoted) : plain);
    if (!name && plain) warnings.push(`${place}: this line is not NAME=value, so it is skipped`);
    else if (/^["'`]/.test(plain))
      warnings.push(`${place}: no quote closes the value of ${name}, so it is taken as written`);
  }
  const more = warnings.splice(MOST_WARNINGS).length;
  if (more > 0) warnings.push(`${path}: ${more} more of its lines cannot be read`);
  return { variables: Object.fromEntries(variables), warnings };
}

function withoutComment(text: string): string {
  return (text.split(/\s#/, 1)[0] ?? "").trim();
}

function unquote(quoted: string): string {
  const text = quoted.slice(1, -1);
  return quoted[0] === '"' ? text.replace(/\\[nr"]/g, (pair) => ESCAPES[pair] ?? pair) : text;
}
