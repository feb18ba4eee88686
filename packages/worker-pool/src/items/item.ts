import { parseJsonObject, reject } from "@pipewright/cli-kit";
import { type Field, findField, readObject } from "@pipewright/log-records/json";

/** One item. Its text, and any field's, holds a byte that is not UTF-8 as a lone surrogate. */
export class Item {
  private readonly fields: readonly Field[];

  constructor(
    readonly text: string,
    isJson: boolean,
  ) {
    if (isJson && !parseJsonObject(text))
      reject("it is not a JSON object; give one on each line, as jq -c does");
    // Not from JSON.parse, which would round long numbers.
    this.fields = (isJson && readObject(text.trim())) || [];
  }

  field(name: string): string {
    const { text } = findField(this.fields, name) ?? reject(`it has no field "${name}"`);
    return text.includes("\0")
      ? reject(`its "${name}" has a NUL, which no argument can hold`)
      : text;
  }
}

const SHOWN_CHARACTERS = 100;

/** For a message. */
export function describeItems(items: readonly string[]): string {
  const text = items.join(" ");
  return JSON.stringify(
    text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}...` : text,
  );
}
