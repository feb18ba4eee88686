// What a template does once its steps have passed: it names the line's stream, and fills its cells.

import type { ReadLine } from "../grammar/grammar.ts";
import { durationsOf } from "../grammar/lookup.ts";
import type { LineParts, ParsedLine } from "../grammar/parsed-line.ts";
import { timeMatchOf } from "../grammar/wrapping.ts";
import { CELL_MISSING, CELL_UNSURE } from "../kernel/memory-map.ts";
import {
  ACTION_DURATION_CELL,
  ACTION_EPOCH_CELL,
  ACTION_HASH,
  ACTION_MARK_CELL,
  ACTION_MESSAGE_CELL,
  ACTION_TEXT_CELL,
  ACTION_TIME_CELL,
  UNIT_INDEX_SHIFT,
} from "../kernel/template-format.ts";
import { KIND_BLANK } from "../line-code.ts";
import type { LinePosition } from "../matching/line.ts";
import type { LineSpan } from "../matching/line-span.ts";
import type { Capture } from "../matching/match.ts";
import { Members } from "../matching/members.ts";
import type { Trace, TracedPosition } from "../matching/trace.ts";
import { VALUE_ARRAY, VALUE_IS_TIME, VALUE_LITERAL } from "../text/syntax-codes.ts";
import { UNITS } from "../vocabulary/durations.ts";
import { keySet, parentsOf } from "../vocabulary/keys.ts";
import type { KernelColumn } from "./columns.ts";

/** A place in the line, or in text that is the same for all lines. */
export type Operand = TracedPosition | { readonly text: string; readonly at: number };

/** As template-format.ts lays it out, but with places that have yet to become registers. */
export interface Action {
  readonly type: number;
  readonly target?: number;
  readonly argument?: number;
  /** From, to, and up to four more. */
  readonly operands?: readonly Operand[];
}

export function operandOf({ line, at }: LinePosition): Operand {
  return line.chain ? { chain: line.chain, at } : { text: line.source.text, at };
}

export function boundsOf(value: LineSpan): Operand[] {
  return [operandOf({ line: value.line, at: value.start }), operandOf(value.end)];
}

export function flagsOf({ flags }: LineSpan): number {
  return flags & ~VALUE_IS_TIME;
}

const MISSING: Action = { type: ACTION_MARK_CELL, argument: CELL_MISSING };
const UNSURE: Action = { type: ACTION_MARK_CELL, argument: CELL_UNSURE };

/** Undefined where not even the line's code can come from a template. */
export function scanActions(
  { reading, context }: ReadLine,
  columns: readonly KernelColumn[],
  trace: Trace,
): Action[] | undefined {
  const names = context.names.map((name) => ({ type: ACTION_HASH, operands: boundsOf(name) }));
  if (trace.isUntraceable) return undefined;
  const cells = columns.map((column, target) => {
    const action =
      trace.isUntraceable || reading.kind === KIND_BLANK ? UNSURE : cellAction(reading, column);
    return { ...(trace.isUntraceable ? UNSURE : action), target };
  });
  return [...names, ...cells];
}

function cellAction(reading: ParsedLine, { name, fingerprintsFrom }: KernelColumn): Action {
  if (name === "time") return timeAction(reading.times[0]);
  if (fingerprintsFrom !== undefined && reading.level < fingerprintsFrom) return UNSURE;
  const { parts } = reading;
  if (name === "message")
    return valueAction(
      fingerprintsFrom === undefined ? ACTION_TEXT_CELL : ACTION_MESSAGE_CELL,
      parts.message,
    );
  if (name !== "duration") return fieldAction(parts, name);
  const [duration] = durationsOf(parts);
  if (duration && duration.value.type >= VALUE_LITERAL) return UNSURE;
  return valueAction(
    ACTION_DURATION_CELL,
    duration?.value,
    UNITS.indexOf(duration?.unitMs) << UNIT_INDEX_SHIFT,
  );
}

function valueAction(type: number, value: LineSpan | undefined, moreFlags = 0): Action {
  return value
    ? { type, argument: flagsOf(value) | moreFlags, operands: boundsOf(value) }
    : MISSING;
}

function timeAction(value: LineSpan | undefined): Action {
  if (!value) return MISSING;
  const time = value.type < VALUE_LITERAL ? timeMatchOf(value) : undefined;
  if (!time) return UNSURE;
  const { line } = time;
  const isInPlace = (value.flags & VALUE_IS_TIME) !== 0;
  const bounds = [isInPlace ? value.start : 0, time.at].map((at) => operandOf({ line, at }));
  if (time.get("epoch"))
    return isInPlace || line.endsAt(time.at)
      ? { type: ACTION_EPOCH_CELL, operands: bounds }
      : UNSURE;

  const [minutes, seconds, fraction, tail] = ["minutes", "seconds", "fraction", "tail"].map(
    (name) => time.get(name),
  );
  if (!minutes || !tail) return UNSURE;
  const digits = (part: Capture | undefined): number => (part ? part.end - part.start : 0);
  const starts = [minutes, seconds, fraction, tail].map((part) =>
    operandOf({ line, at: (part ?? tail).start }),
  );
  const argument = digits(minutes) | (digits(seconds) << 2) | (digits(fraction) << 4);
  return { type: ACTION_TIME_CELL, argument, operands: [...bounds, ...starts] };
}

function fieldAction({ fields }: LineParts, name: string): Action {
  const wanted = keySet(new Map([name, ...parentsOf(name)].map((key) => [key, key === name])));
  for (const source of fields) {
    if (!(source instanceof Members)) {
      const [value, ...more] = source.values;
      if (source.key === name)
        return more.length > 0 ? UNSURE : valueAction(ACTION_TEXT_CELL, value);
      if (name.startsWith(`${source.key}.`)) return UNSURE;
      continue;
    }
    for (const [member, isWanted] of source.select(wanted)) {
      if (isWanted) return valueAction(ACTION_TEXT_CELL, source.valueOf(member));
      // The kernel does not go into arrays.
      if (member.type === VALUE_ARRAY) return UNSURE;
    }
  }
  return MISSING;
}
