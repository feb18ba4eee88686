import type { LogRecord } from "../records/log-record.ts";
import type { Field } from "../text/field.ts";
import { childrenOf } from "../text/json.ts";

/** What is printed of a record, by column. A column with no value is undefined. */
export type Row = Map<string, Field | undefined>;

const LEADING_COLUMNS = ["time", "level", "message"];
const DEEPEST_FLATTENED = 8;

/** The named fields, or else time, level, message and all the others. */
export function rowOf(
  record: LogRecord,
  names: readonly string[] | undefined,
  withFilename: boolean,
): Row {
  const row: Row = new Map();
  const file: Field | undefined = withFilename
    ? { key: "file", text: record.origin.name, type: "string" }
    : undefined;
  if (names) {
    if (file && !names.includes("file")) row.set("file", file);
    for (const name of names) row.set(name, (name === "file" && file) || record.field(name));
    return row;
  }

  for (const name of LEADING_COLUMNS) row.set(name, record.field(name));
  if (file) row.set("file", file);
  const stack = record.stack === undefined ? undefined : record.field("stack");
  if (record.continues) row.set("continued", { key: "continued", text: "true", type: "literal" });
  const add = createAdder(row);
  for (const field of record.continues ? [] : record.otherFields) {
    if (!stack || field.key !== "stack") add(field);
  }
  return stack ? row.set("stack", stack) : row;
}

/** A field whose name is taken is added as `name_2`, `name_3` and so on, so that none is lost. */
function createAdder(row: Row): (field: Field) => void {
  let repeats: Map<string, number> | undefined;
  return (field) => {
    let name = field.key;
    while (row.has(name)) {
      repeats ??= new Map();
      const number = (repeats.get(field.key) ?? 1) + 1;
      repeats.set(field.key, number);
      name = `${field.key}_${number}`;
    }
    row.set(name, field);
  };
}

/** The same row with each nested object spread over dotted columns. Arrays stay as JSON. */
export function flatten(row: Row): Row {
  const flat: Row = new Map();
  const add = createAdder(flat);
  const visit = (key: string, field: Field, depth: number): void => {
    const children = field.text[0] === "{" && depth < DEEPEST_FLATTENED ? childrenOf(field) : [];
    if (children.length === 0) add({ ...field, key });
    for (const child of children) visit(`${key}.${child.key}`, child, depth + 1);
  };
  for (const [name, field] of row) {
    if (field) visit(name, field, 0);
    else flat.set(name, undefined);
  }
  return flat;
}
