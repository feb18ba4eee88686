// Finds the field values that set some records apart from the others. docs/log-stats.md has the method.

import { delayOptimizer } from "@pipewright/cli-kit";
import type { LogRecord } from "@pipewright/log-records";
import type { Samples } from "../summary/samples.ts";
import { FieldValueReader } from "./candidates.ts";
import { type ContingencyTable, logChance } from "./fisher.ts";
import { valueRestates } from "./restating.ts";

export interface Cause {
  readonly field: string;
  readonly value: string;
  readonly share: number;
  readonly share_elsewhere: number;
}

export interface Causes {
  readonly errors: readonly Cause[];
  readonly slow: readonly Cause[];
}

/** The chance that a list shows any value that has nothing to do with it. */
const RISK = 0.001;
const LEAST_DIFFERENCE = 0.1;
const LEAST_RATIO = 1.5;
const MOST_CAUSES = 5;
const MANY_RECORDS = 200;
/** A value that fewer records have could pass no test, so it is not counted as tried. */
const LEAST_RECORDS = 2;
/** A field with more values for each of its records hardly ever repeats one. */
const MOST_DISTINCT_SHARE = 0.8;
/** A field that fewer of the others have belongs to the failure. */
const LEAST_SHARE_ELSEWHERE = 0.01;
/** So does a value that sounds like the failure, if fewer of the others have it. */
const LEAST_SHARE_IF_DOUBTFUL = 0.05;
/** A value that so many of one side have, and none of the other, may be that side's name in unknown words. */
const LEAST_SHARE_OF_SPLIT = 0.9;

/** Records are known by their places, in which those of the side in question come first. */
interface TestedValue {
  readonly field: string;
  readonly value: string;
  readonly hits: readonly number[];
  /** The records among which the value is judged. */
  readonly scope: readonly number[];
}

interface FieldPlaces {
  readonly places: number[];
  readonly values: Map<string, number[]>;
  /** How many values it has, where URLs that differ only in their query count as one. */
  distinct: number;
}

export function findCauses({ errors, nonErrors, slow, fast }: Samples): Causes {
  const reader = new FieldValueReader();
  return {
    errors: compare(errors.records(), nonErrors.records(), reader),
    slow: compare(slow.records(), fast.records(), reader),
  };
}

function compare(
  own: readonly LogRecord[],
  others: readonly LogRecord[],
  reader: FieldValueReader,
): Cause[] {
  if (own.length < LEAST_RECORDS || others.length === 0) return [];
  const all = [...own, ...others];
  // V8 would start to optimise the grammar on all cores, and be done no sooner than we are.
  if (all.length >= MANY_RECORDS) delayOptimizer();
  const everyone = [...all.keys()];
  const countsOf = (hits: readonly number[], scope: readonly number[]): ContingencyTable => {
    const [ownHits, total] = [countBelow(hits, own.length), countBelow(scope, own.length)];
    return {
      hits: ownHits,
      total,
      otherHits: hits.length - ownHits,
      otherTotal: scope.length - total,
    };
  };
  const tried = valuesIn(all, reader, own.length, everyone);
  const mostLogChance = Math.log(RISK / tried.length);
  const strongestFirst = tried
    .filter(({ hits, scope }) => [scope, everyone].every((among) => isLarge(countsOf(hits, among))))
    .filter(({ field, value, hits }) => !restates(field, value, countsOf(hits, everyone)))
    .map((each) => ({ ...each, chance: logChance(countsOf(each.hits, each.scope)) }))
    .filter(({ chance }) => chance < mostLogChance)
    .sort((a, b) => a.chance - b.chance);

  // For each record, a bit for each listed value that it has. A further one must count among records that are alike in those.
  const kinds = new Uint8Array(all.length);
  const causes: Cause[] = [];
  // No records are alike in a value that splits the sides, so it would hide every cause if it had a bit.
  let split: readonly number[] | undefined;
  for (const { field, value, hits, scope } of strongestFirst) {
    const overall = countsOf(hits, everyone);
    if (split && (overall.otherHits === 0 || isSubset(split, hits))) continue;
    const present = [...new Set(scope.map((place) => kinds[place]))];
    const addsSomething = present.some((kind) => {
      const isOfKind = (place: number): boolean => kinds[place] === kind;
      const counts = countsOf(hits.filter(isOfKind), scope.filter(isOfKind));
      return isLarge(counts) && logChance(counts) + Math.log(present.length) < mostLogChance;
    });
    if (!addsSomething) continue;
    const [share, share_elsewhere] = [overall.hits / own.length, overall.otherHits / others.length];
    if (share >= LEAST_SHARE_OF_SPLIT && share_elsewhere === 0) split = hits;
    else for (const place of hits) kinds[place] = (kinds[place] ?? 0) | (1 << causes.length);
    if (causes.push({ field, value, share, share_elsewhere }) === MOST_CAUSES) break;
  }
  return causes;
}

function restates(field: string, value: string, counts: ContingencyTable): boolean {
  const answer = valueRestates(field, value);
  const isRareElsewhere = counts.otherHits < LEAST_SHARE_IF_DOUBTFUL * counts.otherTotal;
  return answer === "yes" || (answer === "maybe" && isRareElsewhere);
}

function valuesIn(
  records: readonly LogRecord[],
  reader: FieldValueReader,
  ownCount: number,
  everyone: readonly number[],
): TestedValue[] {
  const fields = new Map<string, FieldPlaces>();
  records.forEach((record, place) => {
    for (const [name, values] of reader.read(record)) {
      const field: FieldPlaces = fields.get(name) ?? { places: [], values: new Map(), distinct: 0 };
      if (field.places.push(place) === 1) fields.set(name, field);
      if (!field.values.has(values[0] ?? "")) field.distinct++;
      for (const value of values)
        if (!field.values.get(value)?.push(place)) field.values.set(value, [place]);
    }
  });
  return [...fields].flatMap(([field, { places, values, distinct }]) => {
    const elsewhere = (places.length - countBelow(places, ownCount)) / (records.length - ownCount);
    if (elsewhere < LEAST_SHARE_ELSEWHERE || distinct > MOST_DISTINCT_SHARE * places.length)
      return [];
    // In a mixed log, method=GET must not stand out only because most other lines are no requests.
    const scope = values.size > 1 ? places : everyone;
    return [...values]
      .filter(([, hits]) => hits.length >= LEAST_RECORDS)
      .map(([value, hits]) => ({ field, value, hits, scope }));
  });
}

function isLarge({ hits, total, otherHits, otherTotal }: ContingencyTable): boolean {
  const [share, elsewhere] = [hits / total, otherHits / otherTotal];
  return share - elsewhere >= LEAST_DIFFERENCE && share >= LEAST_RATIO * elsewhere;
}

function isSubset(some: readonly number[], all: readonly number[]): boolean {
  const members = new Set(all);
  return some.every((place) => members.has(place));
}

/** Of places in rising order. */
function countBelow(places: readonly number[], limit: number): number {
  let [low, high] = [0, places.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((places[middle] ?? 0) < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}
