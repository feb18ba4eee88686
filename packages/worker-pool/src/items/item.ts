import { parseJsonObject, reject, showCommand } from "@pipewright/cli-kit";
import { type Field, findField, readObject } from "@pipewright/log-records/json";

/** Linux's limit on a path. */
const LONGEST_NAME = 4096;
const SHOWN_CHARACTERS = 100;
const MOST_NAMES_SHOWN = 5;

/** One item. Its text, and any field's, holds a byte that is not UTF-8 as a lone surrogate. */
export class Item {
  private fields: readonly Field[] | undefined;

  /** `endsLine` is false for a word of xargs that has more after it on its line. */
  constructor(
    readonly text: string,
    private readonly columns?: readonly string[],
    readonly endsLine = true,
  ) {}

  /** One that has the values of them all. */
  static joining(items: readonly Item[]): Item {
    const values = items.flatMap((item) => item.values);
    return new Item(showCommand(values), values);
  }

  /** The arguments that it stands for. */
  get values(): readonly string[] {
    return this.columns ?? [this.text];
  }

  /** For a message: its path however long, or else the start of its text. */
  get name(): string {
    const { text, fields } = this;
    const path = fields ? findField(fields, "path")?.text : text.length <= LONGEST_NAME && text;
    return (
      path || (text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}...` : text)
    );
  }

  readJson(): void {
    if (!parseJsonObject(this.text))
      reject("it is not a JSON object; give one on each line, as jq -c does");
    // Not from JSON.parse, which would round long numbers.
    this.fields = readObject(this.text.trim()) || [];
  }

  field(name: string): string {
    const { text } = findField(this.fields ?? [], name) ?? reject(`it has no field "${name}"`);
    return text.includes("\0")
      ? reject(`its "${name}" has a NUL, which no argument can hold`)
      : text;
  }
}

export interface ItemSource {
  /** How many items there are in all, as far as can be told. NaN where it cannot. */
  readonly expectedCount: number;
  /** As many as have come. Undefined at the end. */
  next(): Promise<readonly Item[] | undefined>;
}

/** For a message. */
export function listNames(names: readonly string[]): string {
  const shown = names.slice(0, MOST_NAMES_SHOWN).map((name) => JSON.stringify(name));
  const more = names.length - shown.length;
  return shown.join(", ") + (more > 0 ? ` and ${more} more` : "");
}
