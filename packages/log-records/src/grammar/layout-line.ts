import type { Layout } from "../layouts/layout.ts";
import type { LayoutMatch } from "../layouts/layout-set.ts";
import {
  ENTRY,
  KIND_BANNER,
  KIND_CRASH,
  KIND_DETAIL,
  KIND_EXCEPTION,
  KIND_FRAME,
  KIND_TEXT,
  LEVEL_MASK,
  LEVEL_UNKNOWN,
} from "../line-code.ts";
import { LineSpan } from "../matching/line-span.ts";
import { type Capture, REST } from "../matching/match.ts";
import { Members } from "../matching/members.ts";
import { SYNTAX_PROSE, VALUE_TEXT, VALUE_TRIMMED } from "../text/syntax-codes.ts";
import {
  CONTINUES,
  facilityOfPriority,
  LEVEL_WORDS,
  levelOfPriority,
  levelOnScale,
  SCALES,
} from "../vocabulary/levels.ts";
import type { LineContext } from "./context.ts";
import { levelOfStatus } from "./level-values.ts";
import { layoutFields, textParts } from "./message.ts";
import { FORMAT_ACCESS, FORMAT_TEXT, type LineParts, named, ParsedLine } from "./parsed-line.ts";
import { joinTime } from "./split-time.ts";
import { unwrap } from "./wrapping.ts";

const KINDS: Record<string, number> = {
  crash: KIND_CRASH,
  exception: KIND_EXCEPTION,
  frame: KIND_FRAME,
  banner: KIND_BANNER,
};

/** The reading of a line that fits a layout's `line:`. */
export function layoutReading(found: LayoutMatch, context: LineContext): ParsedLine {
  const { layout, match, flags } = found;
  context.use(layout.name);
  context.laterLines += match.laterLines;
  if (context.flags & ENTRY) context.takenLines = layout.takesLines ?? 0;
  const [word, priority, status, inner] = ["level", "priority", "status", "line"].map((name) =>
    match.get(name),
  );
  const entry = word ? entryOfLevel(word, layout) : LEVEL_UNKNOWN;
  const level =
    entry & LEVEL_MASK ||
    (priority && levelOfPriority(Number(priority.read()))) ||
    (status && levelOfStatus(status.line, status.start)) ||
    (layout.level ?? LEVEL_UNKNOWN);
  const kind = entry & CONTINUES ? KIND_DETAIL : (KINDS[layout.kind ?? ""] ?? KIND_TEXT);
  const isCrash = kind > KIND_DETAIL || kind === KIND_CRASH;
  const formats = isCrash || layout.stream ? 0 : status && !word ? FORMAT_ACCESS : FORMAT_TEXT;
  const times = (): LineSpan[] => {
    const values = (wanted: string): LineSpan[] =>
      match.captures.filter(({ name }) => name === wanted).map((part) => part.value(flags[wanted]));
    const [own, [date]] = [values("time"), values("date")];
    return (date ? joinTime(date, own[0]) : own[1] && joinTime(own[0], own[1])) ?? own;
  };
  const reading = new ParsedLine(kind, level, formats, times, () => layoutParts(found, context));
  if (!inner) return reading;

  const field = (name: string): LineSpan | undefined => match.get(name)?.value(flags[name]);
  const isRest = inner.end === REST;
  const body = inner.value();
  const start = isRest ? { line: inner.line, at: inner.start } : { line: body.open(), at: 0 };
  return unwrap(
    {
      layout,
      reading,
      field,
      body,
      start,
      line: found.line,
      isPartial: Boolean(match.get("partial")),
    },
    context,
  );
}

/** A level, with the flags of the table of words. */
function entryOfLevel(capture: Capture, { levels, levelScale }: Layout): number {
  const { line, start, end, endLine } = capture;
  const isInPlace = end !== REST && endLine === line;
  const copy = isInPlace ? undefined : capture.value().open();
  const bytes = copy ? copy.read(0, copy.source.ownLength) : line.read(start, end);
  // With the byte after it pinned too, a template fixes where the word ends.
  if (isInPlace) line.endsAt(end);
  const word = bytes.trim().replace(/[A-Z]+/g, (capitals) => capitals.toLowerCase());
  if (levels && Object.hasOwn(levels, word)) return levels[word] ?? LEVEL_UNKNOWN;
  if (levelScale && /^\d+$/.test(word)) return levelOnScale(SCALES[levelScale], Number(word));
  return LEVEL_WORDS.get(word) ?? LEVEL_UNKNOWN;
}

function layoutParts(found: LayoutMatch, context: LineContext): LineParts {
  const { match, line, start } = found;
  const own = layoutFields(found);
  const [message, pairs, priority] = ["message", "pairs", "priority"].map((name) =>
    match.get(name),
  );
  const fields: LineParts["fields"][number][] = own.fields;
  if (priority)
    fields.push(named("facility", LineSpan.constant(facilityOfPriority(Number(priority.read())))));
  if (pairs) fields.push(pairsOf(pairs));
  const whole = {
    message: message?.value(found.flags.message),
    fields,
    consumed: [],
    duration: own.duration,
  };
  if (match.get("line")) return whole;

  const prose = message && match.laterLines > 0 ? message : { line, start };
  if (!pairs) fields.unshift(new Members(prose.line, prose.start, SYNTAX_PROSE));
  if (message && message.end !== REST) return whole;
  const flags = message || context.isTagged ? VALUE_TRIMMED : VALUE_TEXT;
  const parts = textParts(
    { line: message?.line ?? line, start: message?.start ?? start, flags },
    fields,
    context,
  );
  return { ...parts, duration: own.duration ?? parts.duration };
}

function pairsOf(capture: Capture): Members {
  if (capture.end === REST) return new Members(capture.line, capture.start, SYNTAX_PROSE);
  return new Members(capture.value().open(), 0, SYNTAX_PROSE);
}
