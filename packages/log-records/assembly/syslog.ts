// Mirrors src/formats/syslog.ts.

import {
  FORMAT_TEXT,
  KIND_MASK,
  KIND_STRUCTURED,
  KIND_TEXT,
  KIND_UNSURE,
  LEVEL_MASK,
  TIMED,
  WEAK_LEVEL,
} from "../src/line-code";
import { NODE_SYSLOG_SCALE } from "../src/scanner/layout";
import {
  at,
  CLOSE_SQUARE,
  COLON,
  closingQuote,
  DASH,
  DIGIT,
  EQUALS,
  find,
  GREATER,
  OPEN_CURLY,
  OPEN_SQUARE,
  QUOTE,
  SPACE,
  skip,
  ZERO,
} from "./bytes";
import { allColumns, doubt, fillTime, pending, positionalColumns, timeColumn } from "./cells";
import { scanUnwrapped } from "./detect";
import { fillText, LONGEST_TIME } from "./header";
import { cannotRepeat } from "./memo";
import { valueAt } from "./table";

const HIGHEST_PRIORITY: u32 = 191;
const BOM_START: u32 = 0xef;
const SEVERITY = memory.data(16);

/** The code of a line that starts with `<`, which may be a syslog priority. */
export function scanSyslog(start: usize, end: usize): i32 {
  const digitsEnd = skip(start + 1, DIGIT);
  let priority: u32 = 0;
  for (let digit = start + 1; digit < digitsEnd; digit++)
    priority = priority * 10 + at(digit) - ZERO;
  const hasPriority = digitsEnd - start - 2 < 3 && at(digitsEnd) === GREATER;
  if (!hasPriority || priority > HIGHEST_PRIORITY) return scanUnwrapped(start, end);

  const message = syslogMessage(digitsEnd + 1, end);
  const inner = at(message) === BOM_START ? KIND_UNSURE : scanUnwrapped(message, end);
  if (inner === KIND_UNSURE) return KIND_UNSURE;
  cannotRepeat();
  const isRecord = (inner & KIND_MASK) === KIND_STRUCTURED || (inner & TIMED) !== 0;
  if (isRecord && inner & LEVEL_MASK && !(inner & WEAK_LEVEL)) {
    const hasPairs = pending !== 0 && find(start, end, EQUALS) < end;
    doubt(hasPairs ? pending : pending & (positionalColumns | timeColumn));
    return (inner & (KIND_MASK | LEVEL_MASK)) | FORMAT_TEXT;
  }
  if (allColumns) fillSyslog(digitsEnd + 1, message, end);
  store<u8>(SEVERITY, ZERO + (priority & 7));
  return KIND_TEXT | FORMAT_TEXT | valueAt(NODE_SYSLOG_SCALE, SEVERITY, 1);
}

function fillSyslog(start: usize, message: usize, end: usize): void {
  const data = structuredDataStart(start, end);
  fillText(data ? data : start, end, false);
  doubt(
    data && message < end && at(message - 1) !== SPACE ? allColumns : pending & positionalColumns,
  );
  if (!timeColumn) return;
  if (data) fillTime(start + 2, find(start + 2, end, SPACE));
  else fillTime(start, min(end, start + LONGEST_TIME));
}

function syslogMessage(start: usize, end: usize): usize {
  const data = structuredDataStart(start, end);
  if (data) return min(structuredDataEnd(data, end) + 1, end);
  if (at(start) === OPEN_CURLY) return start;
  for (let colon = find(start, end, COLON); colon < end; colon = find(colon + 1, end, COLON)) {
    if (at(colon + 1) === SPACE) return colon + 2;
  }
  return start;
}

/** Passes the version and five more parts of RFC 5424's header. Returns 0 if they are not there. */
function structuredDataStart(start: usize, end: usize): usize {
  if (at(start) !== ZERO + 1 || at(start + 1) !== SPACE) return 0;
  let position = start + 2;
  for (let part = 0; part < 5; part++) {
    const partEnd = find(position, end, SPACE);
    if (partEnd === position || partEnd >= end) return 0;
    position = partEnd + 1;
  }
  return at(position) === DASH || at(position) === OPEN_SQUARE ? position : 0;
}

function structuredDataEnd(start: usize, end: usize): usize {
  if (at(start) === DASH) return start + 1;
  let position = start;
  for (; position < end; position++) {
    if (at(position) === QUOTE) position = closingQuote(position, end);
    else if (at(position) === CLOSE_SQUARE && at(position + 1) !== OPEN_SQUARE) break;
  }
  return position + 1;
}
