// JSON.parse would round large numbers and refuse a line that was cut short or holds a NaN.
// This reader keeps each value's text, and everything up to the point where a line breaks.

import { closingQuote, matchEnd, skipBlanks, unescapeString } from "./characters.ts";
import { type Field, stringField } from "./field.ts";

const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;
const BARE_VALUE = /[^,}\] \t]*/y;
const OBJECT_START = /\{[ \t]*(?:"|\}[ \t]*$)/y;

/** The members of the object at `start`, or undefined if there is no object there. */
export function readObject(text: string, start = 0): Field[] | undefined {
  if (matchEnd(OBJECT_START, text, start) < 0) return undefined;
  const fields: Field[] = [];
  let position = skipBlanks(text, start + 1);
  while (text[position] === '"') {
    const keyEnd = closingQuote(text, position);
    const colon = skipBlanks(text, keyEnd + 1);
    if (text[colon] !== ":") break;
    const key = unescapeString(text.slice(position + 1, keyEnd));
    position = skipBlanks(text, readValue(text, skipBlanks(text, colon + 1), key, fields));
    if (text[position] !== ",") break;
    position = skipBlanks(text, position + 1);
  }
  if (fields.length === 0 && text[position] !== "}") return undefined;

  const rest = text.slice(text[position] === "}" ? position + 1 : position).trim();
  if (rest && rest !== ",") fields.push(stringField("unparsed", rest));
  return fields;
}

/** An object's members, or an array's items under their indexes. */
export function childrenOf(field: Field): Field[] {
  if (field.type !== "nested") return [];
  const { text } = field;
  if (text[0] === "{") return readObject(text) ?? [];
  const items: Field[] = [];
  for (let position = 0; position === 0 || text[position] === ","; ) {
    position = skipBlanks(text, position + 1);
    if (text[position] === "]") break;
    position = skipBlanks(text, readValue(text, position, String(items.length), items));
  }
  return items;
}

/** The first field with this name. A dotted name finds a literal key or a nested one. */
export function findField(fields: readonly Field[], name: string): Field | undefined {
  for (const field of fields) {
    if (field.key === name) return field;
    if (field.type === "nested" && name[field.key.length] === "." && name.startsWith(field.key)) {
      const inner = findField(childrenOf(field), name.slice(field.key.length + 1));
      if (inner) return inner;
    }
  }
  return undefined;
}

/** Adds the value at `start` to `fields`, and returns where it ends. */
function readValue(text: string, start: number, key: string, fields: Field[]): number {
  const first = text[start];
  if (first === '"') {
    const quote = closingQuote(text, start);
    fields.push(stringField(key, unescapeString(text.slice(start + 1, quote))));
    return quote + 1;
  }
  if (first === "{" || first === "[") {
    const end = nestedEnd(text, start);
    fields.push({ key, text: text.slice(start, end), type: "nested" });
    return end;
  }
  const end = Math.max(start, matchEnd(BARE_VALUE, text, start));
  const value = text.slice(start, end);
  const isLiteral = value === "true" || value === "false" || value === "null";
  const type = isLiteral ? "literal" : JSON_NUMBER.test(value) ? "number" : "string";
  fields.push({ key, text: value, type });
  return end;
}

function nestedEnd(text: string, start: number): number {
  let depth = 0;
  for (let position = start; position < text.length; position++) {
    const char = text[position];
    if (char === '"') position = closingQuote(text, position);
    else if (char === "{" || char === "[") depth++;
    else if ((char === "}" || char === "]") && --depth === 0) return position + 1;
  }
  return text.length;
}

export type { Field };
