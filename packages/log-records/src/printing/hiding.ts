import type { Field } from "../text/field.ts";
import { childrenOf } from "../text/json.ts";
import { isBookkeeping } from "../vocabulary/journal.ts";
import type { Row } from "./row.ts";

/** Takes the named fields out of a row. A dotted name finds a nested key or a literal one. */
export function hideFields(row: Row, names: readonly string[]): Row {
  for (const [key, field] of row) {
    if (isHidden(key, names)) row.delete(key);
    else if (field) row.set(key, without(field, inside(key, names)));
  }
  return row;
}

/** `a` also hides the literal key `a.b`, which is shown just as a nested one is. */
function isHidden(key: string, names: readonly string[]): boolean {
  return names.some((name) => key === name || key.startsWith(`${name}.`));
}

function inside(key: string, names: readonly string[]): string[] {
  return names.flatMap((name) => (name.startsWith(`${key}.`) ? name.slice(key.length + 1) : []));
}

function without(field: Field, names: readonly string[]): Field {
  if (names.length === 0 || field.type !== "nested") return field;
  const isObject = field.text[0] === "{";
  const members = childrenOf(field)
    .filter(({ key }) => !isHidden(key, names))
    .map((child) => {
      const { key, text, type } = without(child, inside(child.key, names));
      return (
        (isObject ? `${JSON.stringify(key)}:` : "") +
        (type === "string" ? JSON.stringify(text) : text)
      );
    });
  return { ...field, text: isObject ? `{${members.join(",")}}` : `[${members.join(",")}]` };
}

/** For people, to whom the journal's twenty fields on every line are noise. */
export function hideBookkeeping(row: Row): Row {
  return new Map([...row].filter(([name]) => !isBookkeeping(name)));
}
