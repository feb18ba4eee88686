// What the message of a text line holds: pairs, JSON at its end, and what a layout knows of it.

import { DURATION_UNITS } from "@pipewright/cli-kit";
import type { LayoutMatch } from "../layouts/layout-set.ts";
import { KIND_BLANK, KIND_HEADERLESS, KIND_INDENTED, LEVEL_UNKNOWN } from "../line-code.ts";
import { setOf } from "../matching/byte-set.ts";
import type { Line } from "../matching/line.ts";
import { LineSpan } from "../matching/line-span.ts";
import { type Capture, REST } from "../matching/match.ts";
import { Members } from "../matching/members.ts";
import {
  SYNTAX_JSON,
  SYNTAX_PROSE,
  VALUE_GUESSED,
  VALUE_TEXT,
  VALUE_TRIMMED,
  WALK_WHOLE,
} from "../text/syntax-codes.ts";
import type { LineContext } from "./context.ts";
import {
  type Duration,
  type LineParts,
  type NamedField,
  noTimes,
  ParsedLine,
} from "./parsed-line.ts";

export const BLANK = setOf(" \\t");

/** These fields of a layout are not printed under their own names. */
const SPECIAL_FIELDS = new Set([
  "time",
  "level",
  "message",
  "line",
  "priority",
  "partial",
  "pairs",
]);

/** The parts of a text line whose header has these fields, and whose message runs from `start` to its end. */
export function textParts(
  { line, start, flags }: { line: Line; start: number; flags: number },
  fields: LineParts["fields"],
  context: LineContext,
): LineParts {
  const known = context.rules.layouts.messages().match(line, start);
  if (known) context.use(known.layout.name);
  const own = known ? layoutFields(known) : { fields: [], duration: undefined };
  const brace = line.seek(start, '{"');
  const isApart = brace?.line.follows(brace.at, [" ", "\t"]);
  const json = brace && isApart ? new Members(brace.line, brace.at, SYNTAX_JSON) : undefined;
  const trailing = json?.outcome === WALK_WHOLE ? [json] : [];
  // JSON that is all there is stays the message too.
  const isCut = trailing.length > 0 && !line.is(line.skip(start, BLANK), "{");
  const message = isCut
    ? new LineSpan(line, start, brace, VALUE_TRIMMED)
    : new LineSpan(line, start, undefined, flags);
  return {
    message,
    fields: [...fields, ...own.fields, ...trailing],
    consumed: [],
    duration: own.duration,
  };
}

/** A line that has no header. All of it is the message. */
export function plainReading(line: Line, start: number, context: LineContext): ParsedLine {
  const first = line.skip(start, BLANK);
  const kind = line.endsAt(first)
    ? KIND_BLANK
    : line.has(start, BLANK)
      ? KIND_INDENTED
      : KIND_HEADERLESS;
  const flags = context.isTagged ? VALUE_TRIMMED : VALUE_TEXT;
  const parts = (): LineParts =>
    textParts({ line, start, flags }, [new Members(line, start, SYNTAX_PROSE)], context);
  return new ParsedLine(kind, LEVEL_UNKNOWN, 0, noTimes, parts);
}

/** The named fields of a layout's match. A duration's name says its unit, so that it can be read again. */
export function layoutFields({ layout, match, flags }: LayoutMatch): {
  fields: NamedField[];
  duration: Duration | undefined;
} {
  const found = new Map<string, LineSpan[]>();
  for (const capture of match.captures) {
    const { name } = capture;
    if (SPECIAL_FIELDS.has(name) || isAbsent(capture)) continue;
    found.set(name, [...(found.get(name) ?? []), capture.value(flags[name])]);
  }
  for (const [name, text] of Object.entries(layout.defaults ?? {}))
    if (!found.has(name)) found.set(name, [LineSpan.constant(text, VALUE_GUESSED)]);

  const { order = [], durationUnit } = layout;
  const names = new Set([...order.filter((name) => found.has(name)), ...found.keys()]);
  const fields = [...names].map((name) => ({
    key: name === "duration" && durationUnit ? `duration_${durationUnit}` : name,
    values: found.get(name) ?? [],
  }));
  const [value] = found.get("duration") ?? [];
  return { fields, duration: value && { value, unitMs: DURATION_UNITS.get(durationUnit ?? "") } };
}

/** Empty, or the lone dash that logs write for no value. */
function isAbsent({ line, start, endLine, end }: Capture): boolean {
  if (end === REST) return line.endsAt(start);
  if (endLine !== line) return false;
  // Once a byte is pinned, a template fixes whether the capture ends there.
  if (!line.is(start, "-")) return end === start;
  line.endsAt(start + 1);
  return end <= start + 1;
}
