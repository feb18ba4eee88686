import { unescapeString } from "./characters.ts";
import {
  VALUE_BARE,
  VALUE_GUESSED,
  VALUE_LITERAL,
  VALUE_OBJECT,
  VALUE_QUOTED,
} from "./syntax-codes.ts";

/** A named value, kept as text so that no digit is lost. */
export interface Field {
  readonly key: string;
  /** A string's content, or the source text of anything else. */
  readonly text: string;
  readonly type: "string" | "number" | "literal" | "nested";
}

/** Where a key and its value stand in some text. A string's quotes are no part of either. */
export interface Member {
  readonly key: string;
  readonly start: number;
  readonly end: number;
  /** One of the VALUE types. */
  readonly type: number;
}

// An exponent needs its sign, or the hex id 12e45 would be taken for a number.
const PLAIN_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]\d+)?$/;
const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

export function stringField(key: string, text: string): Field {
  return { key, text, type: "string" };
}

/** The field for a value of one of the VALUE types, from its source text. */
export function fieldOf(key: string, text: string, type: number): Field {
  if (type === VALUE_QUOTED) return stringField(key, unescapeString(text));
  if (type >= VALUE_OBJECT) return { key, text, type: "nested" };
  if (type === VALUE_LITERAL) return { key, text, type: "literal" };
  const number = type === VALUE_BARE ? JSON_NUMBER : type === VALUE_GUESSED ? PLAIN_NUMBER : null;
  return { key, text, type: number?.test(text) ? "number" : "string" };
}
