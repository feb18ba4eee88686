import { type Messages, showCommand } from "@pipewright/cli-kit";
import { Item, type ItemSource } from "./item.ts";

const TAB = /\t/g;

/** The items of one list, split into values. `names` come from its first item, where it has a header. */
export interface ItemColumns extends ItemSource {
  readonly names: readonly string[];
}

/** As in GNU parallel, a header without a separator means tabs, and the values are trimmed. */
export async function readColumns(
  source: ItemSource,
  colsep: RegExp | undefined,
  hasHeader: boolean,
  messages: Messages,
): Promise<ItemColumns> {
  const separator = colsep ?? (hasHeader ? TAB : undefined);
  const [header, ...rest] = (hasHeader && (await source.next())) || [];
  const split = (item: Item): Item => {
    if (!separator) return item;
    const values = splitAt(item.text, separator);
    const quoted = colsep && values.find((value) => value.startsWith('"'));
    if (quoted)
      messages.warnOnce(
        "quotes",
        `--colsep takes quotes as text, as in ${showCommand([quoted])}; turn CSV that has them into JSON lines, and give --json`,
      );
    return new Item(item.text, values);
  };
  return {
    names: header ? split(header).values : [],
    get expectedCount() {
      return source.expectedCount - Number(hasHeader);
    },
    next: async () =>
      (rest.length > 0 ? rest.splice(0) : await source.next())
        ?.map(split)
        .filter((item) => !isEmptyRow(item)),
  };
}

/** A spreadsheet saves its blank line as `,,`. */
function isEmptyRow({ values }: Item): boolean {
  return values.length > 1 && values.every((value) => value === "");
}

/** `split` would also give what the regex captures. */
function splitAt(text: string, separator: RegExp): string[] {
  return text
    .replace(separator, "\0")
    .split("\0")
    .map((value) => value.trim());
}
