// Finds things among the parts of a reading, for records and for templates alike.

import type { LineSpan } from "../matching/line-span.ts";
import { Members } from "../matching/members.ts";
import { type Field, stringField } from "../text/field.ts";
import { durationKeys } from "../vocabulary/durations.ts";
import type { Duration, LineParts, NamedField } from "./parsed-line.ts";

/** What may be the duration, best first. The first that can be read is it. */
export function durationsOf({ fields, duration }: LineParts): Duration[] {
  const known = durationKeys();
  const found: (Duration & { rank: number })[] = [];
  for (const source of fields) {
    if (source instanceof Members) {
      for (const [member, key] of source.select(known))
        found.push({ ...key, value: source.valueOf(member) });
      continue;
    }
    const [key, [value]] = [known.keys.get(source.key), source.values];
    if (key && value) found.push({ ...key, value });
  }
  found.sort((a, b) => a.rank - b.rank);
  return duration ? [duration, ...found] : found;
}

/** A field, and where its value starts. */
export interface PlacedField {
  readonly field: Field;
  /** Whether this is the value that the field was made from. */
  is(value: LineSpan): boolean;
}

export function fieldsOf({ fields }: LineParts): PlacedField[] {
  const placed: PlacedField[] = [];
  for (const source of fields) {
    if (source instanceof Members) {
      const text = source.line.source;
      source.addFields((field, start) =>
        placed.push({ field, is: (value) => value.start === start && value.line.source === text }),
      );
    } else {
      placed.push({ field: joined(source), is: (value) => source.values[0] === value });
    }
  }
  return placed;
}

function joined({ key, values }: NamedField): Field {
  const fields = values.map((value) => value.toField(key));
  return fields.length === 1
    ? (fields[0] as Field)
    : stringField(key, fields.map(({ text }) => text).join(" "));
}
