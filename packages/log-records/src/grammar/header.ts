// The general grammar, for a header that no layout describes. A header is a few tokens that do not
// read as prose. The walk ends at the level, or where the message has plainly begun.

import { setOf } from "../matching/byte-set.ts";
import type { Line } from "../matching/line.ts";
import { LineSpan } from "../matching/line-span.ts";
import type { Match } from "../matching/match.ts";
import { Members } from "../matching/members.ts";
import { BytePattern } from "../matching/pattern.ts";
import { VALUE_IS_TIME } from "../text/syntax-codes.ts";
import { hasDate, matchTime } from "../time/spellings.ts";
import type { Level } from "../vocabulary/levels.ts";
import type { LineContext } from "./context.ts";
import { COLUMN_END, type LevelWord, levelInGroup, levelWordAt, UPPER } from "./header-level.ts";
import { layoutReading } from "./layout-line.ts";
import type { ParsedLine } from "./parsed-line.ts";
import { OBJECT_START, PAIR_START, readJson, readLevelledPairs } from "./structured.ts";

/** What ended the walk. */
export type HeaderEnd =
  | { readonly type: "level"; readonly word: LevelWord }
  | { readonly type: "crash"; readonly level: Level }
  /** The rest is JSON, logfmt, or a line of some layout. */
  | { readonly type: "record"; readonly reading: ParsedLine; readonly isLayout: boolean }
  | { readonly type: "message" };

export interface HeaderTime {
  /** Undefined for a time of day whose date was not understood. */
  readonly value: LineSpan | undefined;
  readonly end: number;
  readonly isInGroup: boolean;
  /** How many of the header's tokens came before it. */
  readonly tokensBefore: number;
}

// What came just before a token. The later, the more it looks like prose.
const AFTER_NOTHING = 0;
/** A time, a bracket or a delimiter: something that ends a part of the header. */
const AFTER_PART = 1;
const AFTER_NUMBER = 2;
/** `sshd[12]:` */
const AFTER_TAG = 3;
/** `app.db`, `MainThread` */
const AFTER_NAME = 4;
/** `main`: a name, or the first word of the message. */
const AFTER_WORD = 5;
/** `Received` */
const AFTER_SENTENCE_START = 6;

const MESSAGE: HeaderEnd = { type: "message" };
const MOST_TOKENS = 16;
/** A line that opens with a number may have this many columns before its time. */
const MOST_COLUMNS_BEFORE_TIME = 6;
const SPACES = setOf(" ");
const DELIMITER = setOf("\\t|");
export const DIGIT = setOf("0-9");
const OPENER = setOf("[(<{");
const CLOSER = setOf("\\])>");
const SQUARE_CLOSER = setOf("\\]");
const GLUE = setOf(",;:-");
const END = "(?=[ \\t|]|$)";
const NUMBER = new BytePattern(`\\d+${END}`);
const PLAIN_WORD = new BytePattern(`[A-Za-z\x80-\xff][a-z',\x80-\xff]*${END}`);
/** A word of prose, and no tag such as `sshd:`. */
const WORD_FOLLOWS = new BytePattern(" [a-z]+(?![:[])");
const SIGNS = new BytePattern(`[^\\w \\t|\x80-\xff]+${END}`);
const PAIRS = new BytePattern(
  '(?:[A-Za-z_@][\\w.@-]*=(?:"[^"\\\\]*(?:\\\\[^][^"\\\\]*)*"?|[^ \\t]*) *)*',
);
const SEGMENT = setOf("^ \\t|:[\\],;");
const TOKEN_END = setOf(" \\t|\\r\\n");
const IN_GROUP: Record<string, [closer: string, inside: ReturnType<typeof setOf>]> = {
  "[": ["]", setOf("^[\\]")],
  "(": [")", setOf("^()")],
  "<": [">", setOf("^<>")],
  "{": ["}", setOf("^{}")],
};

/** Where the group that opens at `start` ends, or -1 if there is none or it never closes. */
export function groupEnd(line: Line, start: number): number {
  const [closer, inside] = (line.has(start, OPENER) && IN_GROUP[line.read(start, start + 1)]) || [];
  for (let position = start, depth = 1; closer && inside; ) {
    position = line.skip(position + 1, inside);
    depth += line.is(position, closer) ? -1 : 1;
    if (depth === 0) return position + 1;
    if (line.endsAt(position)) break;
  }
  return -1;
}

export class LineHeader {
  readonly finding: HeaderEnd;
  /** Where the tokens start that are neither the time nor the level. */
  readonly tokens: number[] = [];
  /** The first one. */
  time: HeaderTime | undefined;
  /** Nothing like prose came before that time. */
  leadsWithTime = false;
  private position: number;
  private previous: number;
  private isTimed: boolean;
  /** A word, a name or a tag has come, so that a time after it is not the line's first part. */
  private isNamed = false;
  /** The line opens with a number or a sign, as a table's row does and prose does not. */
  private isRow = false;
  /** Something that may be a date has come, though no spelling fitted it. */
  private hasOddDate = false;
  /** The bracket that the time stands in has yet to close. */
  private isInGroup = false;
  private glue = "";
  private hasPairs: boolean;
  // These three start anew at each time, where a forwarded line has its own header.
  private looseWords = 0;
  private hasWord = false;
  private hasTag: boolean;

  /** With `hasPairs`, the pairs at the start are known to hold no level. */
  constructor(
    readonly line: Line,
    readonly start: number,
    private readonly context: LineContext,
    hasPairs = false,
  ) {
    this.position = start;
    this.isTimed = context.isTimed || context.isTagged;
    this.hasTag = context.isTagged;
    this.previous = this.hasTag ? AFTER_TAG : this.isTimed ? AFTER_PART : AFTER_NOTHING;
    this.hasPairs = hasPairs;
    let finding: HeaderEnd | undefined;
    for (let count = 0; !finding && count < MOST_TOKENS && this.skipSeparators(); count++)
      finding = this.step();
    this.finding = finding ?? MESSAGE;
  }

  private skipSeparators(): boolean {
    const { line } = this;
    for (; ; this.position++) {
      this.position = line.skip(this.position, SPACES);
      if (
        this.isInGroup &&
        line.has(this.position, this.time?.end === this.position ? CLOSER : SQUARE_CLOSER)
      )
        this.isInGroup = false;
      else if (!line.has(this.position, DELIMITER)) return !line.endsAt(this.position);
      this.previous = AFTER_PART;
    }
  }

  private step(): HeaderEnd | undefined {
    const { line, position: start, glue } = this;
    this.glue = "";
    const isGroup = line.has(start, OPENER);
    const opensTime = isGroup && !line.is(start, "{");
    const time = matchTime(line, opensTime ? line.skip(start + 1, SPACES) : start);
    if (time && (!opensTime || line.is(start, "[") || this.closesAfter(time)))
      return this.stepOverTime(time, opensTime);
    if (this.previous === AFTER_SENTENCE_START && !isGroup && !this.isInColumns) return MESSAGE;
    if (isGroup && OBJECT_START.isAt(line, start)) return this.innerJson() ?? MESSAGE;
    if (line.is(start, '"')) return MESSAGE;

    const word = isGroup
      ? levelInGroup(line, start, false)
      : levelWordAt(line, start, glue, this.isInGroup);
    const isPlain = word?.form === "bracketed" || word?.form === "capitals";
    const crash =
      !isPlain &&
      this.time &&
      this.previous <= AFTER_TAG &&
      this.context.rules.layouts.crashes().match(line, start);
    if (crash) return { type: "crash", level: crash.layout.level ?? 0 };
    if (word && this.accepts(word)) return { type: "level", word };
    if (!isGroup && PAIR_START.isAt(line, start)) return this.stepOverPairs();

    const end = isGroup ? groupEnd(line, start) : -1;
    this.tokens.push(start);
    if (end < 0) return this.stepOverRun();
    this.hasOddDate ||=
      !this.time && line.has(start + 1, DIGIT) && !line.is(line.skip(start + 1, DIGIT), "]");
    [this.position, this.previous] = [end, AFTER_PART];
    return undefined;
  }

  /** Round and angle brackets also stand in prose, so they must hold a date and nothing else. */
  private closesAfter(time: Match): boolean {
    return !this.time && hasDate(time) && this.line.has(time.at, CLOSER);
  }

  private get isInColumns(): boolean {
    return this.isRow && !this.time && this.tokens.length < MOST_COLUMNS_BEFORE_TIME;
  }

  private stepOverTime(time: Match, opensGroup: boolean): HeaderEnd | undefined {
    const { line, position, context } = this;
    const isDated = hasDate(time);
    const follows =
      position !== this.start &&
      isDated &&
      !this.hasTag &&
      !(this.time && this.hasWord && !this.isRow);
    const inner = follows ? context.rules.layouts.inEntries().match(line, position) : undefined;
    if (inner) return { type: "record", reading: layoutReading(inner, context), isLayout: true };

    this.leadsWithTime ||= !this.isNamed || (this.isRow && isDated);
    this.isInGroup ||= opensGroup;
    const start = opensGroup ? line.skip(position + 1, SPACES) : position;
    const value =
      isDated || !this.hasOddDate
        ? LineSpan.between(line, start, time.at, VALUE_IS_TIME)
        : undefined;
    if (!this.time || (isDated && !this.time.value))
      this.time = {
        value,
        end: time.at,
        isInGroup: this.isInGroup,
        tokensBefore: this.tokens.length,
      };
    [this.isTimed, this.previous, this.position] = [true, AFTER_PART, time.at];
    [this.looseWords, this.hasWord, this.hasTag] = [0, false, false];
    if (line.has(time.at, GLUE)) this.glue = line.read(this.position++, time.at + 1);
    return undefined;
  }

  private innerJson(): HeaderEnd | undefined {
    const { line, position, context } = this;
    const reading = context.attempt(() => {
      const mayBeRecord = this.previous < AFTER_WORD || (this.previous === AFTER_WORD && this.time);
      const json = mayBeRecord ? readJson(line, position, context) : undefined;
      return json?.level ? json : undefined;
    });
    return reading && { type: "record", reading, isLayout: false };
  }

  private stepOverPairs(): HeaderEnd | undefined {
    const { line, position, context } = this;
    if (this.previous >= AFTER_WORD) return MESSAGE;
    const reading = this.hasPairs ? undefined : readLevelledPairs(line, position, context);
    if (reading && !(reading instanceof Members))
      return { type: "record", reading, isLayout: false };
    [this.position, this.previous, this.isNamed, this.hasPairs] = [
      PAIRS.end(line, position),
      AFTER_NAME,
      true,
      true,
    ];
    return undefined;
  }

  private accepts({ form, start, end }: LevelWord): boolean {
    const { previous, isTimed } = this;
    if (form === "bracketed") return true;
    if (form === "capitals") return previous < AFTER_WORD || isTimed;
    if (form === "marked") return previous <= AFTER_TAG || (previous === AFTER_NAME && isTimed);
    if (form === "enclosed")
      return (
        previous < AFTER_WORD &&
        (isTimed || matchTime(this.line, this.line.skip(end + 1, SPACES)) !== undefined)
      );
    const followsTime = isTimed && previous <= AFTER_NUMBER && !this.hasWord && !this.hasTag;
    if (form === "bare") return followsTime || start === this.start;
    return followsTime && (previous === AFTER_NUMBER || !WORD_FOLLOWS.isAt(this.line, end));
  }

  /** Takes note of a token that is no group, and finds a level that is glued into it. */
  private stepOverRun(): HeaderEnd | undefined {
    const { line, position: start } = this;
    const isFirst = start === this.start && !this.isTimed;
    const word = PLAIN_WORD.end(line, start);
    if (word >= 0) return this.stepOverWord(word);
    const number = NUMBER.end(line, start);
    const end = number < 0 ? SIGNS.end(line, start) : number;
    if (end < 0) return this.stepOverName();
    this.isRow ||= isFirst;
    this.hasOddDate ||= number >= 0 && !isFirst;
    [this.position, this.previous] = [end, number < 0 ? AFTER_PART : AFTER_NUMBER];
    return undefined;
  }

  private stepOverWord(end: number): HeaderEnd | undefined {
    const { line, position: start } = this;
    this.hasWord = this.isNamed = true;
    this.position = end;
    const isColumn = COLUMN_END.isAt(line, end);
    if (!isColumn && (this.hasTag || ++this.looseWords >= 2) && !this.isInColumns) return MESSAGE;
    this.previous = isColumn
      ? AFTER_PART
      : line.has(start, UPPER)
        ? AFTER_SENTENCE_START
        : AFTER_WORD;
    return undefined;
  }

  /** `app.db`, `sshd[12]:`, `app[error]`, `root:ERROR:a` */
  private stepOverName(): HeaderEnd | undefined {
    const { line, position: start } = this;
    const isNumeric = line.has(start, DIGIT);
    let [end, isTag] = [line.skip(start, SEGMENT), false];
    while (!line.has(end, TOKEN_END) && !(this.isInGroup && line.is(end, "]"))) {
      const isGroup = line.is(end, "[");
      const word = isGroup
        ? levelInGroup(line, end, true)
        : line.has(end + 1, UPPER) && levelWordAt(line, end + 1, "", false);
      const isGlued =
        word && (isGroup || (word.form === "capitals" && !line.has(word.end, TOKEN_END)));
      if (word && isGlued && this.accepts(word)) return { type: "level", word };
      isTag = line.is(end, ":") && line.has(end + 1, TOKEN_END);
      end = line.skip(end + 1, SEGMENT);
    }
    this.position = end;
    this.previous = isTag ? AFTER_TAG : isNumeric ? AFTER_PART : AFTER_NAME;
    this.hasTag ||= isTag;
    if (this.time) return undefined;
    const hasDigit = isNumeric || (!isTag && !line.has(line.skip(start, NO_DIGIT), TOKEN_END));
    this.hasOddDate ||= hasDigit;
    this.isNamed ||= !hasDigit;
    return undefined;
  }
}

const NO_DIGIT = setOf("^\\d \\t|");
