// The fields of a record that could be a cause.

import { childrenOf, type Field, type LogRecord } from "@pipewright/log-records";
import { nameRestates, saysNothing } from "./restating.ts";

const DEEPEST = 8;
const MOST_FIELDS = 200;
const LONGEST_VALUE = 200;
const BEFORE_QUERY = /^(?:https?:\/)?\/[^\s?]*(?=\?)/;

/** A URL has two values: itself without its query, which may never repeat, and then the whole. */
export type FieldValues = readonly (readonly [field: string, values: readonly string[]])[];

/** Remembers what it has found, since records are in several samples and names in many records. */
export class FieldValueReader {
  private readonly known = new Map<LogRecord, FieldValues>();
  private readonly isLeftOut = new Map<string, boolean>();

  read(record: LogRecord): FieldValues {
    const known = this.known.get(record);
    if (known) return known;
    const found = new Map<string, string[]>();
    for (const field of record.untimedFields) this.visit(field.key, field, 0, found);
    const candidates = [...found];
    this.known.set(record, candidates);
    return candidates;
  }

  private visit(name: string, field: Field, depth: number, found: Map<string, string[]>): void {
    const { text, type } = field;
    if (found.size >= MOST_FIELDS || found.has(name)) return;
    if (type === "nested" && text[0] === "{") {
      for (const child of depth < DEEPEST ? childrenOf(field) : [])
        this.visit(`${name}.${child.key}`, child, depth + 1, found);
    } else if (!this.restates(name) && !saysNothing(name, text)) {
      const path = BEFORE_QUERY.exec(text)?.[0];
      const values = (path ? [path, text] : [text]).filter(({ length }) => length <= LONGEST_VALUE);
      if (values.length > 0) found.set(name, values);
    }
  }

  private restates(name: string): boolean {
    let isLeftOut = this.isLeftOut.get(name);
    if (isLeftOut === undefined) {
      isLeftOut = nameRestates(name) === "yes";
      this.isLeftOut.set(name, isLeftOut);
    }
    return isLeftOut;
  }
}
