// The second step: shapes that differ only in words that are values become one pattern. The result
// depends on which shapes there are, and not on their order, so merged summaries give the same.

import { limitGarbage } from "@pipewright/cli-kit";
import { isLiteral, isNeverMasked, valuesAmong, wildcardFor } from "./variation.ts";

interface Cluster {
  readonly words: readonly string[];
  readonly shapes: readonly string[];
  /** The sum of its words' hashes, from which one word is quickly taken away. */
  readonly hash: number;
}

/** The least that shapes must show before several of their words are masked at once. */
const LEAST_SHAPES = 12;
const LEAST_VARIANTS = 6;
const RARITY = 4;
const MOST_ROUNDS = 4;
const ITEMS_BETWEEN_LOOKS = 256;

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  let count = 0;
  for (const item of items) {
    if (++count % ITEMS_BETWEEN_LOOKS === 0) limitGarbage();
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** The pattern of each of these shapes, which are all of one level. */
export function findPatterns(shapes: Iterable<string>, isStrict = false): Map<string, string> {
  const singles = [...shapes].sort().map((shape) => clusterOf(shape.split(" "), [shape]));
  const patterns = new Map<string, string>();
  for (const alike of groupBy(singles, ({ words }) => words.length).values()) {
    for (const { words, shapes: members } of mergeAll(alike, isStrict)) {
      const pattern = words.join(" ");
      for (const shape of members) patterns.set(shape, pattern);
    }
  }
  return patterns;
}

function hashOf(word: string, position: number): number {
  let hash = position + 1;
  for (let index = 0; index < word.length; index++) {
    hash = Math.imul(hash ^ word.charCodeAt(index), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash >>> 8;
}

function clusterOf(words: readonly string[], shapes: readonly string[]): Cluster {
  limitGarbage();
  return {
    words,
    shapes,
    hash: words.reduce((sum, word, position) => sum + hashOf(word, position), 0),
  };
}

function mergeAll(singles: Cluster[], isStrict: boolean): Cluster[] {
  let clusters = singles;
  for (let round = 0, before = 0; round < MOST_ROUNDS && clusters.length !== before; round++) {
    before = clusters.length;
    for (let position = (singles[0]?.words.length ?? 0) - 1; position >= 0; position--)
      clusters = mergeAt(clusters, position, isStrict);
    clusters = mergeRareWords(clusters);
  }
  return clusters;
}

function wordsAt(clusters: readonly Cluster[], position: number): string[] {
  return [...new Set(clusters.map(({ words }) => words[position] ?? ""))];
}

function join(clusters: readonly Cluster[]): Cluster {
  const words = (clusters[0]?.words ?? []).map((word, position) => {
    const variants = wordsAt(clusters, position);
    return variants.length > 1 ? wildcardFor(variants) : word;
  });
  return clusterOf(
    words,
    clusters.flatMap(({ shapes }) => shapes),
  );
}

/** Merges the clusters that are equal but for a value in this position. */
function mergeAt(clusters: Cluster[], position: number, isStrict: boolean): Cluster[] {
  const first = clusters[0]?.words[position];
  if (clusters.every(({ words }) => words[position] === first)) return clusters;
  const likely = groupBy(
    clusters,
    ({ words, hash }) => hash - hashOf(words[position] ?? "", position),
  );
  if (likely.size === clusters.length) return clusters;
  const merged: Cluster[] = [];
  for (const candidates of likely.values()) {
    const contexts =
      candidates.length === 1
        ? [candidates]
        : groupBy(candidates, ({ words }) => words.with(position, "").join(" ")).values();
    for (const alike of contexts) {
      if (alike.length === 1) {
        merged.push(...alike);
        continue;
      }
      const variants = wordsAt(alike, position);
      const context = alike[0]?.words ?? [];
      const values = new Set(
        variants.length > 1 ? valuesAmong(variants, context, position, isStrict) : variants,
      );
      const sides = groupBy(alike, ({ words }) => values.has(words[position] ?? ""));
      if (values.size > 0) merged.push(join(sides.get(true) ?? []));
      for (const cluster of sides.get(false) ?? []) merged.push(cluster);
    }
  }
  return merged;
}

/** Where two names vary together, no two shapes differ in one word. But the names are rare. */
function mergeRareWords(clusters: Cluster[]): Cluster[] {
  if (clusters.length < LEAST_SHAPES) return clusters;
  const counts = (clusters[0]?.words ?? []).map(() => new Map<string, number>());
  for (const { words } of clusters) {
    limitGarbage();
    words.forEach((word, position) => {
      counts[position]?.set(word, (counts[position].get(word) ?? 0) + 1);
    });
  }
  const countsOf = (words: readonly string[]): number[] =>
    words.map((word, position) => counts[position]?.get(word) ?? 0);
  // A word is rare only beside two that are not.
  const sides = groupBy(
    clusters,
    ({ words }) => countsOf(words).filter((count) => count >= RARITY).length >= 2,
  );
  const frames = groupBy(sides.get(true) ?? [], ({ words }) => {
    const seen = countsOf(words);
    const literal = seen.filter((_, position) => isLiteral(words[position] ?? ""));
    const usual = literal.sort((a, b) => b - a)[Math.max(1, (literal.length - 1) >> 1)] ?? 0;
    return words
      .map((word, position) =>
        (seen[position] ?? 0) * RARITY <= usual && !isNeverMasked(word) ? "" : word,
      )
      .join(" ");
  });
  const merged = [...frames].flatMap(([frame, alike]) => {
    const isVaried = (word: string, position: number): boolean =>
      word !== "" || wordsAt(alike, position).length >= LEAST_VARIANTS;
    return alike.length >= LEAST_SHAPES && frame.split(" ").every(isVaried) ? [join(alike)] : alike;
  });
  return merged.concat(sides.get(false) ?? []);
}
