// Mirrors src/formats/wrappers.ts and src/formats/journal.ts. One wrapper inside another, a partial
// line and a prefix that the host has not yet named are left to the parser.

import {
  DISGUISED,
  FORMAT_JSON,
  KIND_MASK,
  KIND_STRUCTURED,
  KIND_UNSURE,
  LEVEL_MASK,
  STREAM_SHIFT,
  STREAM_STDERR,
  STREAM_STDOUT,
  WEAK_LEVEL,
} from "../src/line-code";
import {
  ENTRY_LEVEL_RANK,
  ENTRY_SHAPE,
  NODE_PREFIXES,
  SHAPE_DOCKER_LINE,
  SHAPE_DOCKER_STREAM,
  SHAPE_JOURNAL,
  SHAPE_JOURNAL_MESSAGE,
} from "../src/scanner/layout";
import {
  at,
  BAR,
  CLOSE_SQUARE,
  closingQuote,
  DASH,
  ESCAPE,
  find,
  findEither,
  hasShape,
  is,
  isDigit,
  KEY,
  LESS,
  LETTER,
  OPEN_CURLY,
  QUOTE,
  SPACE,
  skip,
  skipSpaces,
  startsWith,
} from "./bytes";
import {
  allColumns,
  doubt,
  durationColumn,
  fallBackOnAside,
  fillTime,
  isMissing,
  pending,
  positionalColumns,
  setRowAside,
  timeColumn,
} from "./cells";
import { scanUnwrapped } from "./detect";
import { fillText, scanText } from "./header";
import { plainTimeEnd } from "./header-token";
import { dockerLine, dockerStream, journalMessage, scanJson } from "./json";
import { cannotRepeat, exactUpTo } from "./memo";
import { copyEnd, copyUnescaped, copyWithoutColors, endsLine } from "./scratch";
import { levelKey, shapes } from "./structured";
import { scanSyslog } from "./syslog";
import { meaningOf, read, valueAt } from "./table";

const DOCKER = SHAPE_DOCKER_LINE | SHAPE_DOCKER_STREAM;
const JOURNAL = SHAPE_JOURNAL | SHAPE_JOURNAL_MESSAGE;
/** " std" and "[pod", as they are loaded. */
const STD: u32 = 0x64747320;
const POD: u32 = 0x646f705b;

export function scanLine(start: usize, end: usize): i32 {
  if (at(start) === OPEN_CURLY) {
    const code = inline.always(scanJson(start, end));
    if (code === KIND_UNSURE || !inline.always(isWrapper())) return code;
    return levelKey === 0 && (shapes & DOCKER) === DOCKER
      ? scanDocker(end)
      : scanJournal(code, end);
  }
  if (isDigit(start)) {
    const output = inline.always(criOutput(start, end));
    return output ? scanCri(start, output, end) : scanText(start, end);
  }
  if (is(start, LETTER)) {
    const nameEnd = inline.always(find(start, end, SPACE));
    const bar = inline.always(skipSpaces(nameEnd));
    if (at(bar) === BAR && isComposeName(start, nameEnd))
      return scanPrefixed(start, nameEnd, bar + 1, end);
  } else if (load<u32>(start) === POD && startsWith(start, "[pod/")) {
    const close = findEither(start, end, CLOSE_SQUARE, SPACE);
    return at(close) === CLOSE_SQUARE
      ? scanPrefixed(start + 5, close, close + 1, end)
      : KIND_UNSURE;
  }
  return inline.always(scanBody(start, end));
}

export function isJunkAtStart(start: usize): bool {
  return at(start) === 0 || at(start) === 0xef;
}

function scanBody(start: usize, end: usize): i32 {
  return at(start) === LESS ? scanSyslog(start, end) : scanUnwrapped(start, end);
}

/** As the best of keys, by --level-key, PRIORITY would have ended the scan before MESSAGE. */
function isJournalKey(key: usize): bool {
  return (read(key, ENTRY_SHAPE) & SHAPE_JOURNAL) !== 0 && read(key, ENTRY_LEVEL_RANK) > 1;
}

function isWrapper(): bool {
  if (!(shapes & (SHAPE_DOCKER_LINE | SHAPE_JOURNAL_MESSAGE))) return false;
  if (levelKey === 0 && (shapes & DOCKER) === DOCKER) return true;
  return (shapes & JOURNAL) === JOURNAL && (levelKey === 0 || isJournalKey(levelKey));
}

/** The code of the text inside a wrapper, in a stream. `doubtful` columns may be the wrapper's. */
function scanInner(start: usize, end: usize, stream: i32, doubtful: u32): i32 {
  const code = scanBody(start, end);
  if (code === KIND_UNSURE || (at(start) === OPEN_CURLY && isWrapper())) return KIND_UNSURE;
  if (allColumns) doubt(pending & doubtful);
  return code | (stream << STREAM_SHIFT);
}

function isComposeName(start: usize, end: usize): bool {
  return skip(start, KEY) === end && !(meaningOf(start, end - start) & LEVEL_MASK);
}

function scanPrefixed(name: usize, nameEnd: usize, prefixEnd: usize, end: usize): i32 {
  const stream = valueAt(NODE_PREFIXES, name, nameEnd - name);
  if (!stream || (prefixEnd < end && at(prefixEnd) !== SPACE)) return KIND_UNSURE;
  const text = min(prefixEnd + 1, end);
  exactUpTo(text);
  return isDigit(text) && criOutput(text, end)
    ? KIND_UNSURE
    : scanInner(text, end, stream, positionalColumns);
}

/** The position of the space before `stdout` or `stderr`, where that is the second word, or 0. */
function criOutput(start: usize, end: usize): usize {
  const space = inline.always(find(start, end, SPACE));
  return load<u32>(space) === STD ? space : 0;
}

function streamNamed(start: usize): i32 {
  return startsWith(start, "stdout")
    ? STREAM_STDOUT
    : startsWith(start, "stderr")
      ? STREAM_STDERR
      : 0;
}

function scanCri(start: usize, output: usize, end: usize): i32 {
  const stream = streamNamed(output + 1);
  const isTime = at(start + 4) === DASH && plainTimeEnd(start) === output && output - start >= 20;
  if (!stream || !isTime || !hasShape(start, "0000") || !startsWith(output + 7, " F "))
    return KIND_UNSURE;
  const code = scanInner(output + 10, end, stream, positionalColumns);
  if (timeColumn && isMissing(timeColumn)) fillTime(start, output);
  return code;
}

/** The start of a JSON string's content without escapes or colours, or 0. It ends at `copyEnd`. */
function copyString(open: usize, end: usize): usize {
  cannotRepeat();
  if (at(open) !== QUOTE) return 0;
  const text = copyUnescaped(open + 1, closingQuote(open, end));
  return text && find(text, copyEnd, ESCAPE) < copyEnd ? copyWithoutColors(text, copyEnd) : text;
}

function scanDocker(end: usize): i32 {
  const stream =
    at(dockerStream) === QUOTE && at(dockerStream + 7) === QUOTE
      ? streamNamed(dockerStream + 1)
      : 0;
  const text = stream ? copyString(dockerLine, end) : 0;
  if (!text || !endsLine || isJunkAtStart(text)) return KIND_UNSURE;
  setRowAside();
  const code = scanInner(text, copyEnd, stream, 0);
  fallBackOnAside(timeColumn | durationColumn);
  return code === KIND_UNSURE ? code : code | DISGUISED;
}

function scanJournal(outer: i32, end: usize): i32 {
  const text = copyString(journalMessage, end);
  setRowAside();
  const inner = text ? scanUnwrapped(text, copyEnd) : KIND_UNSURE;
  if (inner === KIND_UNSURE) return KIND_UNSURE;
  const hasLevel = (inner & LEVEL_MASK) !== 0 && !(inner & WEAK_LEVEL);
  if (allColumns && !hasLevel && (inner & KIND_MASK) !== KIND_STRUCTURED)
    fillText(text, copyEnd, false);
  fallBackOnAside(allColumns);
  const level = hasLevel ? inner : outer;
  return KIND_STRUCTURED | FORMAT_JSON | DISGUISED | (level & LEVEL_MASK);
}
