import { escapeRegex } from "@pipewright/cli-kit";
import type { WorkerOptions } from "../flags.ts";
import type { Item } from "../items/item.ts";

/** Where a job stands. */
export interface JobNumbers {
  readonly seq: number;
  readonly slot: number;
}

/** `ofItem` gives a word for each value that is meant, and so none for one that is missing. */
export type Placeholder =
  | {
      readonly ofItem: (item: Item) => readonly string[];
      /** Its spelling, if it picks a value by its position. */
      readonly position?: string;
      readonly ofPlace?: undefined;
    }
  | {
      readonly ofPlace: (place: JobNumbers) => string;
      readonly ofItem?: undefined;
      readonly position?: undefined;
    };

/** Which placeholders there are. */
interface PlaceholderSyntax {
  /** What stands for the whole item. */
  readonly whole: string | undefined;
  /** {.}, {#} and the like. */
  readonly hasParts: boolean;
  readonly hasFields: boolean;
  /** The names of the first values, if {1} and the like are placeholders. */
  readonly columns: readonly string[] | undefined;
}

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

const PARTS: Record<string, (path: string) => string> = {
  "": (path) => path,
  ".": withoutExtension,
  "/": lastPart,
  "//": folderOf,
  "/.": (path) => withoutExtension(lastPart(path)),
};
export const PART = "\\.|//?|/\\.";
const WHOLE: Placeholder = { ofItem: ({ values }) => values };
const PLACES: Record<string, Placeholder> = {
  "#": { ofPlace: ({ seq }) => String(seq) },
  "%": { ofPlace: ({ slot }) => String(slot) },
};
const FIELD = "[\\p{L}\\p{N}_@][\\p{L}\\p{N}_@.-]*";

/** Whether {1} and the like are placeholders. */
export function hasColumns(
  { colsep, header, maxReplaceArgs }: WorkerOptions,
  hasLists: boolean | undefined,
): boolean {
  return Boolean(hasLists || colsep || header) || maxReplaceArgs !== undefined;
}

/** The placeholders that the options allow. */
export class Placeholders {
  private readonly pattern: RegExp;

  constructor(private readonly syntax: PlaceholderSyntax) {
    const { whole, hasParts, hasFields, columns } = syntax;
    const names = columns?.filter(Boolean).map(escapeRegex) ?? [];
    const forms = [
      hasParts && `\\{(?:(?<place>[#%])|(?<each>${PART}))\\}`,
      whole && escapeRegex(whole),
      hasFields && `\\{(?<field>${FIELD})\\}`,
      columns && `\\{(?<column>${["-?[1-9]\\d*", ...names].join("|")})(?<part>${PART})?\\}`,
    ];
    this.pattern = new RegExp(forms.filter(Boolean).join("|") || "(?!)", "yu");
  }

  /** The one that starts at this position, if any does. */
  at(text: string, position: number): { placeholder: Placeholder; end: number } | undefined {
    this.pattern.lastIndex = position;
    const found = this.pattern.exec(text);
    return found ? { placeholder: this.meaningOf(found), end: this.pattern.lastIndex } : undefined;
  }

  private meaningOf({ 0: spelling, groups = {} }: RegExpExecArray): Placeholder {
    const { place = "", each, field, column, part = "" } = groups;
    const partOf = PARTS[each ?? part] ?? String;
    if (spelling === this.syntax.whole) return WHOLE;
    if (field !== undefined) return { ofItem: (item) => [item.field(field)] };
    if (column === undefined)
      return PLACES[place] ?? { ofItem: ({ values }) => values.map(partOf) };
    const number = (this.syntax.columns?.indexOf(column) ?? -1) + 1 || Number(column);
    return {
      position: spelling,
      ofItem({ values }) {
        const value = values.at(number > 0 ? number - 1 : number);
        return value === undefined ? [] : [partOf(value)];
      },
    };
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
