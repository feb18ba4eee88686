// What a config file holds beyond options: jobs, checks. Readers list all problems together.

import { CommandError } from "../errors.ts";
import { longName } from "../flags/declaration.ts";
import { listChoices, type ValueType } from "../flags/values.ts";
import { suggest } from "../nearest.ts";
import { type Entry, normalizeKey } from "./entry.ts";

/** Throws a CommandError whose problems name their places. */
export type Reader<T> = (entry: Entry) => T;

export interface Table<T> {
  readonly key: string;
  /** It stands beside the tools' sections, and not in this tool's. */
  readonly isTopLevel?: boolean;
  /** --print-config masks the values under these keys. */
  readonly secrets: readonly string[];
  readonly read: Reader<T>;
}

/** Like `map`, but it goes on after a problem, and throws them all at the end. */
export function readEach<T, R>(items: Iterable<T>, read: (item: T, index: number) => R): R[] {
  const problems: string[] = [];
  const results = [...items].flatMap((item, index) => {
    try {
      return [read(item, index)];
    } catch (error) {
      if (!(error instanceof CommandError)) throw error;
      problems.push(...error.problems);
      return [];
    }
  });
  if (problems.length > 0) throw new CommandError(...problems);
  return results;
}

/** Read as a flag's value is. A list stands for its items with commas between them. */
export function scalar<T>(type: ValueType<T>): Reader<T> {
  return (entry) => {
    const parts = Array.isArray(entry.value) ? entry.items : [entry];
    const text = parts.map(({ expanded }) => expanded).join(",");
    return entry.explaining(() => type.parse(text));
  };
}

type Readers = Record<string, Reader<unknown>>;

/** A map with known keys, which are given here in camelCase. */
export function record<R extends Readers>(
  readers: R,
): Reader<{ [K in keyof R]?: ReturnType<R[K]> }> {
  const keys = new Map(Object.keys(readers).map((key) => [longName(key), key]));
  const names = [...keys.keys()].map((name) => name.replaceAll("-", "_"));
  return (entry) => {
    const pairs = readEach(entry.members, ([name, member]) => {
      const key =
        keys.get(normalizeKey(name)) ??
        member.fail(
          `unknown key "${name}"${suggest(name, names) || `; use ${listChoices(names)}`}`,
        );
      return [key, readers[key]?.(member)];
    });
    return Object.fromEntries(pairs);
  };
}
