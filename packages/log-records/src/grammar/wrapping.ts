// A wrapper is a layout that holds another line: a container's prefix, syslog, a shipper's envelope.

import type { Layout } from "../layouts/layout.ts";
import {
  ENTRY,
  KIND_BLANK,
  KIND_INDENTED,
  NAMES_STREAM,
  NAMES_WRITER,
  PARTIAL,
} from "../line-code.ts";
import { ANY_DIGIT, type Line, type LinePosition } from "../matching/line.ts";
import { LineSpan } from "../matching/line-span.ts";
import type { Match } from "../matching/match.ts";
import { BytePattern } from "../matching/pattern.ts";
import { stripColors, trimLine } from "../text/characters.ts";
import { VALUE_IS_TIME, VALUE_TRIMMED } from "../text/syntax-codes.ts";
import { matchTime } from "../time/spellings.ts";
import type { LineContext } from "./context.ts";
import { plainReading } from "./message.ts";
import { type LineParts, named, ParsedLine } from "./parsed-line.ts";

export interface Wrapper {
  readonly layout: Layout;
  /** What it says itself. */
  readonly reading: ParsedLine;
  field(name: string): LineSpan | undefined;
  readonly body: LineSpan;
  /** Where the inner line can be read, which may be in a copy. */
  readonly start: LinePosition;
  /** The line that the wrapper stands in. */
  readonly line: Line;
  /** The inner line goes on in the stream's next one. */
  readonly isPartial: boolean;
}

const DEEPEST = 6;
const EPOCH = new BytePattern("\\d{10}");
/** rsyslog writes a control character as # and its octal code. With a fourth digit it is a number. */
const OCTAL_ESCAPE = /#(?:033(?=\[)|01[125](?!\d))/g;

export function unwrap(wrapper: Wrapper, context: LineContext): ParsedLine {
  const { layout, reading: outer } = wrapper;
  enter(wrapper, context);
  const { line, at } = innerLine(wrapper, context);
  let inner =
    context.depth > DEEPEST
      ? plainReading(line, at, context)
      : context.rules.read(line, at, context);
  if (inner.isWeak && outer.level) inner = plainReading(line, at, context);
  // With no writer to tell apart, indented and blank lines go on as they would without the wrapper.
  const isLoose = inner.kind === KIND_INDENTED || inner.kind === KIND_BLANK;
  if (isLoose && !(context.flags & NAMES_WRITER)) context.flags &= ~ENTRY;

  const level = inner.isInferred ? Math.max(inner.level, outer.level) : inner.level || outer.level;
  const parts = (): LineParts => {
    const [own, around] = [inner.parts, outer.parts];
    const isEntry = layout.writer !== undefined;
    return {
      message:
        around.message ??
        own.message ??
        (isEntry ? new LineSpan(line, at, undefined, VALUE_TRIMMED) : undefined),
      fields: [
        ...own.fields,
        ...(line.source === wrapper.line.source ? [] : linesBelow(line, at)),
        ...around.fields,
      ],
      consumed: [...own.consumed, ...around.consumed],
      duration: own.duration ?? around.duration,
    };
  };
  const reading = new ParsedLine(
    inner.kind,
    level,
    inner.formats | outer.formats,
    () => bestFirst(inner, outer),
    parts,
  );
  reading.isWeak = inner.isWeak;
  reading.isInferred = inner.isInferred && level === inner.level;
  return reading;
}

function enter({ layout, field, body }: Wrapper, context: LineContext): void {
  const { stream = [], writer } = layout;
  const names = [...stream, ...(writer ?? [])].flatMap((name) => field(name) ?? []);
  if (writer) context.flags |= ENTRY;
  if (names.length > 0) context.flags |= writer ? NAMES_WRITER : NAMES_STREAM;
  context.names = [...context.names, ...names];
  context.body = body;
  const app = layout.program ? LineSpan.constant(layout.program) : field("app");
  context.app ??= app;
  context.isTimed ||= Boolean(writer && field("time"));
  context.isTagged ||= Boolean(writer && app);
  context.depth++;
}

function innerLine({ layout, start, isPartial }: Wrapper, context: LineContext): LinePosition {
  const replace = (bytes: string): LinePosition => {
    const line = start.line.replaced(bytes);
    context.body = LineSpan.between(line, 0, bytes.length);
    return { line, at: 0 };
  };
  const own = (): string => bodyOf(start.line, start.at);
  if (isPartial) {
    context.flags |= PARTIAL;
    const pieces = [own()];
    for (
      let next = context.nextLine(context);
      next;
      next = next.isPartial ? context.nextLine(context) : undefined
    )
      pieces.push(next.bytes);
    return replace(pieces.join(""));
  }
  if (!layout.octalEscapes || !start.line.seek(start.at, `#0${ANY_DIGIT}${ANY_DIGIT}`))
    return start;
  const unescaped = own().replace(OCTAL_ESCAPE, (code) =>
    String.fromCharCode(Number.parseInt(code.slice(1), 8)),
  );
  return replace(stripColors(unescaped));
}

/** All the text from a position on, later lines of a copy too. No answer of a template may rest on it. */
export function bodyOf({ source }: Line, start: number): string {
  return trimLine(source.text.slice(start, source.ownLength));
}

/** What a wrapper holds below the first line is a stack. */
export function linesBelow(line: Line, start: number): LineParts["fields"] {
  const end = line.end(start);
  let { at } = end;
  while (at < end.at + 4 && end.line.endsAt(at)) at++;
  const { text, ownLength } = line.source;
  if (end.line.is(at, "\0") || at >= ownLength) return [];
  const rest = trimLine(text.slice(at, ownLength)).replace(/\r\n?/g, "\n");
  line.markUntraceable();
  return rest.trim() ? [named("stack", LineSpan.between(line.replaced(rest), 0, rest.length))] : [];
}

/** The parts of a value that is meant as a time. */
export function timeMatchOf(value: LineSpan): Match | undefined {
  return value.flags & VALUE_IS_TIME
    ? matchTime(value.line, value.start)
    : matchTime(value.open(), 0);
}

/** The program's own time is the finer one, but the wrapper's is better than one that needs guesses. */
function bestFirst(inner: ParsedLine, outer: ParsedLine): LineSpan[] {
  const [own, around] = [inner.times, outer.times];
  const [first] = own;
  const time =
    first && around.length > 0 && first.flags & VALUE_IS_TIME ? timeMatchOf(first) : undefined;
  // The journal's count of microseconds is also better than a time that lacks only its zone.
  const isExact = (): boolean => EPOCH.isAt((around[0] as LineSpan).open(), 0);
  const isWhole =
    !time ||
    time.get("epoch") ||
    (time.get("year") && (time.get("zone") || (time.captures[0]?.name === "year" && !isExact())));
  return isWhole ? [...own, ...around] : [...around, ...own];
}
