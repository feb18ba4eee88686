// What --format, --pattern and the flags for keys make of detection.

import type { BoundedRegex } from "@pipewright/cli-kit";
import { ENTRY, KIND_BLANK, KIND_HEADERLESS, KIND_TEXT, LEVEL_UNKNOWN } from "../line-code.ts";
import type { Line } from "../matching/line.ts";
import { LineSpan } from "../matching/line-span.ts";
import { Members } from "../matching/members.ts";
import { toText } from "../text/characters.ts";
import { SYNTAX_LOGFMT, SYNTAX_PROSE, VALUE_GUESSED } from "../text/syntax-codes.ts";
import type { KeySet, RankedKey } from "../vocabulary/keys.ts";
import { levelOfWord, levelOnScale } from "../vocabulary/levels.ts";
import type { LineContext } from "./context.ts";
import { detect } from "./detect.ts";
import { findLevel, keyedReading, ranked } from "./keyed.ts";
import { layoutReading } from "./layout-line.ts";
import { BLANK, plainReading } from "./message.ts";
import {
  FORMAT_ACCESS,
  FORMAT_JSON,
  FORMAT_LOGFMT,
  FORMAT_TEXT,
  type LineParts,
  type NamedField,
  ParsedLine,
} from "./parsed-line.ts";
import { readJson } from "./structured.ts";

const FORMATS_READ = {
  auto: FORMAT_JSON | FORMAT_LOGFMT | FORMAT_TEXT | FORMAT_ACCESS,
  json: FORMAT_JSON,
  logfmt: FORMAT_LOGFMT,
  text: FORMAT_TEXT | FORMAT_ACCESS,
  syslog: FORMAT_TEXT,
  klog: FORMAT_TEXT,
  logcat: FORMAT_TEXT,
  access: FORMAT_ACCESS,
  plain: 0,
} satisfies Record<string, number>;

export type FormatName = keyof typeof FORMATS_READ;
export const FORMAT_NAMES = Object.keys(FORMATS_READ) as FormatName[];

type ReadFormat = (line: Line, start: number, context: LineContext) => ParsedLine;

export function readAsFormat(format: FormatName): ReadFormat {
  if (format === "auto") return detect;
  if (format === "plain") return readAsMessage;
  return (line, start, context) => {
    if (context.flags & ENTRY) return detect(line, start, context);
    const detected = context.attempt(() => {
      const reading = detect(line, start, context);
      const isPlain = reading.formats === 0 && (format !== "logfmt" || context.depth > 0);
      return reading.formats & FORMATS_READ[format] || isPlain ? reading : undefined;
    });
    const pairs =
      !detected && format === "logfmt" && !line.has(start, BLANK) && line.seek(start, "=");
    return (
      detected ??
      (pairs
        ? keyedReading(new Members(line, start, SYNTAX_LOGFMT), context)
        : headerless(line, start, context))
    );
  };
}

function readAsMessage(line: Line, start: number): ParsedLine {
  const kind = line.endsAt(line.skip(start, BLANK)) ? KIND_BLANK : KIND_TEXT;
  const parts = (): LineParts => ({
    message: new LineSpan(line, start, undefined),
    fields: [],
    consumed: [],
  });
  return new ParsedLine(kind, LEVEL_UNKNOWN, 0, () => [], parts);
}

function headerless(line: Line, start: number, context: LineContext): ParsedLine {
  const crash = context.rules.layouts.crashes().match(line, start);
  return crash ? layoutReading(crash, context) : plainReading(line, start, context);
}

/** A line that the regex does not fit may have a container's wrapper around one that it does. */
export function readByRegex(regex: BoundedRegex): ReadFormat {
  return (line, start, context) => {
    line.markUntraceable();
    const plain = plainReading(line, start, context);
    if (plain.kind === KIND_BLANK) return plain;
    const whole = new LineSpan(line, start, undefined);
    const groups = regex.exec(toText(whole.bytes))?.groups;
    if (groups) return regexReading(groups, whole, context);
    const { depth } = context;
    const unwrapped = context.attempt(() => {
      const prefix = context.rules.layouts.prefixes().match(line, start);
      const reading = prefix ? layoutReading(prefix, context) : readJson(line, start, context);
      return context.depth > depth ? reading : undefined;
    });
    return unwrapped ?? headerless(line, start, context);
  };
}

/** A regex's groups are read as keys, so `time`, `level` and `message` mean what they say. */
function regexReading(
  groups: Record<string, string | undefined>,
  whole: LineSpan,
  context: LineContext,
): ParsedLine {
  const { keys } = context.rules;
  const fields: NamedField[] = Object.entries(groups).flatMap(([key, text]) =>
    text === undefined ? [] : { key, values: [LineSpan.constant(text, VALUE_GUESSED)] },
  );
  const best = <K extends RankedKey>({ keys }: KeySet<K>): [LineSpan, K][] =>
    fields
      .flatMap(({ key, values: [value] }): [LineSpan, K][] =>
        value && keys.has(key) ? [[value, keys.get(key) as K]] : [],
      )
      .sort(([, a], [, b]) => a.rank - b.rank);
  const levels = best(keys.level).map(([value, { scale }]) => {
    const { bytes } = value;
    return {
      value,
      level: /^\d{1,3}$/.test(bytes) ? levelOnScale(scale, Number(bytes)) : levelOfWord(bytes),
    };
  });
  const level = levels.find(({ level }) => level);
  const parts = (): LineParts => {
    const [[message = whole] = []] = best(keys.message);
    const pairs = new Members(message.line, message.start, SYNTAX_PROSE);
    return {
      message,
      fields: [...fields, pairs],
      consumed: level ? [level.value, message] : [message],
    };
  };
  context.use("--pattern");
  return new ParsedLine(
    KIND_TEXT,
    level?.level ?? LEVEL_UNKNOWN,
    FORMAT_TEXT,
    () => best(keys.time).map(([value]) => value),
    parts,
  );
}

/** A key that the user named counts also where it stands as `key=value` inside text. */
export function withOwnKeys(read: ReadFormat): ReadFormat {
  return (line, start, context) => {
    const { depth } = context;
    const own = read(line, start, context);
    if (
      own.formats & (FORMAT_JSON | FORMAT_LOGFMT) ||
      own.kind === KIND_BLANK ||
      context.depth > depth
    )
      return own;
    const { keys, overrides } = context.rules;
    const pairs = new Members(line, start, SYNTAX_PROSE);
    const chosen = (role: KeySet<RankedKey>): LineSpan[] =>
      ranked(pairs, role).flatMap(([member, { rank }]) =>
        rank === 0 ? pairs.valueOf(member) : [],
      );
    const found = findLevel(pairs, context);
    const level = found?.name === overrides.levelKey ? found?.level : undefined;
    const kind = level && own.kind === KIND_HEADERLESS ? KIND_TEXT : own.kind;
    const parts = (): LineParts => ({
      ...own.parts,
      message: chosen(keys.message)[0] ?? own.parts.message,
    });
    return new ParsedLine(
      kind,
      level ?? own.level,
      own.formats,
      () => [...chosen(keys.time), ...own.times],
      parts,
    );
  };
}
