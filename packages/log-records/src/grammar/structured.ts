// Tells whether text is a record of JSON or logfmt, and how far it goes.

import { KIND_HEADERLESS, KIND_STRUCTURED, LEVEL_UNKNOWN } from "../line-code.ts";
import type { Line } from "../matching/line.ts";
import { LineSpan } from "../matching/line-span.ts";
import { Members } from "../matching/members.ts";
import { BytePattern } from "../matching/pattern.ts";
import { trimLine } from "../text/characters.ts";
import { passBrackets } from "../text/json.ts";
import { SYNTAX_JSON, SYNTAX_LOGFMT, WALK_BROKEN, WALK_WHOLE } from "../text/syntax-codes.ts";
import type { Level } from "../vocabulary/levels.ts";
import type { LineContext } from "./context.ts";
import { findLevel, keyedReading } from "./keyed.ts";
import { levelAt } from "./level-values.ts";
import { FORMAT_JSON, FORMAT_LOGFMT, named, ParsedLine } from "./parsed-line.ts";
import { bodyOf } from "./wrapping.ts";

export const OBJECT_START = new BytePattern('\\{[ \\t]*"');
export const PAIR_START = new BytePattern("[A-Za-z_@][\\w.@-]*=");
const ANY_OBJECT_START = new BytePattern('\\{[ \\t]*(?:"|$|\\}[ \\t]*$)');

interface MemberSyntax {
  readonly code: number;
  readonly beforeKey: BytePattern;
  readonly beforeValue: BytePattern;
  readonly afterValue: BytePattern;
  /** A member whose value is not nested and has no escape, and the gap after it. */
  readonly simpleMember: BytePattern;
}

const JSON_SYNTAX: MemberSyntax = {
  code: SYNTAX_JSON,
  beforeKey: new BytePattern('[{,] *"'),
  beforeValue: new BytePattern('": *"?'),
  afterValue: new BytePattern('[",}]'),
  simpleMember: new BytePattern('[^"\\\\]*": *(?:"[^"\\\\]*"|[\\w.+-]*)(?=,)'),
};
const LOGFMT_SYNTAX: MemberSyntax = {
  code: SYNTAX_LOGFMT,
  beforeKey: new BytePattern(" *"),
  beforeValue: new BytePattern("="),
  afterValue: new BytePattern("(?: |$)"),
  simpleMember: new BytePattern('[A-Za-z_@][\\w.@-]*=(?:"[^"\\\\]*"|(?!")[^ \\t]*)(?= )'),
};
const MOST_MEMBERS_BEFORE_LEVEL = 5;

/** Most loggers put the level near the start, where it is found without a walk over the whole line. */
function leadingLevel(
  line: Line,
  start: number,
  syntax: MemberSyntax,
  { rules }: LineContext,
): Level {
  const keys = rules.leadingKeys[syntax.code];
  for (let count = 0, at = start; keys && at >= 0 && count <= MOST_MEMBERS_BEFORE_LEVEL; count++) {
    at = syntax.beforeKey.end(line, at);
    const key = at < 0 ? undefined : keys.at(line, at);
    const value = key ? syntax.beforeValue.end(line, key.end) : -1;
    if (key && value >= 0) return levelAt(line, value, key.meaning.scale, syntax.afterValue);
    if (at >= 0) at = syntax.simpleMember.end(line, at);
  }
  return LEVEL_UNKNOWN;
}

function leadingReading(
  line: Line,
  start: number,
  syntax: MemberSyntax,
  context: LineContext,
): ParsedLine | undefined {
  const level = leadingLevel(line, start, syntax, context);
  const isJson = syntax === JSON_SYNTAX;
  if (!level || (isJson && !looksWhole(line, start))) return undefined;
  let whole: ParsedLine | undefined;
  const read = (): ParsedLine => {
    whole ??= keyedReading(new Members(line, start, syntax.code), context);
    return whole;
  };
  return new ParsedLine(
    KIND_STRUCTURED,
    level,
    isJson ? FORMAT_JSON : FORMAT_LOGFMT,
    () => read().times,
    () => read().parts,
  );
}

/** It ends in a bracket, and no second record that starts as it does was written onto its end. */
function looksWhole(line: Line, start: number): boolean {
  if (line.seek(start + 1, line.read(start, start + 3))) return false;
  const end = line.end(start);
  return end.line.follows(end.at, ["}"]);
}

export function readJson(line: Line, start: number, context: LineContext): ParsedLine | undefined {
  if (!ANY_OBJECT_START.isAt(line, start)) return undefined;
  const leading = leadingReading(line, start, JSON_SYNTAX, context);
  if (leading) return leading;
  const members = new Members(line, start, SYNTAX_JSON);
  if (members.outcome === WALK_WHOLE) return keyedReading(members, context);
  line.markUntraceable();
  const longer = members.outcome === WALK_BROKEN ? readOverLines(line, start, context) : undefined;
  if (longer || members.all.length === 0) return longer;
  return readSecondRecord(members, context) ?? keyedReading(members, context);
}

const MOST_JSON_LINES = 5000;
const JSON_GOES_ON = /^(?:[ \t]+[{[\d-]|[ \t]*(?:["}\]]|true|false|null))/;

function readOverLines(line: Line, start: number, context: LineContext): ParsedLine | undefined {
  const lines = bodyOf(line, start).split("\n");
  const own = lines.length;
  let { depth } = passBrackets(lines[0] ?? "", 0, 0);
  for (let index = 1; depth > 0 && index < MOST_JSON_LINES; index++) {
    const next = lines[index] ?? context.nextLine(context)?.bytes;
    if (next === undefined || !JSON_GOES_ON.test(next)) return undefined;
    lines[index] = next;
    depth = passBrackets(next, 0, depth).depth;
  }
  if (depth !== 0 || lines.length === 1) return undefined;
  const joined = line.replaced(
    lines.map((text) => trimLine(text).replace(/^[ \t]+/, "")).join(" "),
  );
  context.laterLines += lines.length - own;
  const reading = keyedReading(new Members(joined, 0, SYNTAX_JSON), context);
  // An object that is no record is a part of the message above, if there is one.
  if (reading.times.length === 0 && !(reading.level && reading.parts.message))
    reading.kind = KIND_HEADERLESS;
  return reading;
}

const MOST_SECOND_STARTS = 16;

/** A writer that was killed within a line leaves the next record on the end of it. */
function readSecondRecord(first: Members, context: LineContext): ParsedLine | undefined {
  const { line, start } = first;
  const level = findLevel(first, context)?.level ?? LEVEL_UNKNOWN;
  let brace = line.seek(start + 1, '{"');
  for (let count = 0; brace && count < MOST_SECOND_STARTS; count++) {
    const second = new Members(line, brace.at, SYNTAX_JSON);
    const before = named("unparsed", new LineSpan(line, start, brace));
    if (isRecord(second, level, context))
      return keyedReading(second, context).extended(() => [before]);
    brace = line.seek(brace.at + 1, '{"');
  }
  return undefined;
}

/** Whether JSON that stands after other text is whole, has a level above this one, and a time or a message. */
export function isRecord(members: Members, above: Level, context: LineContext): boolean {
  if (members.outcome !== WALK_WHOLE || (findLevel(members, context)?.level ?? 0) <= above)
    return false;
  const { time, message } = context.rules.keys;
  return members.select(message).length > 0 || members.select(time).length > 0;
}

/** The record that starts with a pair here, if one of the pairs before any stray word gives its level. */
export function readLevelledPairs(
  line: Line,
  start: number,
  context: LineContext,
): ParsedLine | Members {
  const leading = leadingReading(line, start, LOGFMT_SYNTAX, context);
  if (leading) return leading;
  const members = new Members(line, start, SYNTAX_LOGFMT);
  const own = findLevel(members, context);
  if (own && members.followsWords(own.member)) return members;
  const reading = context.attempt(() => {
    const keyed = keyedReading(members, context);
    return keyed.level ? keyed : undefined;
  });
  return reading ?? members;
}

/** Whether pairs that open a line, and that no header's level follows, make it logfmt. */
export function isLogfmt(members: Members, context: LineContext): boolean {
  const { time, message } = context.rules.keys;
  const roles = [...members.select(time), ...members.select(message)];
  const hasRole = roles.some(([member]) => !members.followsWords(member));
  return members.outcome !== WALK_BROKEN || hasRole || findLevel(members, context) !== undefined;
}
