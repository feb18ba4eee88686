import { reject } from "@pipewright/cli-kit";
import { FORMAT_TEXT, KIND_TEXT, LEVEL_MASK } from "../line-code.ts";
import { compileRegex } from "../query/regex.ts";
import type { RoleKeys } from "../vocabulary/keys.ts";
import { guessField } from "./field.ts";
import { findPairs } from "./pairs.ts";
import type { Content, ParsedLine } from "./parsed-line.ts";
import { structuredLine } from "./structured.ts";

/** Reads the value of --pattern. */
export function compilePattern(source: string): RegExp {
  const pattern = compileRegex(source);
  const names = new RegExp(`${pattern.source}|`, pattern.flags).exec("")?.groups;
  return names ? pattern : reject(`"${source}" has no named group; write one like (?<level>\\w+)`);
}

/** A pattern's groups are read as keys, so `time`, `level` and `message` mean what they say. */
export function patternLine(text: string, pattern: RegExp, keys: RoleKeys): ParsedLine | undefined {
  const groups: Record<string, string | undefined> | undefined = pattern.exec(text)?.groups;
  if (!groups) return undefined;
  const fields = Object.entries(groups).flatMap(([key, value]) =>
    value === undefined ? [] : [guessField(key, value)],
  );
  const line = structuredLine(fields, FORMAT_TEXT, keys);
  const content = (): Content => {
    const { times, message = text, consumed } = line.content();
    return { times, message, fields: [...fields, ...findPairs(message)], consumed };
  };
  return { code: KIND_TEXT | FORMAT_TEXT | (line.code & LEVEL_MASK), content };
}
