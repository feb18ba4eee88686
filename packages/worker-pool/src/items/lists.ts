// GNU parallel's lists: `::: VALUE...` and `:::: FILE...`. With a + after it, a list is paired with the one before.

import { reject } from "@pipewright/cli-kit";
import type { ItemColumns } from "./columns.ts";
import { Item, type ItemSource } from "./item.ts";

export const LIST_MARK = /^::::?\+?$/;
const MOST_VALUES = 2_000_000;
const COMBINATIONS_AT_ONCE = 256;

export interface ItemList {
  readonly path?: string;
  readonly values?: readonly string[];
  readonly isPaired: boolean;
}

/** `words` start with a mark. */
export function readLists(words: readonly string[]): ItemList[] {
  const starts = words.flatMap((word, index) => (LIST_MARK.test(word) ? index : []));
  return starts.flatMap((start, index): ItemList[] => {
    const [mark = "", ...values] = words.slice(start, starts[index + 1]);
    const isPaired = mark.endsWith("+");
    if (!mark.startsWith("::::")) return [{ values, isPaired }];
    if (values.length === 0) reject(`${mark} needs a file`);
    return values.map((path) => ({ path, isPaired }));
  });
}

export function sourceOfValues(values: readonly string[]): ItemSource {
  const left = values.length > 0 ? [values.map((value) => new Item(value))] : [];
  return { expectedCount: values.length, next: async () => left.pop() };
}

/** Every combination, in which the last list changes fastest. */
export async function combineLists(
  lists: readonly { readonly source: ItemColumns; readonly isPaired: boolean }[],
): Promise<ItemColumns> {
  const axes: Item[][][] = [];
  let count = 0;
  for (const { source, isPaired } of lists) {
    const items: Item[] = [];
    for (let more = await source.next(); more; more = await source.next()) {
      for (const item of more) items.push(item);
      count += more.length;
      if (count > MOST_VALUES)
        reject(`lists that are combined take up to ${MOST_VALUES} values in all`);
    }
    if (!isPaired || !axes.at(-1)?.push(items)) axes.push([items]);
  }
  const lengths = axes.map((paired) => Math.min(...paired.map(({ length }) => length)));
  const total = lengths.reduce((product, length) => product * length, 1);
  const combination = (number: number): Item => {
    let stride = total;
    return Item.joining(
      axes.flatMap((paired, axis) => {
        const length = lengths[axis] ?? 1;
        stride /= length;
        return paired.flatMap((items) => items[Math.floor(number / stride) % length] ?? []);
      }),
    );
  };
  if (total > Number.MAX_SAFE_INTEGER) reject("these lists have too many combinations");
  let made = 0;
  return {
    names: lists.flatMap(({ source }) => source.names),
    expectedCount: total,
    async next() {
      const length = Math.min(COMBINATIONS_AT_ONCE, total - made);
      return length > 0 ? Array.from({ length }, () => combination(made++)) : undefined;
    },
  };
}
