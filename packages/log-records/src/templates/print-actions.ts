// The actions that print a line's record as JSON. printing/row.ts says what a record's columns are.

import type { ParsedLine } from "../grammar/parsed-line.ts";
import {
  ACTION_PRINT_FIELD,
  ACTION_PRINT_MEMBERS,
  ACTION_PRINT_MORE,
} from "../kernel/template-format.ts";
import { LineSpan } from "../matching/line-span.ts";
import { Members } from "../matching/members.ts";
import type { Trace } from "../matching/trace.ts";
import { toBytes } from "../text/characters.ts";
import { VALUE_LITERAL, VALUE_QUOTED, VALUE_TRIMMED, WALK_WHOLE } from "../text/syntax-codes.ts";
import { levelName } from "../vocabulary/levels.ts";
import { type Action, boundsOf, flagsOf, type Operand, operandOf } from "./actions.ts";

const MOST_LEFT_OUT = 4;
const NOWHERE: Operand = { text: "", at: 0 };

/** With no actions, the kernel leaves such lines to the host. */
export function printActions(reading: ParsedLine, trace: Trace): Action[] {
  const { message, fields, consumed } = reading.parts;
  const leftOut = [...new Set([...consumed, ...reading.times.slice(0, 1)])];
  const actions = [
    fieldAction("time", LineSpan.constant("")),
    fieldAction("level", LineSpan.constant(levelName(reading.level))),
    messageAction(message),
  ];
  for (const source of fields) {
    if (source instanceof Members) {
      const own = leftOut.filter(({ line }) => line.source === source.line.source);
      if (source.outcome !== WALK_WHOLE || own.length > MOST_LEFT_OUT) return [];
      const starts = Array.from({ length: MOST_LEFT_OUT }, (_, index) => own[index]).map((value) =>
        value ? operandOf({ line: value.line, at: value.start }) : NOWHERE,
      );
      const start = operandOf({ line: source.line, at: source.start });
      actions.push({
        type: ACTION_PRINT_MEMBERS,
        argument: source.syntax,
        operands: [start, start, ...starts],
      });
    } else if (!leftOut.includes(source.values[0] as LineSpan)) {
      const isJoined = source.values.length > 1;
      for (const [index, value] of source.values.entries()) {
        const action = fieldAction(source.key, value, isJoined ? asText(value) : flagsOf(value));
        actions.push(index > 0 ? { ...action, type: ACTION_PRINT_MORE } : action);
      }
    }
  }
  return trace.isUntraceable ? [] : actions;
}

/** A message is a string, even where it is a number. */
function messageAction(message: LineSpan | undefined): Action {
  return message
    ? fieldAction("message", message, asText(message))
    : fieldAction("message", LineSpan.constant("null", VALUE_LITERAL));
}

function asText({ flags, type }: LineSpan): number {
  return (flags & VALUE_TRIMMED) | (type === VALUE_QUOTED ? type : 0);
}

function fieldAction(key: string, value: LineSpan, argument = flagsOf(value)): Action {
  const text = toBytes(key);
  return {
    type: ACTION_PRINT_FIELD,
    target: text.length,
    argument,
    operands: [...boundsOf(value), { text, at: 0 }],
  };
}
