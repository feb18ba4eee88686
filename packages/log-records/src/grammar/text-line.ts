// Lines that no layout describes: text with a header, and what is left when there is none.

import { KIND_DETAIL, KIND_TEXT, LEVEL_MASK, LEVEL_UNKNOWN } from "../line-code.ts";
import { setOf } from "../matching/byte-set.ts";
import { ANY_DIGIT, type Line, type LinePosition } from "../matching/line.ts";
import { LineSpan } from "../matching/line-span.ts";
import { Members } from "../matching/members.ts";
import { BytePattern } from "../matching/pattern.ts";
import { SYNTAX_JSON, SYNTAX_PROSE, VALUE_TRIMMED } from "../text/syntax-codes.ts";
import { CONTINUES, type Level } from "../vocabulary/levels.ts";
import type { LineContext } from "./context.ts";
import { LineHeader } from "./header.ts";
import { HeaderFields } from "./header-fields.ts";
import { type LevelWord, namesThing } from "./header-level.ts";
import { keyedReading } from "./keyed.ts";
import { layoutReading } from "./layout-line.ts";
import { BLANK, textParts } from "./message.ts";
import { FORMAT_TEXT, type LineParts, named, ParsedLine } from "./parsed-line.ts";
import { isRecord } from "./structured.ts";

/** Undefined where the line has no header. */
export function headedReading(header: LineHeader, context: LineContext): ParsedLine | undefined {
  const { finding, line, start, time } = header;
  const own = (): readonly LineSpan[] => (time?.value ? [time.value] : []);
  const before = (isPrefix: boolean): LineParts["fields"] =>
    new HeaderFields(header, context).readTokens(Infinity, isPrefix).fields;
  if (finding.type === "record")
    return finding.reading.extended(() => before(finding.isLayout), own);
  if (finding.type === "crash") return textReading(header, finding.level, undefined, context);
  if (finding.type === "level")
    return textReading(header, finding.word.entry, finding.word, context);

  const quote = time && line.seek(start, '"');
  const request = quote && context.rules.layouts.requests().match(quote.line, quote.at);
  if (request) return layoutReading(request, context).extended(() => before(true), own);
  return header.leadsWithTime ? textReading(header, LEVEL_UNKNOWN, undefined, context) : undefined;
}

/** `entry` is a level, with the flags of the table of words. */
function textReading(
  header: LineHeader,
  entry: Level,
  word: LevelWord | undefined,
  context: LineContext,
): ParsedLine {
  const { line, start, time } = header;
  const fields = new HeaderFields(header, context);
  let messageStart: number | undefined;
  const split = (): number => {
    messageStart ??= word ? fields.readAround(word) : fields.readWithoutLevel();
    return messageStart;
  };
  const times = (): LineSpan[] => {
    if (!time) split();
    return fields.times;
  };
  const parts = (): LineParts => {
    const message = { line, start: split(), flags: VALUE_TRIMMED };
    return textParts(message, [new Members(line, start, SYNTAX_PROSE), ...fields.fields], context);
  };
  context.use("header");
  const reading = new ParsedLine(
    entry & CONTINUES ? KIND_DETAIL : KIND_TEXT,
    entry & LEVEL_MASK,
    FORMAT_TEXT,
    times,
    parts,
  );
  reading.isWeak =
    word !== undefined &&
    context.depth > 0 &&
    (word.form === "bare" || (!time && namesThing(line, word.end)));
  return reading;
}

const PADDED_LEVEL = new BytePattern(" (?:[A-Z]+ | *[A-Z]+ [\\d[])");
const MAY_OPEN_HEADER = new BytePattern("[\\d[{]");

/** An indented line opens a record only where its header is beyond doubt. */
export function indentedReading(
  line: Line,
  start: number,
  context: LineContext,
): ParsedLine | undefined {
  const first = line.skip(start, BLANK);
  const isPadded = PADDED_LEVEL.isAt(line, start);
  if (!isPadded && !MAY_OPEN_HEADER.isAt(line, first)) return undefined;
  return context.attempt(() => {
    const header = new LineHeader(line, first, context);
    const reading = headedReading(header, context);
    return reading?.level && (isPadded || header.time || line.is(first, "{")) ? reading : undefined;
  });
}

const DATE = `${ANY_DIGIT.repeat(4)}-${ANY_DIGIT.repeat(2)}-${ANY_DIGIT.repeat(2)}`;
/** After these a date is quoted or told of, and not the start of another line. */
const BEFORE_QUOTED = [" ", "\t", " [", '"', "'", "(", "=", ":", "_", "-"];

/** In a message, a line of some other log may also follow these. */
const BEFORE_EMBEDDED = [...BEFORE_QUOTED, ..."[,;|<>{/@#", "\\n"];
const YEAR_START = new BytePattern("\\[?\\d{4}-");

/** Where a line that starts with a date has another that starts alike, straight after its unfinished message. */
export function secondStart(line: Line, start: number): LinePosition | undefined {
  const from = YEAR_START.end(line, start);
  const date = from < 0 ? undefined : line.seek(from, line.is(start, "[") ? `[${DATE}` : DATE);
  return date && isQuoted(date, BEFORE_EMBEDDED) ? undefined : date;
}

function isQuoted({ line, at }: LinePosition, signs: readonly string[]): boolean {
  return line.follows(at, signs) && !line.follows(at, ["... "]);
}

const DOTS = setOf(". ");
const LOUD_LEVEL = new BytePattern("[A-Z]{4}[A-Z]*: ");

/** What cut into a line such as `Loading...`: a crash, or `ERROR: a`. */
function readAfterDots(line: Line, start: number, context: LineContext): ParsedLine | undefined {
  return context.attempt(() => {
    const crash = context.rules.layouts.crashes().match(line, start);
    if (crash) return layoutReading(crash, context);
    const reading = LOUD_LEVEL.isAt(line, start)
      ? headedReading(new LineHeader(line, start, context), context)
      : undefined;
    return reading?.level ? reading : undefined;
  });
}

/** A record behind a prefix that no layout knows, or on the end of a line that was left unfinished. */
export function laterReading(
  line: Line,
  start: number,
  context: LineContext,
): ParsedLine | undefined {
  const brace = line.seek(start, '{"');
  const json = brace && new Members(brace.line, brace.at, SYNTAX_JSON);
  if (json && isRecord(json, LEVEL_UNKNOWN, context))
    return keyedReading(json, context).extended(() => [
      named("context", new LineSpan(line, start, brace, VALUE_TRIMMED)),
    ]);

  const dots = line.seek(start, "...");
  const afterDots = dots && readAfterDots(dots.line, dots.line.skip(dots.at, DOTS), context);
  if (afterDots)
    return afterDots.extended(() => [named("unparsed", new LineSpan(line, start, dots))]);

  const date = line.seek(start, DATE);
  if (!date || isQuoted(date, BEFORE_QUOTED)) return undefined;
  return context.attempt(() => {
    const reading = headedReading(new LineHeader(date.line, date.at, context), context);
    return reading?.level
      ? reading.extended(() => [named("unparsed", new LineSpan(line, start, date))])
      : undefined;
  });
}
