// Puts each line in a stream, and marks those that open a record. The rules come from the host.

import {
  BELOW_AT,
  CODES_AT,
  CURRENT_STREAM_AT,
  HASHES_AT,
  LAST_STREAM_AT,
  NEWEST_ENTRY_AT,
  OWED_STREAMS_AT,
  STATE_IN_TRACE,
  STREAM_BYTES,
  STREAM_CACHE_AT,
  STREAM_COUNT_AT,
  STREAM_HASH,
  STREAM_OWED,
  STREAM_STATE,
  STREAMS_AT,
  TRANSITION_OPENS,
  TRANSITIONS_AT,
} from "../src/kernel/memory-map";
import {
  ENDS,
  ENTRY_STREAMS,
  ESCAPED_TEXT,
  HOLDS_TEXT,
  KIND_BLANK,
  KIND_HEADERLESS,
  KIND_MASK,
  KIND_SKIPPED,
  KIND_STRUCTURED,
  KIND_UNREAD,
  LATER_LINES_SHIFT,
  NAMES_STREAM,
  NAMES_WRITER,
  OPENS,
  PARTIAL,
  SPANS_LINES,
  STREAM_LIMIT,
  STREAM_SHIFT,
  STREAM_SKIPPED,
  WHOLE,
} from "../src/line-code";
import { rescanLine } from "./scan";

const NO_STREAM = -1;
const KEPT_BITS = 0xffff & ~(NAMES_STREAM | NAMES_WRITER | PARTIAL);

function streamAt(stream: i32): usize {
  return STREAMS_AT + stream * STREAM_BYTES;
}

function transition(state: i32, code: i32): i32 {
  return load<u8>((state << 8) | (code & 0xff), TRANSITIONS_AT);
}

/** Groups the lines from `from`, and returns the first that no template fits even now, or `to`. */
export function groupLines(from: i32, to: i32): i32 {
  for (let line = from; line < to; line++) {
    if ((load<i32>(4 * line, CODES_AT) & KIND_MASK) === KIND_UNREAD && !rescanLine(line))
      return line;
    const code = load<i32>(4 * line, CODES_AT);
    const kind = code & KIND_MASK;
    if (kind === KIND_SKIPPED) {
      store<i32>(4 * line, kind | (STREAM_SKIPPED << STREAM_SHIFT), CODES_AT);
      continue;
    }
    const hash = load<i32>(4 * line, HASHES_AT);
    const isOwing = load<i32>(OWED_STREAMS_AT) !== 0;
    const above = <i32>load<u8>(streamAt(load<i32>(LAST_STREAM_AT)), STREAM_STATE);
    // Most entries are sure to open a record, so their writer's last one need not be looked for.
    const mayContinue = kind > KIND_HEADERLESS || isOwing || above > STATE_IN_TRACE;
    let stream =
      code & NAMES_WRITER && !mayContinue ? NO_STREAM : inline.always(streamOf(code, hash));
    const state = stream < 0 ? 0 : <i32>load<u8>(streamAt(stream), STREAM_STATE);
    const isOwed = isOwing && stream >= 0 && takeOwed(stream);
    const next = isOwed ? state : transition(state, code);
    const opens = next & TRANSITION_OPENS ? OPENS : 0;

    if (code & NAMES_WRITER && (opens || stream < 0)) {
      stream = (load<i32>(NEWEST_ENTRY_AT) + 1) & (ENTRY_STREAMS - 1);
      store<i32>(NEWEST_ENTRY_AT, stream);
      if (isOwing) setOwed(stream, 0);
    }
    if (stream < ENTRY_STREAMS) {
      if (opens) store<i32>(streamAt(stream), code & NAMES_WRITER ? hash : 0, STREAM_HASH);
      store<i32>(CURRENT_STREAM_AT, stream);
    }
    store<i32>(LAST_STREAM_AT, stream);
    store<u8>(streamAt(stream), next & ~TRANSITION_OPENS, STREAM_STATE);
    store<i32>(4 * line, (code & KEPT_BITS) | opens | (stream << STREAM_SHIFT), CODES_AT);
    if (code & (PARTIAL | SPANS_LINES)) {
      const later = isOwed ? 0 : code >> LATER_LINES_SHIFT;
      setOwed(stream, max(max(later, code & PARTIAL ? 1 : 0), owedTo(stream)));
    } else if (kind <= KIND_STRUCTURED && !isOwing && !(code & (NAMES_STREAM | NAMES_WRITER))) {
      line = inline.always(openAlike(line, to, code, stream));
    } else if (code & NAMES_WRITER && !mayContinue) {
      line = inline.always(openEntries(line, to));
    }
  }
  return to;
}

/** Whether the next line of this name is the rest of an earlier one. */
export function isOwedLine(code: i32, hash: i32): bool {
  const stream = streamOf(code, hash);
  return stream >= 0 && owedTo(stream) > 0;
}

function streamOf(code: i32, hash: i32): i32 {
  if (code & NAMES_WRITER) return latestEntryOf(hash);
  const isBlank = (code & KIND_MASK) === KIND_BLANK;
  const stream = code & NAMES_STREAM ? namedStream(hash) : load<i32>(CURRENT_STREAM_AT);
  // A blank line with no prefix, or with no record in its stream, travels with the line above.
  const isStray = isBlank && !(code & NAMES_STREAM && load<u8>(streamAt(stream), STREAM_STATE));
  return isStray ? load<i32>(LAST_STREAM_AT) : stream;
}

function latestEntryOf(hash: i32): i32 {
  for (let back = 0; back < ENTRY_STREAMS; back++) {
    const stream = (load<i32>(NEWEST_ENTRY_AT) - back) & (ENTRY_STREAMS - 1);
    if (load<i32>(streamAt(stream), STREAM_HASH) === hash) return stream;
  }
  return NO_STREAM;
}

/** Past the limit, names are passed over. */
function namedStream(hash: i32): i32 {
  const count = load<i32>(STREAM_COUNT_AT);
  const cache = STREAM_CACHE_AT + 2 * (hash & 0xffff);
  let stream = <i32>load<u16>(cache);
  const isCached = stream > STREAM_SKIPPED && stream < count;
  if (isCached && load<i32>(streamAt(stream), STREAM_HASH) === hash) return stream;
  stream = STREAM_SKIPPED + 1;
  while (stream < count && load<i32>(streamAt(stream), STREAM_HASH) !== hash) stream++;
  if (stream === STREAM_LIMIT) return load<i32>(CURRENT_STREAM_AT);
  if (stream === count) {
    store<i32>(STREAM_COUNT_AT, count + 1);
    store<i32>(streamAt(stream), 0);
    store<i32>(streamAt(stream), hash, STREAM_HASH);
  }
  store<u16>(cache, stream);
  return stream;
}

function owedTo(stream: i32): i32 {
  return load<u16>(streamAt(stream), STREAM_OWED);
}

function setOwed(stream: i32, lines: i32): void {
  const change = <i32>(lines > 0) - <i32>(owedTo(stream) > 0);
  store<i32>(OWED_STREAMS_AT, load<i32>(OWED_STREAMS_AT) + change);
  store<u16>(streamAt(stream), lines, STREAM_OWED);
}

function takeOwed(stream: i32): bool {
  const owed = owedTo(stream);
  if (owed) setOwed(stream, owed - 1);
  return owed > 0;
}

/**
 * After a line with a header, marks four at a time those that differ from it only in level, since
 * each opens a record. Returns the last that is done. One is left, to set the stream's state.
 */
function openAlike(done: i32, to: i32, code: i32, stream: i32): i32 {
  const wanted = i32x4.splat(code >> 3);
  const marks = i32x4.splat(OPENS | (stream << STREAM_SHIFT));
  let line = done;
  for (; line + 4 < to; line += 4) {
    const codes = v128.load(4 * line, CODES_AT + 4);
    if (v128.any_true(v128.xor(i32x4.shr_s(codes, 3), wanted))) break;
    v128.store(4 * line, v128.or(codes, marks), CODES_AT + 4);
  }
  if (line === done) return done;
  store<i32>(4 * line, load<i32>(4 * line, CODES_AT) & 0xffff & ~OPENS, CODES_AT);
  return line - 1;
}

/** After an entry that was sure to open a record, gives the next streams to those like it. Returns the last. */
function openEntries(done: i32, to: i32): i32 {
  let stream = load<i32>(NEWEST_ENTRY_AT);
  let line = done + 1;
  for (; line < to; line++) {
    const code = load<i32>(4 * line, CODES_AT);
    const isEntry = (code & (NAMES_WRITER | PARTIAL | SPANS_LINES)) === NAMES_WRITER;
    if (!isEntry || (code & KIND_MASK) > KIND_HEADERLESS) break;
    stream = (stream + 1) & (ENTRY_STREAMS - 1);
    store<i32>(streamAt(stream), load<i32>(4 * line, HASHES_AT), STREAM_HASH);
    store<u8>(streamAt(stream), transition(0, code) & ~TRANSITION_OPENS, STREAM_STATE);
    store<i32>(4 * line, (code & KEPT_BITS) | OPENS | (stream << STREAM_SHIFT), CODES_AT);
  }
  store<i32>(NEWEST_ENTRY_AT, stream);
  store<i32>(CURRENT_STREAM_AT, stream);
  store<i32>(LAST_STREAM_AT, stream);
  return line - 1;
}

/**
 * Sets ENDS and WHOLE, and gives the line that opens a record the HOLDS_TEXT and ESCAPED_TEXT of all
 * its lines. Afterwards BELOW_AT has ENDS for each stream whose first line here opens a record.
 */
export function markEnds(count: i32): void {
  memory.fill(BELOW_AT, 0, 2 * load<i32>(STREAM_COUNT_AT));
  for (let line = count - 1; line >= 0; line--) {
    const code = load<i32>(4 * line, CODES_AT);
    const address = BELOW_AT + 2 * (code >> STREAM_SHIFT);
    const below = <i32>load<u16>(address);
    const passedUp = (below & ~ENDS) | (code & (HOLDS_TEXT | ESCAPED_TEXT));
    store<i32>(4 * line, code | below, CODES_AT);
    store<u16>(address, code & OPENS ? ENDS | WHOLE : passedUp);
  }
}
