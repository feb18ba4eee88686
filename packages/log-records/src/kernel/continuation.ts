// Which lines continue the record above them. The kernel applies these rules as a table.

import {
  ENTRY,
  KIND_BANNER,
  KIND_BLANK,
  KIND_CRASH,
  KIND_DETAIL,
  KIND_EXCEPTION,
  KIND_FRAME,
  KIND_HEADERLESS,
  KIND_INDENTED,
  KIND_MASK,
  KIND_SKIPPED,
  KIND_TEXT,
  LEVEL_ERROR,
  LEVEL_MASK,
  LEVEL_WARN,
} from "../line-code.ts";
import { STATE_IN_TRACE, TRANSITION_OPENS } from "./memory-map.ts";

// What stands above the next line of a stream.
const NOTHING = 0;
/** A record that only indented lines continue. */
const CLOSED = 1;
const TEXT = 2;
const WARN = 3;
const ERROR = 4;
/** A stack trace has begun under the warning, or under the error. */
const WARN_TRACE = 5;
const ERROR_TRACE = STATE_IN_TRACE;
/** In syslog, the message of an exception may go on for this many entries. Each adds 2 to a trace's state. */
const MESSAGE_ENTRIES = 3;
const LAST_STATE = ERROR_TRACE + 2 * MESSAGE_ENTRIES;

function continues(above: number, kind: number, isEntry: boolean): boolean {
  const isError = above >= ERROR && above % 2 === 0;
  if (kind === KIND_CRASH) return isError;
  if (kind === KIND_EXCEPTION || kind === KIND_FRAME) return above >= WARN;
  if (kind === KIND_DETAIL) return above >= TEXT;
  // Each entry of syslog has a header, so its text must show that it is a part of a trace.
  if (kind === KIND_BLANK) return !isEntry || above >= WARN;
  if (kind === KIND_INDENTED) return isEntry ? above >= WARN_TRACE : above !== NOTHING;
  return kind === KIND_HEADERLESS && (isEntry ? above > ERROR_TRACE : above >= TEXT);
}

function transition(above: number, code: number): number {
  const kind = code & KIND_MASK;
  const level = code & LEVEL_MASK;
  const isEntry = (code & ENTRY) !== 0;
  if (kind === KIND_BANNER) return TRANSITION_OPENS | NOTHING;
  const isTrace = kind === KIND_CRASH || kind === KIND_EXCEPTION || kind === KIND_FRAME;
  const opens = !continues(above, kind, isEntry);
  const isText = kind === KIND_TEXT || kind === KIND_DETAIL || isTrace || isEntry;
  const byLevel = level >= LEVEL_ERROR ? ERROR : level === LEVEL_WARN ? WARN : TEXT;
  const state = opens ? (isText ? byLevel : CLOSED) : above;
  const traced = state % 2 === 0 ? ERROR_TRACE : WARN_TRACE;
  const afterTrace = kind === KIND_EXCEPTION && isEntry ? traced + 2 * MESSAGE_ENTRIES : traced;
  const afterText = state > ERROR_TRACE && kind === KIND_HEADERLESS ? state - 2 : state;
  return (opens ? TRANSITION_OPENS : 0) | (isTrace && state >= WARN ? afterTrace : afterText);
}

let known: Uint8Array | undefined;

/** The table is indexed by the state above, and then by the low byte of a line's code. */
export function transitionTable(): Uint8Array {
  if (known) return known;
  known = new Uint8Array((LAST_STATE + 1) << 8);
  for (let start = 0; start < known.length; start += LEVEL_MASK + 1) {
    const above = start >> 8;
    const code = start & 0xff;
    if ((code & KIND_MASK) === KIND_SKIPPED || (code & KIND_MASK) > KIND_BANNER) continue;
    // Levels below warn are all alike here, and so are error and fatal.
    known.fill(transition(above, code), start, start + LEVEL_WARN);
    known[start + LEVEL_WARN] = transition(above, code | LEVEL_WARN);
    known.fill(transition(above, code | LEVEL_ERROR), start + LEVEL_ERROR, start + LEVEL_MASK + 1);
  }
  return known;
}
