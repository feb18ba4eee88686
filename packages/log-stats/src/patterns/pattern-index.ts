import { WILDCARD } from "@pipewright/log-records";
import { isNeverMasked } from "./variation.ts";

/** So that a miss stays cheap. A pattern that is left out is found again by clustering. */
const MOST_LAYOUTS = 32;

/** Finds the pattern that a shape fits, where each word with a wildcard stands for any word. */
export class PatternIndex<T> {
  /** By the count of words, then by which of them are free, and then by the others. */
  private readonly byLength = new Map<number, Map<string, Map<string, T>>>();

  /** Only the words in which `shape`, one of the pattern's own, differs from it are taken as free. */
  add(pattern: string, shape: string, value: T): void {
    const [words, own] = [pattern.split(" "), shape.split(" ")];
    const isFree = (word: string, index: number): boolean =>
      word.includes(WILDCARD) && (word !== own[index] || !/\p{L}/u.test(word));
    const layout = words.map((word, index) => (isFree(word, index) ? "*" : "-")).join("");
    const layouts = this.byLength.get(words.length) ?? new Map<string, Map<string, T>>();
    this.byLength.set(words.length, layouts);
    if (!layouts.has(layout) && layouts.size < MOST_LAYOUTS) layouts.set(layout, new Map());
    layouts.get(layout)?.set(fixedWords(words, layout), value);
  }

  find(shape: string): T | undefined {
    if (this.byLength.size === 0) return undefined;
    const words = shape.split(" ");
    for (const [layout, values] of this.byLength.get(words.length) ?? []) {
      const value = values.get(fixedWords(words, layout));
      if (value === undefined) continue;
      if (!words.some((word, index) => layout[index] === "*" && isNeverMasked(word))) return value;
    }
    return undefined;
  }
}

function fixedWords(words: readonly string[], layout: string): string {
  return words.filter((_, index) => layout[index] !== "*").join(" ");
}
