// Reads the `layouts:` of a YAML file, ours or a user's.

import {
  type ConfigEntry,
  type ConfigTable,
  choice,
  count,
  type EntryReader,
  readEach,
  record,
  type ValueType,
} from "@pipewright/cli-kit";
import { toBytes } from "../text/characters.ts";
import { levelCode, parseLevel, SCALES, type ScaleName } from "../vocabulary/levels.ts";
import { type DescribedLayout, LAYOUT_KINDS, type Layout, type LayoutSample } from "./layout.ts";
import { compileLine } from "./notation.ts";

const MOST_TAKEN_LINES = 100;

// Nothing here expands variables, since a line of a log may well hold a dollar sign.
const text: EntryReader<string> = (entry) => entry.text;

function typed<T>({ parse }: Pick<ValueType<T>, "parse">): EntryReader<T> {
  return (entry) => {
    const { text } = entry;
    return entry.explaining(() => parse(text));
  };
}

function oneOrMore(entry: ConfigEntry): readonly ConfigEntry[] {
  return Array.isArray(entry.value) ? entry.items : [entry];
}

function listOf<T>(read: EntryReader<T>): EntryReader<T[]> {
  return (entry) => readEach(oneOrMore(entry), read);
}

function mapOf<T>(
  read: EntryReader<T>,
  rename = (key: string): string => key,
): EntryReader<Record<string, T>> {
  return (entry) =>
    Object.fromEntries(readEach(entry.members, ([key, member]) => [rename(key), read(member)]));
}

const alternatives: EntryReader<string[]> = (entry) =>
  listOf(text)(entry).flatMap((names) => names.split("|"));
const level = typed({ parse: (name) => parseLevel(name) });

const readSample: EntryReader<LayoutSample> = (entry) => {
  const { members, place } = entry;
  const line = members.get("line") ?? entry.fail('a sample needs "line:", with a line of the log');
  const others = [...members].filter(([name]) => name !== "line");
  return { text: line.text, place, fields: others.map(([name, { text }]) => [name, text]) };
};

const readKeys = record({
  about: text,
  line: oneOrMore,
  marks: listOf(alternatives),
  keys: mapOf(alternatives),
  kind: typed(choice("KIND", LAYOUT_KINDS)),
  level,
  levels: mapOf(level, (word) => toBytes(word).replace(/[A-Z]/g, (letter) => letter.toLowerCase())),
  levelScale: typed(choice("SCALE", Object.keys(SCALES) as ScaleName[])),
  durationUnit: typed(choice("UNIT", ["ns", "us", "ms", "s"])),
  defaults: mapOf(text),
  order: listOf(text),
  stream: listOf(text),
  writer: listOf(text),
  program: text,
  troubleIn: listOf(text),
  batch: listOf(text),
  takesLines: typed({ parse: (text) => Math.min(MOST_TAKEN_LINES, count.parse(text)) }),
  cutAt: typed(count),
  octalEscapes: typed({
    parse: (word) => choice("TRUTH", ["true", "false"]).parse(word) === "true",
  }),
  samples: (entry: ConfigEntry) => readEach(entry.items, readSample),
});

function readLayout(entry: ConfigEntry): DescribedLayout {
  const { about = "", line, samples = [], ...rest } = readKeys(entry);
  if (Boolean(line) === Boolean(rest.marks?.length))
    entry.fail(`the layout "${entry.name}" needs either "line:", or "marks:" for JSON and logfmt`);
  if (line && rest.keys)
    entry.fail(`the layout "${entry.name}" has "keys:", which go with "marks:"`);
  const levels = Object.keys(rest.levels ?? {});
  const lines = line && readEach(line, typed({ parse: (source) => compileLine(source, levels) }));
  const fields =
    lines?.flatMap(({ source }) =>
      Array.from(source.matchAll(/\(\?<([\w.-]+)>/g), ([, name]) => name),
    ) ?? Object.keys(rest.keys ?? {});
  for (const name of [...(rest.stream ?? []), ...(rest.writer ?? [])])
    if (!fields.includes(name))
      entry.fail(`the layout "${entry.name}" has no field "${name}" to tell streams apart`);
  const isTrouble = rest.troubleIn || rest.kind === "crash" || rest.kind === "exception";
  const layout: Layout = {
    name: entry.name,
    lines,
    ...rest,
    ...(isTrouble && { level: rest.level ?? levelCode("error") }),
  };
  return { layout, about, samples };
}

/** For a command's `table`. */
export const layoutsTable: ConfigTable<DescribedLayout[]> = {
  key: "layouts",
  isTopLevel: true,
  secrets: [],
  read: (entry) => readEach(entry.members.values(), readLayout),
};
