// Parts a text line into its time, its header's fields and its message, once the walk has ended.

import { setOf } from "../matching/byte-set.ts";
import type { Line } from "../matching/line.ts";
import { LineSpan } from "../matching/line-span.ts";
import type { Match } from "../matching/match.ts";
import { BytePattern } from "../matching/pattern.ts";
import { VALUE_GUESSED, VALUE_IS_TIME, VALUE_TRIMMED } from "../text/syntax-codes.ts";
import { matchTime } from "../time/spellings.ts";
import type { LineContext } from "./context.ts";
import { groupEnd, type LineHeader } from "./header.ts";
import { type LevelWord, PROSE_FOLLOWS, UPPER } from "./header-level.ts";
import type { NamedField } from "./parsed-line.ts";
import { OBJECT_START } from "./structured.ts";

const SEPARATORS = new BytePattern("(?:[ \\t|]+|[-:>,;\\])]+(?=[ \\t|[]|$))*");
const AFTER_LEVEL = new BytePattern("(?::(?<logger>[A-Za-z_][\\w.-]*):(?!//)|[:,;!-]|\\+\\d+|)");
const REST_OF_GROUP = new BytePattern(
  "[^\\w\\])>}]*(?:(?<logger>[^\\])>} ]+) *(?<context>[^\\])>}]+)?)?[\\])>}]",
);

const NAME = "[A-Za-z_][\\w$./@<>-]*(?::+[\\w$./@<>-]+)*";
/** What a token before the level is. */
const TOKEN = new BytePattern(
  [
    "(?<app>[^ \\t|[\\]:]+)\\[(?<pid>\\d+)\\]",
    "(?<number>\\d+)[:,;]?(?=[ \\t|]|$)",
    "[^\\w \\t|]*(?=\\w[^ \\t|])(?<logger>[^ \\t|[\\](){}<>:,;]+(?:[:,;]+(?![A-Z]+[:,;[])[^ \\t|[\\](){}<>:,;]+)*)(?:\\[(?<thread>[^\\]]+)\\](?=[ :]))?",
  ].join("|"),
);
/** What the inside of a group is. Anything else is a thread. */
const GROUP = new BytePattern(
  [
    "-?",
    "(?<pid>\\d+)",
    "pid (?<pid>\\d+)(?::tid (?<tid>\\d+))?",
    "client (?<client>[^ \\]]+)",
    "(?<logger>[A-Za-z]\\w*\\.[A-Za-z][\\w$.]*(?::\\d+)?)",
  ]
    .map((inside) => ` *${inside} *[\\])>}]`)
    .join("|"),
);
const PROCESS = new BytePattern(
  "(?<pid>\\d+)(?:#(?<tid>\\d+):(?: \\*\\d+)?(?= )|(?= +(?:---|\\[)| *[\\t|]))",
);
/** Brackets that are not square may also open the message. */
const AFTER_HEADER_GROUP = new BytePattern("(?::| \\[)");
const COLUMN = new BytePattern(`(?<logger>${NAME})(?= *[\\t|])`);
// A name is a logger when something sets it apart from the message. In order: a source position;
// a column; a dash or a spaced colon; a colon, on a name that no sentence, exception, error
// code or timing starts with; a dotted name before a bracket or a gap.
const LOGGER = new BytePattern(
  [
    "(?<logger>[A-Za-z_./][\\w$/-]*\\.[\\w$./-]+:\\d+):?(?=[ \\t])",
    `(?<logger>${NAME})(?= *[\\t|]|   | +(?:--?|:|>) )`,
    `(?<logger>${NAME} [^\\w ]\\w+)(?= - )`,
    `(?![A-Z][a-z]*:|[A-Z][A-Z_\\d-]*:|duration: \\d)(?<logger>${NAME})(?=: )(?!(?<=Error|Exception)):`,
    "(?<logger>[a-z][\\w$]*\\.[\\w$][\\w$.]*)(?= \\[|  )",
  ].join("|"),
);
const MOST_PARTS_AFTER_LEVEL = 8;
const SPACES = setOf(" ");
const OPENS_DATA = setOf('"{');

export class HeaderFields {
  readonly times: LineSpan[] = [];
  private readonly named = new Map<string, LineSpan[]>();
  private readonly line: Line;
  /** What stands before the time, such as a file's name, is a logger only if no other comes. */
  private leadingName: LineSpan[] | undefined;
  private hasTime: boolean;

  constructor(
    private readonly header: LineHeader,
    private readonly context: LineContext,
  ) {
    const { time, line } = header;
    this.line = line;
    this.hasTime = time !== undefined;
    if (time?.value) this.times.push(time.value);
  }

  get fields(): NamedField[] {
    return [...this.named].map(([key, values]) => ({ key, values }));
  }

  /** Names the first `count` tokens. With `isPrefix`, they only stand before another record. */
  readTokens(count = Infinity, isPrefix = false): this {
    const { tokens, time } = this.header;
    for (const [index, start] of tokens.slice(0, count).entries()) {
      const end = groupEnd(this.line, start);
      if (end >= 0) this.addGroup(start, end);
      else this.addCaptures(TOKEN.match(this.line, start));
      if (index + 1 === time?.tokensBefore) this.leadingName = this.named.get("logger");
    }
    const values = isPrefix ? [...this.named.values()].flat() : [];
    if (isPrefix) this.named.clear();
    for (const value of values) this.add("context", value);
    return this;
  }

  /** Returns where the message starts. */
  readAround(level: LevelWord): number {
    const { line } = this;
    this.readTokens();
    if (level.prefix) this.add("logger", level.prefix);
    if (level.isInGroup) return this.readAfter(this.closeGroup(level.end));
    // "Error connecting to db" is a sentence, and would lose its sense without its first word.
    const isSentence = line.has(level.start, UPPER) && PROSE_FOLLOWS.isAt(line, level.end);
    if (level.form === "bare" && (isSentence || line.endsAt(level.end))) return level.start;
    const after = AFTER_LEVEL.match(line, level.end);
    this.addCaptures(after);
    return after?.get("logger") ? after.at : this.readAfter(after?.at ?? level.end);
  }

  readWithoutLevel(): number {
    const { time, start } = this.header;
    if (!time) return start;
    this.readTokens(time.tokensBefore);
    const end = time.isInGroup ? this.closeGroup(time.end) : time.end;
    return this.readAfter(this.line.is(end, ",") ? end + 1 : end);
  }

  /** Takes in what is left of a group, which may hold the time. */
  private closeGroup(start: number): number {
    const { line } = this;
    const first = line.skip(start, SPACES);
    const time = this.hasTime ? undefined : this.takeTime(first);
    const rest = REST_OF_GROUP.match(line, time ?? start);
    this.addCaptures(rest);
    return rest?.at ?? time ?? start;
  }

  private takeTime(start: number): number | undefined {
    const time = matchTime(this.line, start);
    if (!time?.get("hours")) return undefined;
    this.times.push(LineSpan.between(this.line, start, time.at, VALUE_IS_TIME));
    this.hasTime = true;
    return time.at;
  }

  /** Reads the parts that may stand between the level and the message. */
  private readAfter(start: number): number {
    const { line } = this;
    let position = SEPARATORS.end(line, start);
    for (let count = 0; count < MOST_PARTS_AFTER_LEVEL; count++) {
      const [end, keep] = this.partAt(position) ?? [];
      if (end === undefined) break;
      const next = SEPARATORS.end(line, end);
      const isLast = line.endsAt(next) || (line.is(end, "\t") && OBJECT_START.isAt(line, next));
      if (keep && isLast) break;
      keep?.();
      position = next;
    }
    return position;
  }

  /** Where the header part at `start` ends, and how to keep it if a message turns out to follow. */
  private partAt(start: number): [end: number, keep?: () => void] | undefined {
    const { line, context } = this;
    const isSquare = line.is(start, "[");
    const time = this.hasTime ? undefined : this.takeTime(isSquare ? start + 1 : start);
    if (time !== undefined) return [isSquare ? this.closeGroup(time) : time];
    const end =
      line.is(start, "<") || (isSquare && line.has(start + 1, OPENS_DATA))
        ? -1
        : groupEnd(line, start);
    if (end >= 0)
      return isSquare || AFTER_HEADER_GROUP.isAt(line, end)
        ? [end, () => this.addGroup(start, end)]
        : undefined;
    if (!this.hasTime && !context.isTimed && !this.named.has("thread")) return undefined;

    // After a first name, only a further column is still header: "sshd[1]: error: kex: closed".
    const hasLogger = this.named.has("logger") && !this.leadingName;
    const isNamed = hasLogger || this.named.has("app") || (context.isTagged && !this.hasTime);
    const part = PROCESS.match(line, start) ?? (isNamed ? COLUMN : LOGGER).match(line, start);
    return part && [part.at, () => this.addCaptures(part)];
  }

  private addGroup(start: number, end: number): void {
    const known = GROUP.match(this.line, start + 1);
    if (known) this.addCaptures(known);
    else
      this.add(
        "thread",
        LineSpan.between(this.line, start + 1, end - 1, VALUE_GUESSED | VALUE_TRIMMED),
      );
  }

  private addCaptures(match: Match | undefined): void {
    for (const capture of match?.captures ?? []) {
      const name =
        capture.name === "number" ? (this.named.has("pid") ? "tid" : "pid") : capture.name;
      this.add(name, capture.value(VALUE_GUESSED | VALUE_TRIMMED));
    }
  }

  /** A part whose name is taken goes to `context`, so that none is lost. */
  private add(key: string, value: LineSpan): void {
    const { leadingName, named } = this;
    if (key === "logger" && leadingName) {
      this.leadingName = undefined;
      named.delete(key);
      named.set("context", [...leadingName, ...(named.get("context") ?? [])]);
    }
    const name = named.has(key) ? "context" : key;
    named.set(name, [...(named.get(name) ?? []), value]);
  }
}
