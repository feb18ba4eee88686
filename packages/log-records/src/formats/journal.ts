import { type RoleKeys, SHAPE_KEYS } from "../vocabulary/keys.ts";
import { stripColors } from "./characters.ts";
import type { Field } from "./field.ts";
import { childrenOf } from "./json.ts";
import type { StructuredLine } from "./structured.ts";

const JOURNAL_KEYS: readonly string[] = SHAPE_KEYS.journal;

/** The text of the MESSAGE, if this line is from `journalctl -o json`. */
export function journalMessage(
  line: StructuredLine,
  keys: RoleKeys,
): { field: Field; text: string } | undefined {
  const { fields, levelField } = line;
  const isOwnLevel = (key: string): boolean =>
    !JOURNAL_KEYS.includes(key) || key === keys.overrides.levelKey;
  if (levelField && isOwnLevel(levelField.key)) return undefined;
  const field = fields.find(({ key }) => key === SHAPE_KEYS.journalMessage);
  if (!field || !fields.some(({ key }) => JOURNAL_KEYS.includes(key))) return undefined;

  // journalctl writes a message that has control characters as an array of its bytes.
  const items = childrenOf(field);
  const isBytes = field.text[0] === "[" && items.every(({ type }) => type === "number");
  const bytes = isBytes && items.length > 0 && Buffer.from(items.map(({ text }) => Number(text)));
  return { field, text: stripColors(bytes ? bytes.toString() : field.text) };
}
