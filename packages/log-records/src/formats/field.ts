/** A named value, kept as text so that no digit is lost. */
export interface Field {
  readonly key: string;
  /** A string's content, or the source text of anything else. */
  readonly text: string;
  readonly type: "string" | "number" | "literal" | "nested";
}

// An exponent needs its sign, or the hex id 12e45 would be taken for a number.
const PLAIN_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]\d+)?$/;

/** A field from text that has no types of its own: what looks like a number is one. */
export function guessField(key: string, text: string): Field {
  return { key, text, type: PLAIN_NUMBER.test(text) ? "number" : "string" };
}

export function stringField(key: string, text: string): Field {
  return { key, text, type: "string" };
}
