import { escapeRegex } from "@pipewright/cli-kit";
import type { Item } from "../items/item.ts";

/** Where a job stands. */
export interface Place {
  readonly seq: number;
  readonly slot: number;
}

export type Placeholder =
  | { readonly ofItem: (item: Item) => string; readonly ofPlace?: undefined }
  | { readonly ofPlace: (place: Place) => string; readonly ofItem?: undefined };

function withoutExtension(path: string): string {
  return path.replace(/\.[^/.]*$/, "");
}

function lastPart(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** As dirname(1) gives it. */
function folderOf(path: string): string {
  let end = path.length;
  while (end > 1 && path[end - 1] === "/") end--;
  end = path.lastIndexOf("/", end - 1);
  if (end < 0) return ".";
  while (end > 0 && path[end - 1] === "/") end--;
  return path.slice(0, end) || "/";
}

const WHOLE: Placeholder = { ofItem: ({ text }) => text };
const NAMED: Record<string, Placeholder> = {
  "{.}": { ofItem: ({ text }) => withoutExtension(text) },
  "{/}": { ofItem: ({ text }) => lastPart(text) },
  "{//}": { ofItem: ({ text }) => folderOf(text) },
  "{/.}": { ofItem: ({ text }) => withoutExtension(lastPart(text)) },
  "{#}": { ofPlace: ({ seq }) => String(seq) },
  "{%}": { ofPlace: ({ slot }) => String(slot) },
};
const FIELD = "\\{[\\p{L}\\p{N}_@][\\p{L}\\p{N}_@.-]*\\}";

/** The placeholders that the options allow. */
export class Placeholders {
  private readonly pattern: RegExp;

  constructor(
    private readonly whole = "{}",
    hasFields = false,
  ) {
    const spellings = [...Object.keys(NAMED), whole].map(escapeRegex);
    this.pattern = new RegExp([...spellings, ...(hasFields ? [FIELD] : [])].join("|"), "yu");
  }

  /** The one that starts at this position, if any does. */
  at(text: string, position: number): { placeholder: Placeholder; end: number } | undefined {
    this.pattern.lastIndex = position;
    const [spelling] = this.pattern.exec(text) ?? [];
    if (spelling === undefined) return undefined;
    const field: Placeholder = { ofItem: (item) => item.field(spelling.slice(1, -1)) };
    const placeholder = spelling === this.whole ? WHOLE : (NAMED[spelling] ?? field);
    return { placeholder, end: this.pattern.lastIndex };
  }

  /** A word as its literal parts and its placeholders. */
  split(word: string): (string | Placeholder)[] {
    const parts: (string | Placeholder)[] = [];
    let start = 0;
    for (let position = 0; position < word.length; ) {
      const found = this.at(word, position);
      if (found) parts.push(word.slice(start, position), found.placeholder);
      position = found?.end ?? position + 1;
      if (found) start = position;
    }
    return [...parts, word.slice(start)];
  }
}
