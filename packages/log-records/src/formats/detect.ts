import {
  DISGUISED,
  FORMAT_ACCESS,
  FORMAT_JSON,
  FORMAT_LOGFMT,
  FORMAT_TEXT,
  KIND_BLANK,
  KIND_CRASH,
  KIND_DETAIL,
  KIND_HEADERLESS,
  KIND_INDENTED,
  KIND_MASK,
  KIND_STRUCTURED,
  KIND_TEXT,
  LEVEL_MASK,
  LEVEL_UNKNOWN,
  TIMED,
  WEAK_LEVEL,
} from "../line-code.ts";
import { crashLevel } from "../vocabulary/crashes.ts";
import type { RoleKeys } from "../vocabulary/keys.ts";
import { CONTINUES } from "../vocabulary/word-flags.ts";
import { accessContent, levelOfStatus } from "./access.ts";
import { skipBlanks } from "./characters.ts";
import { stringField } from "./field.ts";
import { readHeader } from "./header.ts";
import { FORM_BARE } from "./header-terms.ts";
import { journalMessage } from "./journal.ts";
import { readObject } from "./json.ts";
import { otlpLine } from "./otlp.ts";
import { readLoosePairs, readPairs, startsPair } from "./pairs.ts";
import { type Content, type ParsedLine, wrapContent } from "./parsed-line.ts";
import { type StructuredLine, structuredLine } from "./structured.ts";
import { readSyslog, type SyslogLine } from "./syslog.ts";
import { headerlessContent, splitPrefix, splitText } from "./text.ts";

/** Tells the format of one line, from which the container's wrapping has been taken. */
export function detectLine(text: string, keys: RoleKeys): ParsedLine {
  const syslog = text[0] === "<" ? readSyslog(text) : undefined;
  if (syslog) return syslogLine(syslog, keys);
  const fields = text[0] === "{" ? readObject(text) : undefined;
  if (!fields) return detectUnwrapped(text, keys);
  const line = structuredLine(fields, FORMAT_JSON, keys);
  return journalLine(line, keys) ?? otlpLine(line, keys) ?? line;
}

/** A line that has no header: blank, indented, the start of a crash, or anything else. */
export function headerlessLine(text: string): ParsedLine {
  const indent = skipBlanks(text, 0);
  const level = crashLevel(text, 0);
  const flush = level === LEVEL_UNKNOWN ? KIND_HEADERLESS : KIND_CRASH | level;
  const code = indent === text.length ? KIND_BLANK : indent > 0 ? KIND_INDENTED : flush;
  return { code, content: () => headerlessContent(text) };
}

/** Any line with a pair in it, read as logfmt. The words between pairs are kept as `unparsed`. */
export function looseLogfmtLine(text: string, keys: RoleKeys): StructuredLine & { words: number } {
  const { fields, words } = readLoosePairs(text);
  if (words.length > 0) fields.push(stringField("unparsed", words.join(" ")));
  return { ...structuredLine(fields, FORMAT_LOGFMT, keys), words: words.length };
}

function detectUnwrapped(text: string, keys: RoleKeys): ParsedLine {
  const fields = text[0] === "{" ? readObject(text) : undefined;
  if (fields) return structuredLine(fields, FORMAT_JSON, keys);
  if (startsPair(text, 0)) return pairsLine(text, keys);

  const headerless = headerlessLine(text);
  const kind = headerless.code & KIND_MASK;
  if (kind === KIND_INDENTED) return indentedHeader(text, keys) ?? headerless;
  return (kind === KIND_HEADERLESS && textLine(text, keys)) || headerless;
}

function pairsLine(text: string, keys: RoleKeys): ParsedLine {
  const { fields, end } = readPairs(text, 0);
  const leading = structuredLine(fields, FORMAT_LOGFMT, keys);
  if (end >= text.length) return leading;

  const loose = looseLogfmtLine(text, keys);
  if (leading.code & LEVEL_MASK) return { code: leading.code, content: loose.content };
  const header = textLine(text, keys);
  if (header && header.code & LEVEL_MASK) return header;
  const hasRole = fields.some(({ key }) => keys.time.has(key) || keys.message.has(key));
  const isLogfmt = hasRole || loose.code & LEVEL_MASK || loose.fields.length - 1 > loose.words;
  return isLogfmt ? loose : headerlessLine(text);
}

const PADDED_LEVEL = /^(?: [A-Z]+ | +[A-Z]+ [\d[])/;

/** An indented line opens a record only where its header is beyond doubt. */
function indentedHeader(text: string, keys: RoleKeys): ParsedLine | undefined {
  const rest = text.slice(skipBlanks(text, 0));
  const isPadded = PADDED_LEVEL.test(text);
  if (!isPadded && !/^[\d[{]/.test(rest)) return undefined;
  const line = textLine(rest, keys);
  if (!line || !(line.code & LEVEL_MASK)) return undefined;
  return isPadded || rest[0] === "{" || line.code & TIMED ? line : undefined;
}

// What `docker logs -t` and `kubectl logs --timestamps` put before an indented line.
const STAMPED_INDENT = /^\d{4}-[\d-]{5}T[\d:]{8}\.\d{9}Z [ \t]/;

function textLine(text: string, keys: RoleKeys): ParsedLine | undefined {
  const { finding, isTimed, leadsWithTime } = readHeader(text, keys);
  const timed = isTimed ? TIMED : 0;
  const withoutLevel = (): Content => splitText(text, undefined);
  switch (finding.type) {
    case "level": {
      const { entry, form } = finding.word;
      const kind = entry & CONTINUES ? KIND_DETAIL : KIND_TEXT;
      const weak = form === FORM_BARE ? WEAK_LEVEL : 0;
      const code = kind | FORMAT_TEXT | (entry & LEVEL_MASK) | timed | weak;
      return { code, content: () => splitText(text, finding.word) };
    }
    case "crash":
      return { code: KIND_TEXT | FORMAT_TEXT | finding.level | timed, content: withoutLevel };
    case "record": {
      const { line, start } = finding;
      const isJson = text[start] === "{";
      const inner = (): Content =>
        (isJson ? line : looseLogfmtLine(text.slice(start), keys)).content();
      return {
        code: line.code | timed,
        content: () => wrapContent(inner(), splitPrefix(text.slice(0, start))),
      };
    }
    case "request": {
      const code = KIND_TEXT | FORMAT_ACCESS | levelOfStatus(finding.request.status) | timed;
      return { code, content: () => accessContent(text, finding.start, finding.request) };
    }
    case "message": {
      if (!leadsWithTime) return undefined;
      const kind = STAMPED_INDENT.test(text) ? KIND_INDENTED : KIND_TEXT;
      return { code: kind | FORMAT_TEXT | timed, content: withoutLevel };
    }
  }
}

/** The priority is the level, unless the message is a whole record with a level of its own. */
function syslogLine(syslog: SyslogLine, keys: RoleKeys): ParsedLine {
  const inner = detectUnwrapped(syslog.message, keys);
  const isRecord = (inner.code & KIND_MASK) === KIND_STRUCTURED || inner.code & TIMED;
  if (!isRecord || !(inner.code & LEVEL_MASK) || inner.code & WEAK_LEVEL) {
    return { code: KIND_TEXT | FORMAT_TEXT | syslog.level, content: syslog.content };
  }
  const content = (): Content => {
    const [own, outer] = [inner.content(), syslog.content()];
    const isNew = ({ key }: { key: string }): boolean =>
      !own.fields.some((field) => field.key === key);
    return wrapContent(own, {
      times: outer.times,
      fields: outer.fields.slice(-MOST_SYSLOG_FIELDS).filter(isNew),
    });
  };
  return { code: (inner.code & (KIND_MASK | LEVEL_MASK)) | FORMAT_TEXT, content };
}

const MOST_SYSLOG_FIELDS = 64;

function journalLine(entry: StructuredLine, keys: RoleKeys): ParsedLine | undefined {
  const message = journalMessage(entry, keys);
  if (!message) return undefined;
  const [first = "", ...more] = message.text.replace(/[\r\n]{1,9}$/, "").split(/\r?\n/);
  const inner = detectUnwrapped(first, keys);
  const innerLevel = inner.code & WEAK_LEVEL ? LEVEL_UNKNOWN : inner.code & LEVEL_MASK;
  const content = (): Content => {
    const outer = entry.content();
    const isRecord = innerLevel || (inner.code & KIND_MASK) === KIND_STRUCTURED;
    const own = isRecord ? inner.content() : headerlessContent(first);
    const stack = more.length > 0 ? [stringField("stack", more.join("\n"))] : [];
    const consumed = [message.field, ...outer.consumed];
    return wrapContent(own, { times: outer.times, fields: [...stack, ...outer.fields], consumed });
  };
  const level = innerLevel || entry.code & LEVEL_MASK;
  return { code: KIND_STRUCTURED | FORMAT_JSON | DISGUISED | level, content };
}
