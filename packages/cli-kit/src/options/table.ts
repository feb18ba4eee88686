// What a config file holds beyond options: jobs, checks. Readers list all problems together.

import { type EntryReader, normalizeKey } from "../config/entry.ts";
import { CommandError } from "../errors/errors.ts";
import { longName } from "../flags/declaration.ts";
import { listChoices, type ValueType } from "../flags/values.ts";
import { suggest } from "../text/nearest.ts";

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
export function scalar<T>(type: ValueType<T>): EntryReader<T> {
  return (entry) => {
    const parts = Array.isArray(entry.value) ? entry.items : [entry];
    const text = parts.map(({ expanded }) => expanded).join(",");
    return entry.explaining(() => type.parse(text));
  };
}

type Readers = Record<string, EntryReader<unknown>>;

/** A map with known keys, which are given here in camelCase. */
export function record<R extends Readers>(
  readers: R,
): EntryReader<{ [K in keyof R]?: ReturnType<R[K]> }> {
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
