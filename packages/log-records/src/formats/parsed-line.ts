import type { Field } from "./field.ts";

/** What a record's first line says, beyond its level. */
export interface Content {
  /** Spellings of the time, best first. The first that can be read is the record's time. */
  readonly times: readonly Field[];
  readonly message: string | undefined;
  readonly fields: readonly Field[];
  /** The fields that gave the level and the message, which output does not repeat. */
  readonly consumed: readonly Field[];
}

export interface ParsedLine {
  /** Level, kind, format and marks, as laid out in line-code.ts. */
  readonly code: number;
  /** Worked out on request, since most lines are judged by their code alone. */
  content(): Content;
}

/** An inner record's content, with what its wrapper adds. */
export function wrapContent(inner: Content, outer: Partial<Content>): Content {
  return {
    times: [...inner.times, ...(outer.times ?? [])],
    message: inner.message,
    fields: [...inner.fields, ...(outer.fields ?? [])],
    consumed: [...inner.consumed, ...(outer.consumed ?? [])],
  };
}
