import type { BoundedRegex } from "@pipewright/cli-kit";
import type { Layout } from "../layouts/layout.ts";
import { LayoutSet } from "../layouts/layout-set.ts";
import {
  KIND_BLANK,
  KIND_MASK,
  KIND_STRUCTURED,
  LATER_LINES_SHIFT,
  LEVEL_MASK,
  NAMES_STREAM,
  NAMES_WRITER,
  PARTIAL,
  SPANS_LINES,
} from "../line-code.ts";
import { setOfBytes } from "../matching/byte-set.ts";
import { Line } from "../matching/line.ts";
import { LineSpan } from "../matching/line-span.ts";
import type { Trace } from "../matching/trace.ts";
import { WordTable } from "../matching/word-table.ts";
import {
  beforeReturns,
  MASKED_RETURN,
  stripColors,
  toBytes,
  trimLine,
} from "../text/characters.ts";
import { type KeyOverrides, type LevelKey, roleKeys } from "../vocabulary/keys.ts";
import { type GrammarRules, type LaterLine, LineContext } from "./context.ts";
import { type FormatName, readAsFormat, readByRegex, withOwnKeys } from "./overrides.ts";
import { named, type ParsedLine } from "./parsed-line.ts";
import { bodyOf } from "./wrapping.ts";

export interface GrammarOptions extends KeyOverrides {
  readonly format?: FormatName | undefined;
  readonly pattern?: BoundedRegex | undefined;
  readonly inferLevels?: boolean | undefined;
  readonly layouts?: readonly Layout[] | undefined;
}

/** A line as the grammar read it. */
export interface ReadLine {
  /** As line-code.ts lays it out, before lines are grouped. */
  readonly code: number;
  readonly reading: ParsedLine;
  readonly context: LineContext;
  /** Without colours and wrappers, one character for each byte. */
  body(): string;
}

/** The lines that follow in the input. It is asked once the line's stream is known, if they are needed. */
export type LinesAhead = (context: LineContext) => Iterator<string>;

/** What `cat` and copytruncate leave at the start of a line: NULs, and byte order marks. */
const LEADING_JUNK = /^(?:\0+|\xef\xbb\xbf){1,9}/;
const STARTS_JUNK = setOfBytes([0, 0xef]);
/** A header's next line is looked for among this many lines of other streams. */
const MOST_FOREIGN_LINES = 1000;
const MOST_OVERWRITTEN_PARTS = 1000;

/** The authority on what a line means. */
export class Grammar {
  readonly rules: GrammarRules;
  readonly isPlain: boolean;
  /** It runs a user's regex, which the kernel cannot stand in for. */
  readonly hasRegex: boolean;

  constructor(options: GrammarOptions = {}) {
    const { format = "auto", pattern, levelKey, timeKey, messageKey } = options;
    // A pattern's level group is the user's own choice of key, and may be on any scale.
    const overrides = { levelKey: levelKey ?? (pattern && "level"), timeKey, messageKey };
    const layouts = new LayoutSet(options.layouts);
    const keys = roleKeys(overrides);
    const leading = (): [string, LevelKey][] =>
      [...keys.level.keys]
        .filter(([, { rank }]) => rank === (overrides.levelKey ? 0 : 1))
        .map(([name, key]) => [toBytes(name), key]);
    const tables = ['^"', "\\w.@-"].map(
      (letters) => new WordTable(leading, { letters, ignoresCase: false }),
    );
    const read = pattern ? readByRegex(pattern) : readAsFormat(format);
    this.isPlain = format === "plain" && !pattern;
    this.hasRegex = pattern !== undefined;
    const hasOwnKeys = !pattern && !this.isPlain && Boolean(levelKey ?? timeKey ?? messageKey);
    this.rules = {
      layouts,
      overrides,
      infersLevels: options.inferLevels ?? true,
      keys,
      leadingKeys: layouts.hasOwnKeyed ? [] : tables,
      read: hasOwnKeys ? withOwnKeys(read) : read,
    };
  }

  /** `bytes` is one line with its line feed. */
  read(bytes: string, lookahead?: LinesAhead, trace?: Trace): ReadLine {
    const own = bytes.slice(0, beforeReturns(bytes, 0, bytes.length - 1));
    if (own.includes("\r")) {
      if (trace) trace.isUntraceable = true;
      return this.readOverwritten(own);
    }
    const hasColors = own.includes("\x1b");
    let later: Iterator<string> | undefined;
    const nextLine = (context: LineContext): LaterLine | undefined => {
      later ??= lookahead?.(context);
      return later && this.nextOfStream(later, context);
    };
    const context = new LineContext(this.rules, nextLine);
    // The kernel can follow a header into the next line only where that needs no unwrapping.
    const pull = (): string | undefined => {
      if (!hasColors && !context.body) {
        later ??= lookahead?.(context);
        return later?.next().value;
      }
      line.markUntraceable();
      const next = nextLine(context);
      return next && `${next.bytes}\n`;
    };
    let line = Line.of(hasColors ? `${stripColors(own)}\n` : bytes, trace, pull);
    if (line.has(0, STARTS_JUNK) && LEADING_JUNK.test(own))
      line = line.replaced(stripColors(own.replace(LEADING_JUNK, "")));
    else if (line.has(0, STARTS_JUNK)) line.read(0, 3);

    const reading = this.rules.read(line, 0, context);
    const { flags, body } = context;
    const laterLines = context.laterLines + context.takenLines;
    const spans = laterLines > 0 ? SPANS_LINES | (laterLines << LATER_LINES_SHIFT) : 0;
    const marks = flags & NAMES_WRITER ? flags & ~NAMES_STREAM : flags;
    const code = reading.kind | reading.level | marks | spans;
    return { code, reading, context, body: () => bodyOf(body?.line ?? line, body?.start ?? 0) };
  }

  private nextOfStream(later: Iterator<string>, context: LineContext): LaterLine | undefined {
    const name = streamName(context);
    const most = context.flags & PARTIAL ? Infinity : MOST_FOREIGN_LINES;
    for (let count = 0; count < most; count++) {
      const { value, done } = later.next();
      if (done) break;
      if (!context.body) return { bytes: trimLine(stripColors(value)), isPartial: false };
      const next = this.read(value);
      const isSame = next.context.body && streamName(next.context).startsWith(name);
      if (isSame) return { bytes: next.body(), isPartial: (next.code & PARTIAL) !== 0 };
    }
    return undefined;
  }

  /** A progress bar writes over its line after each carriage return. The worst part speaks for the line. */
  private readOverwritten(own: string): ReadLine {
    const whole = this.read(`${own.replaceAll("\r", MASKED_RETURN)}\n`);
    if (this.isPlain) return whole;
    let best = whole;
    let end = own.length;
    for (let count = 0; count < MOST_OVERWRITTEN_PARTS; count++) {
      const start = own.lastIndexOf("\r", end - 1) + 1;
      if (start === 0) break;
      const { reading } = this.read(`${own.slice(start, end)}\n`);
      const isHeaded = reading.kind <= KIND_STRUCTURED && best.reading.kind > KIND_STRUCTURED;
      if (reading.kind !== KIND_BLANK && (reading.level > best.reading.level || isHeaded)) {
        const part = this.read(`${own.slice(start).replaceAll("\r", MASKED_RETURN)}\n`);
        const before = LineSpan.between(Line.of(`${own}\n`), 0, start - 1);
        const extended = part.reading.extended(() => [named("unparsed", before)]);
        const code = (whole.code & ~(KIND_MASK | LEVEL_MASK)) | extended.kind | extended.level;
        best = { ...whole, code, reading: extended };
      }
      end = start - 1;
      if (end === 0) break;
    }
    return best;
  }
}

function streamName({ names }: LineContext): string {
  return names.map(({ bytes }) => `${bytes}\n`).join("");
}
