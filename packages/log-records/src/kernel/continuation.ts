// Which lines continue the record above them. The kernel applies these rules as a table.

import {
  ENTRY,
  KIND_BLANK,
  KIND_CRASH,
  KIND_DETAIL,
  KIND_EXCEPTION,
  KIND_FRAME,
  KIND_HEADERLESS,
  KIND_INDENTED,
  KIND_MASK,
  KIND_TEXT,
  LEVEL_ERROR,
  LEVEL_MASK,
  LEVEL_WARN,
} from "../line-code.ts";
import { TRANSITION_OPENS } from "./memory-map.ts";

// What stands above the next line of a stream.
const NOTHING = 0;
/** A record that only indented lines continue. */
const CLOSED = 1;
const TEXT = 2;
const WARN = 3;
const ERROR = 4;
/** A stack trace has begun under the warning, or under the error. */
const WARN_TRACE = 5;
const ERROR_TRACE = 6;

function continues(above: number, kind: number, isEntry: boolean): boolean {
  const isError = above === ERROR || above === ERROR_TRACE;
  if (kind === KIND_CRASH) return isError;
  if (kind === KIND_EXCEPTION || kind === KIND_FRAME) return above >= WARN;
  if (kind === KIND_DETAIL) return above >= TEXT;
  // Each entry of syslog has a header, so its text must show that it is a part of a trace.
  if (kind === KIND_INDENTED || kind === KIND_BLANK)
    return isEntry ? above >= WARN_TRACE : above !== NOTHING || kind === KIND_BLANK;
  return kind === KIND_HEADERLESS && above >= TEXT && !isEntry;
}

function transition(above: number, code: number): number {
  const [kind, level, isEntry] = [code & KIND_MASK, code & LEVEL_MASK, (code & ENTRY) !== 0];
  const isTrace = kind === KIND_CRASH || kind === KIND_EXCEPTION || kind === KIND_FRAME;
  const traced = (state: number): number =>
    isTrace && (state === WARN || state === ERROR) ? state + 2 : state;
  if (continues(above, kind, isEntry)) return traced(above);
  const isText = kind === KIND_TEXT || kind === KIND_DETAIL || isTrace || isEntry;
  const byLevel = level >= LEVEL_ERROR ? ERROR : level === LEVEL_WARN ? WARN : TEXT;
  return TRANSITION_OPENS | (isText ? traced(byLevel) : CLOSED);
}

/** The table is indexed by the state above, and then by the low byte of a line's code. */
export function fillTransitions(table: Uint8Array): void {
  for (let above = NOTHING; above <= ERROR_TRACE; above++) {
    for (let code = 0; code < 256; code += LEVEL_MASK + 1) {
      // Levels below warn are all alike here, and so are error and fatal.
      const start = (above << 8) | code;
      table.fill(transition(above, code), start, start + LEVEL_WARN);
      table[start + LEVEL_WARN] = transition(above, code | LEVEL_WARN);
      table.fill(
        transition(above, code | LEVEL_ERROR),
        start + LEVEL_ERROR,
        start + LEVEL_MASK + 1,
      );
    }
  }
}
