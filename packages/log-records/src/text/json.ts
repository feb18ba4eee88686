// JSON.parse would round large numbers and refuse a line that was cut short or holds a NaN.
// This reader keeps each value's text, and everything up to the point where a line breaks.
// assembly/json.ts takes the same steps.

import { closingQuote, matchEnd, skipBlanks, unescapeString } from "./characters.ts";
import { type Field, fieldOf, type Member, stringField } from "./field.ts";
import {
  VALUE_ARRAY,
  VALUE_BARE,
  VALUE_LITERAL,
  VALUE_OBJECT,
  VALUE_QUOTED,
} from "./syntax-codes.ts";

const BARE_VALUE = /[^,}\] \t\r]*/y;
const OBJECT_START = /\{[ \t]*(?:"|\}[ \t]*$)/y;

export interface ScannedObject {
  /** Their keys still have their escapes. */
  readonly members: Member[];
  /** Past the closing bracket, or where the object breaks off. */
  readonly end: number;
  readonly isClosed: boolean;
}

/** Finds the members of the object whose bracket is at `open`. */
export function scanObject(text: string, open: number): ScannedObject {
  const members: Member[] = [];
  let position = skipBlanks(text, open + 1);
  while (text[position] === '"') {
    const keyEnd = closingQuote(text, position);
    const colon = skipBlanks(text, keyEnd + 1);
    if (text[colon] !== ":") break;
    const key = text.slice(position + 1, keyEnd);
    position = skipBlanks(text, scanValue(text, skipBlanks(text, colon + 1), key, members));
    if (text[position] !== ",") break;
    position = skipBlanks(text, position + 1);
  }
  const isClosed = text[position] === "}";
  return { members, end: isClosed ? position + 1 : position, isClosed };
}

/** What is left after an object, less a comma that only leads to the next. */
export function textAfter(text: string, { end }: ScannedObject): string {
  const rest = text.slice(end).trim();
  return rest === "," ? "" : rest;
}

/** The members of the object at `start`, or undefined if there is no object there. */
export function readObject(text: string, start = 0): Field[] | undefined {
  if (matchEnd(OBJECT_START, text, start) < 0) return undefined;
  const object = scanObject(text, start);
  if (object.members.length === 0 && !object.isClosed) return undefined;
  const fields = object.members.map((member) => fieldIn(text, member));
  const rest = textAfter(text, object);
  return rest ? [...fields, stringField("unparsed", rest)] : fields;
}

/** The items of the array whose bracket is at `open`, under their indexes. */
export function scanArray(text: string, open: number): Member[] {
  const items: Member[] = [];
  for (let position = open; position === open || text[position] === ","; ) {
    position = skipBlanks(text, position + 1);
    if (text[position] === "]") break;
    position = skipBlanks(text, scanValue(text, position, String(items.length), items));
  }
  return items;
}

/** An object's members, or an array's items under their indexes. */
export function childrenOf({ text, type }: Field): Field[] {
  if (type !== "nested") return [];
  if (text[0] === "{") return readObject(text) ?? [];
  return scanArray(text, 0).map((item) => fieldIn(text, item));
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

function fieldIn(text: string, { key, start, end, type }: Member): Field {
  return fieldOf(unescapeString(key), text.slice(start, end), type);
}

/** Adds the value at `start` to `members`, and returns where it ends. */
function scanValue(text: string, start: number, key: string, members: Member[]): number {
  const first = text[start];
  if (first === '"') {
    const quote = closingQuote(text, start);
    members.push({ key, start: start + 1, end: quote, type: VALUE_QUOTED });
    return quote + 1;
  }
  if (first === "{" || first === "[") {
    const { end } = passBrackets(text, start, 0);
    members.push({ key, start, end, type: first === "{" ? VALUE_OBJECT : VALUE_ARRAY });
    return end;
  }
  const end = Math.max(start, matchEnd(BARE_VALUE, text, start));
  const value = text.slice(start, end);
  const isLiteral = value === "true" || value === "false" || value === "null";
  members.push({ key, start, end, type: isLiteral ? VALUE_LITERAL : VALUE_BARE });
  return end;
}

/** Goes on until no bracket is open, or to the end. The depth there is NaN inside a string. */
export function passBrackets(
  text: string,
  start: number,
  openBrackets: number,
): { end: number; depth: number } {
  let depth = openBrackets;
  for (let position = start; position < text.length; position++) {
    const char = text[position];
    if (char === '"') position = closingQuote(text, position);
    else if (char === "{" || char === "[") depth++;
    else if ((char === "}" || char === "]") && --depth === 0) return { end: position + 1, depth };
    if (position === text.length) depth = NaN;
  }
  return { end: text.length, depth };
}

export type { Field };
