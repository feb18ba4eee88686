import { KIND_STRUCTURED, LEVEL_INFO, LEVEL_UNKNOWN } from "../line-code.ts";
import { type RankedKey, type RoleKeys, SHAPE_KEYS } from "../vocabulary/keys.ts";
import { type Level, levelOfWord, levelOnScale, SCALES, type Scale } from "../vocabulary/levels.ts";
import type { Field } from "./field.ts";
import { childrenOf } from "./json.ts";
import type { Content, ParsedLine } from "./parsed-line.ts";

export interface StructuredLine extends ParsedLine {
  readonly fields: readonly Field[];
  readonly levelField: Field | undefined;
}

/** A JSON or logfmt line, whose keys tell its level, time and message. */
export function structuredLine(fields: Field[], format: number, keys: RoleKeys): StructuredLine {
  const { level, field: levelField } = findLevel(fields, keys);
  const content = (): Content => {
    const message = findRanked(fields, keys.message, keys.parents).find(
      ([{ type }]) => type === "string" || type === "number",
    )?.[0];
    return {
      times: findRanked(fields, keys.time, keys.parents).map(([field]) => field),
      message: message?.text,
      fields,
      consumed: [levelField, message].filter((field) => field !== undefined),
    };
  };
  return { code: KIND_STRUCTURED | format | level, fields, levelField, content };
}

/** The fields that have one of these keys, best first. */
export function findRanked<K extends RankedKey>(
  fields: readonly Field[],
  keys: ReadonlyMap<string, K>,
  parents: ReadonlySet<string>,
): [Field, K][] {
  const found: [Field, K][] = [];
  const visit = (members: readonly Field[], prefix: string): void => {
    for (const field of members) {
      const name = prefix + field.key;
      const key = keys.get(name);
      if (key) found.push([field, key]);
      if (field.type === "nested" && parents.has(name)) visit(childrenOf(field), `${name}.`);
    }
  };
  visit(fields, "");
  return found.length > 1 ? found.sort(([, a], [, b]) => a.rank - b.rank) : found;
}

export function levelOfValue(text: string, scale: Scale): Level {
  return /^\d{1,3}$/.test(text) ? levelOnScale(scale, Number(text)) : levelOfWord(text);
}

function findLevel(fields: readonly Field[], keys: RoleKeys): { level: Level; field?: Field } {
  const has = (name: string): boolean => fields.some(({ key }) => key === name);
  const candidates = findRanked(fields, keys.level, keys.parents);
  for (const [field, { scale }] of candidates) {
    let level = levelOfValue(field.text, scale);
    if (level === LEVEL_UNKNOWN && SHAPE_KEYS.syslog.some(has)) {
      level = levelOfValue(field.text, SCALES.syslog);
    }
    if (level !== LEVEL_UNKNOWN) return { level, field };
  }
  return {
    level: candidates.length === 0 && has(SHAPE_KEYS.compactTime) ? LEVEL_INFO : LEVEL_UNKNOWN,
  };
}
