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
): Promise<ItemColumns> {
  const separator = colsep ?? (hasHeader ? TAB : undefined);
  const [header, ...rest] = (hasHeader && (await source.next())) || [];
  const split = (item: Item): Item =>
    separator ? new Item(item.text, splitAt(item.text, separator)) : item;
  return {
    names: header ? split(header).values : [],
    get expectedCount() {
      return source.expectedCount - Number(hasHeader);
    },
    next: async () => (rest.length > 0 ? rest.splice(0) : await source.next())?.map(split),
  };
}

/** `split` would also give what the regex captures. */
function splitAt(text: string, separator: RegExp): string[] {
  return text
    .replace(separator, "\0")
    .split("\0")
    .map((value) => value.trim());
}
