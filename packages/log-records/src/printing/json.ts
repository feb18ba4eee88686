import type { Field } from "../text/field.ts";
import type { Row } from "./row.ts";

/** JSON.stringify escapes the other control characters. These too can command a terminal. */
const HIGH_CONTROLS = /[\x7f-\x9f]/g;

export function formatJson(row: Row): string {
  let members = "";
  for (const [name, field] of row)
    members += `${members && ","}${JSON.stringify(name)}:${jsonOf(field)}`;
  return `{${members.replace(HIGH_CONTROLS, (control) => `\\u00${control.charCodeAt(0).toString(16)}`)}}\n`;
}

/** Numbers and nested values keep their source text, and with it every digit. */
function jsonOf(field: Field | undefined): string {
  if (!field) return "null";
  const isText = field.type === "string" || (field.type === "nested" && !isValidJson(field.text));
  return isText ? JSON.stringify(field.text) : field.text;
}

function isValidJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
