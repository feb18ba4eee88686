// The order in which the ways to read a line are tried.

import { ENTRY, KIND_BLANK, KIND_FRAME, KIND_TEXT, LEVEL_ERROR } from "../line-code.ts";
import type { Line } from "../matching/line.ts";
import { LineSpan } from "../matching/line-span.ts";
import { Members } from "../matching/members.ts";
import { MASKED_NO_BREAK_SPACE } from "../text/characters.ts";
import { WALK_WHOLE } from "../text/syntax-codes.ts";
import type { LineContext } from "./context.ts";
import { LineHeader } from "./header.ts";
import { keyedReading } from "./keyed.ts";
import { layoutReading } from "./layout-line.ts";
import { BLANK, plainReading } from "./message.ts";
import { named, type ParsedLine } from "./parsed-line.ts";
import { isLogfmt, PAIR_START, readJson, readLevelledPairs } from "./structured.ts";
import { headedReading, indentedReading, laterReading, secondStart } from "./text-line.ts";
import { bodyOf } from "./wrapping.ts";

const NO_BREAK_SPACE = "\xc2\xa0";

export function detect(line: Line, start: number, context: LineContext): ParsedLine {
  const { depth } = context;
  const isPlainText = ({ kind }: ParsedLine): boolean =>
    kind === KIND_TEXT && context.depth === depth && context.laterLines === 0;
  const first = readOneRecord(line, start, context);
  const mayHideError = isPlainText(first) && first.level < LEVEL_ERROR && !(context.flags & ENTRY);
  // A writer that was killed within a line leaves the next record on the end of it.
  const second = mayHideError ? secondStart(line, start) : undefined;
  if (!second) return first;
  const error = context.attempt(() => {
    const reading = readOneRecord(second.line, second.at, context);
    return isPlainText(reading) && reading.level >= LEVEL_ERROR ? reading : undefined;
  });
  return error?.extended(() => [named("unparsed", new LineSpan(line, start, second))]) ?? first;
}

function readOneRecord(line: Line, start: number, context: LineContext): ParsedLine {
  const { layouts } = context.rules;
  const plain = plainReading(line, start, context);
  if (plain.kind === KIND_BLANK) return plain;
  const isEntry = (context.flags & ENTRY) !== 0;
  const isJson = line.is(start, "{") && line.is(start + 1, '"');
  const list = isJson ? layouts.forJson : isEntry ? layouts.inEntries : layouts.lines;
  const known = list().match(line, start);
  if (known) return layoutReading(known, context);
  const trouble = isEntry ? troubleReading(line, start, context) : undefined;
  if (trouble) return trouble;

  const reading = line.has(start, BLANK)
    ? indentedReading(line, start, context)
    : flushReading(line, start, context);
  if (reading && (reading.level || reading.kind !== KIND_TEXT)) return reading;
  if (isEntry) return reading ?? markFrame(plain, line, start, context);
  // A header that was pasted from a web page has these for spaces.
  if (!line.has(start, BLANK) && line.seek(start, NO_BREAK_SPACE))
    return readOneRecord(
      line.replaced(bodyOf(line, start).replaceAll(NO_BREAK_SPACE, MASKED_NO_BREAK_SPACE)),
      0,
      context,
    );
  return reading ?? plain;
}

function flushReading(line: Line, start: number, context: LineContext): ParsedLine | undefined {
  const isEntry = (context.flags & ENTRY) !== 0;
  const json = readJson(line, start, context);
  if (json) return json;
  if (!PAIR_START.isAt(line, start))
    return (
      headedReading(new LineHeader(line, start, context), context) ??
      (isEntry ? undefined : laterReading(line, start, context))
    );

  const pairs = readLevelledPairs(line, start, context);
  if (!(pairs instanceof Members)) return pairs;
  const headed = context.attempt(() => {
    const reading =
      pairs.outcome === WALK_WHOLE
        ? undefined
        : headedReading(new LineHeader(line, start, context, true), context);
    return reading?.level ? reading : undefined;
  });
  // Many daemons write `to=<a>, relay=b` to syslog, which is prose with pairs in it.
  return (
    headed ??
    (!context.isTagged && isLogfmt(pairs, context) ? keyedReading(pairs, context) : undefined)
  );
}

/** Known trouble in an entry of syslog or the journal. */
function troubleReading(line: Line, start: number, context: LineContext): ParsedLine | undefined {
  const { rules, app } = context;
  if (!rules.infersLevels) return undefined;
  const ofApp = app && rules.layouts.troubleByApp.at(app.line, app.start)?.meaning();
  const trouble = ofApp?.match(line, start) ?? rules.layouts.troubleAnywhere().match(line, start);
  const reading = trouble && layoutReading(trouble, context);
  if (reading) reading.isInferred = true;
  return reading;
}

/** Each entry has a header, so only its text can show that it is a line of a stack trace. */
function markFrame(
  reading: ParsedLine,
  line: Line,
  start: number,
  context: LineContext,
): ParsedLine {
  const frame = context.rules.layouts.frames().match(line, start);
  if (frame) {
    context.use(frame.layout.name);
    reading.kind = KIND_FRAME;
  }
  return reading;
}
