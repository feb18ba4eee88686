// Parts a text line into its time, its header's fields and its message, once the level is found.

import { matchTime } from "../time/spellings.ts";
import { matchAt, matchEnd } from "./characters.ts";
import { type Field, guessField, stringField } from "./field.ts";
import type { LevelWord } from "./header-level.ts";
import { FORM_BARE, FORM_LETTER } from "./header-terms.ts";
import { groupEnd, readToken } from "./header-token.ts";
import { findPairs } from "./pairs.ts";
import type { Content } from "./parsed-line.ts";

/** The fields that come from a position in a header, where the others come from a key. */
export const HEADER_FIELDS: ReadonlySet<string> = new Set(
  "host app pid tid thread logger context client facility msgid".split(" "),
);

export function splitText(line: string, level: LevelWord | undefined): Content {
  const header = new HeaderParts(line);
  const messageStart = level ? header.readAround(level) : header.readWithoutLevel();
  const message = line.slice(messageStart).trim();
  return {
    times: header.times,
    message,
    fields: [...findPairs(line), ...header.fields()],
    consumed: [],
  };
}

/** The header before a JSON or logfmt record. */
export function splitPrefix(prefix: string): Partial<Content> {
  const header = new HeaderParts(prefix);
  header.readBefore(prefix.length);
  return { times: header.times, fields: header.fields() };
}

export function headerlessContent(line: string): Content {
  return { times: [], message: line, fields: findPairs(line), consumed: [] };
}

const SEPARATORS = /(?:[ \t|]|[-:>,;\])]+(?=[ \t|[]|$))*/y;
const PART = /[^ \t|[\]()<>{}]+/y;
const TAG = /([^ \t[\]]{1,99}?)(?:\[(\d+)\])?:(?= |$)/y;
const HOST_AND_TAG =
  / +([\w.:-]+) +(?:([^ [\]]{1,99}?)(?:\[(\d+)\])?|([^[\]:]{1,40})\[(\d+)\]):(?: |$)/y;
const LOGCAT_TAG = /[ /]([^:(]{1,60}?) *(?:\( *(\d+)\))?:(?: |$)/y;
const KLOG_SOURCE = / +(\d+) ([^ \]]+)\]/y;
const PYTHON_LOGGER = /:([A-Za-z_][\w.-]*):(?!\/\/)/y;
const PROCESS = /(\d+)(?:#(\d+):(?: \*\d+)?(?= )|(?= +(?:---|\[)))/y;
const LABELLED_GROUP = /^(pid|client) ([^ ]+?)(?::tid (\d+))?$/;

// A name is a logger when something sets it apart from the message. In order: a source position;
// a column; a dash or a spaced colon; a colon, on a name that no sentence, exception, error
// code or timing starts with; a dotted name before a bracket or a gap.
const NAME = "[A-Za-z_][\\w$.:/@<>-]{0,199}";
const LOGGER = new RegExp(
  [
    `([\\w$./-]{1,200}\\.[a-z]{1,5}:\\d+):?(?=[ \\t])`,
    `(${NAME})(?= *[\\t|]| +(?:-{1,2}|:|>) )`,
    `(?![\\w$.]{0,200}(?:Error|Exception):|[A-Z][a-z]*:|[A-Z][A-Z_\\d-]*:|duration: \\d)(${NAME}):(?= )`,
    `([a-z][\\w$]{0,99}(?:\\.[\\w$]+){1,20})(?= \\[|  )`,
  ].join("|"),
  "y",
);
const DATE_START = /\[?\d{4}[-/]\d\d[-/]\d\d[T ]\d/y;
const MOST_PARTS_AFTER_LEVEL = 8;
const FURTHEST_TIME = 1024;

function groupRole(text: string): string {
  if (/^\d+$/.test(text)) return "pid";
  return /^[A-Za-z]\w*(?:\.[A-Za-z][\w$]*)+(?::\d+)?$/.test(text) ? "logger" : "thread";
}

class HeaderParts {
  readonly times: Field[] = [];
  private readonly named = new Map<string, string>();
  /** What stands before the time, such as the file's name from grep, is a logger only if no other comes. */
  private leadingName: string | undefined;

  constructor(private readonly line: string) {}

  fields(): Field[] {
    return [...this.named].map(([key, text]) => guessField(key, text));
  }

  /** Returns where the message starts. */
  readAround(level: LevelWord): number {
    const { line } = this;
    const isLetter = level.end - level.start === 1;
    const opener = this.enclosingGroup(level.start);
    this.readBefore(level.start);

    if (opener >= 0) {
      const end = groupEnd(line, opener);
      this.readParts(level.end, end - 1);
      return this.readAfter(end);
    }
    if (isLetter && /\d/.test(line[level.end] ?? "")) return this.readKlog(level.end);
    const isLogcat = isLetter && (level.form === FORM_LETTER || line[level.end] === "/");
    const tag = matchAt(isLogcat ? LOGCAT_TAG : PYTHON_LOGGER, line, level.end);
    if (tag && (!isLogcat || line[level.end] === "/" || this.named.has("tid"))) {
      this.add("logger", tag[1]);
      this.add("pid", tag[2]);
      return level.end + tag[0].length;
    }
    // "Error connecting to db" is a sentence, and would lose its sense without its first word.
    const word = line.slice(level.start, level.end + 2);
    if (level.form === FORM_BARE && /^[A-Z].* [a-z]$/.test(word)) return level.start;
    return this.readAfter(
      level.end +
        (/^(?:[:,;!-]|\+\d+)/.exec(line.slice(level.end, level.end + 4))?.[0].length ?? 0),
    );
  }

  readWithoutLevel(): number {
    const time = this.findTime(0, FURTHEST_TIME);
    if (!time) return 0;
    this.readParts(0, time.start);
    const opener = this.enclosingGroup(time.start);
    const end = opener < 0 ? time.end : groupEnd(this.line, opener);
    this.readParts(time.end, end);
    const tagEnd = this.readHostAndTag(end);
    return tagEnd > end ? tagEnd : this.readAfter(end);
  }

  readBefore(end: number): void {
    const time = this.findTime(0, end);
    this.readParts(0, time?.start ?? end);
    if (!time) return;
    this.leadingName = this.named.get("logger");
    const tagEnd = this.readHostAndTag(time.end, end);
    // A forwarded line has a time of its own, which is often the finer one.
    const isForwarded = tagEnd > time.end && matchEnd(DATE_START, this.line, tagEnd) >= 0;
    const inner = isForwarded ? this.findTime(tagEnd, end) : undefined;
    this.readParts(tagEnd, inner?.start ?? end);
    if (inner) this.readParts(inner.end, end);
  }

  private readHostAndTag(start: number, limit = this.line.length): number {
    const match = matchAt(HOST_AND_TAG, this.line, start);
    if (!match || start + match[0].length > limit) return start;
    const pid = match[3] ?? match[5];
    // Without a pid, "Health check: ok" looks the same, so the time must be one that syslog writes.
    const isSyslogTime = /^[A-Z][a-z]{2} |T.*[+-]\d\d:?\d\d$/.test(this.times[0]?.text ?? "");
    if (!pid && !isSyslogTime) return start;
    this.add("host", match[1]);
    this.add("app", match[2] ?? match[4]);
    this.add("pid", pid);
    return start + match[0].length;
  }

  private readKlog(start: number): number {
    // It has no year and no zone, so a time before it, from syslog or the like, is the better one.
    const time = matchTime(this.line, start) ?? "";
    this.times.push(stringField("time", time));
    const end = start + time.length;
    const source = matchAt(KLOG_SOURCE, this.line, end);
    this.add("thread", source?.[1]);
    this.add("logger", source?.[2]);
    return end + (source?.[0].length ?? 0);
  }

  /** Reads the parts that may stand between the level and the message. */
  private readAfter(start: number): number {
    let position = matchEnd(SEPARATORS, this.line, start);
    for (let count = 0; count < MOST_PARTS_AFTER_LEVEL; count++) {
      const [end, keep] = this.partAt(position) ?? [];
      if (end === undefined) break;
      const next = matchEnd(SEPARATORS, this.line, end);
      if (next >= this.line.length) break;
      keep?.();
      position = next;
    }
    return position;
  }

  /** Where the header part at `start` ends, and how to keep it if a message turns out to follow. */
  private partAt(start: number): [end: number, keep?: () => void] | undefined {
    const { line } = this;
    const end = line[start] === "<" ? -1 : groupEnd(line, start);
    const time = this.times.length === 0 && this.findTime(start, start + (end > 0 ? 2 : 1), true);
    if (time) return end > 0 ? [end, () => this.readParts(time.end, end - 1)] : [time.end];
    if (end > 0) {
      const isHeader =
        line[start] === "[" ? !/^["{]/.test(line[start + 1] ?? "") : line[end] === ":";
      return isHeader ? [end, () => this.addGroup(line.slice(start + 1, end - 1))] : undefined;
    }
    if (this.times.length === 0) return undefined;

    const process = matchAt(PROCESS, line, start);
    if (process)
      return [PROCESS.lastIndex, () => this.addAll({ pid: process[1], tid: process[2] })];
    const logger = matchAt(LOGGER, line, start);
    // After a first name, only a further column is still header: "sshd[1]: error: kex: closed".
    const isColumn = /^ *[\t|]/.test(line.slice(LOGGER.lastIndex, LOGGER.lastIndex + 40));
    const hasLogger = this.named.has("logger") && !this.leadingName;
    const isNamed = hasLogger || (this.named.has("app") && this.times.length === 1);
    if (!logger || (isNamed && !isColumn)) return undefined;
    return [LOGGER.lastIndex, () => this.add("logger", logger.slice(1).find(Boolean))];
  }

  /** Finds and keeps the first time that starts in `[start, end)`. */
  private findTime(
    start: number,
    end: number,
    needsClock = false,
  ): { start: number; end: number } | undefined {
    for (
      let position = start;
      position < Math.min(end, FURTHEST_TIME, this.line.length);
      position++
    ) {
      if (position > start && !/[ \t|[(<:]/.test(this.line[position - 1] ?? "")) continue;
      if (
        this.line[position - 1] === ":" &&
        !/^\d{4}-/.test(this.line.slice(position, position + 5))
      )
        continue;
      const text = matchTime(this.line, position);
      if (text === undefined || (needsClock && !text.includes(":"))) continue;
      this.times.unshift(stringField("time", text));
      return { start: position, end: position + text.length };
    }
    return undefined;
  }

  /** The start of the header's bracketed group that holds `position`, or -1. */
  private enclosingGroup(position: number): number {
    for (let start = 0; start <= position; ) {
      const token = readToken(this.line, start);
      if (token.end > position) return token.isGroup ? start : -1;
      start = Math.max(token.end, start + 1);
    }
    return -1;
  }

  /** Names whatever stands in `[start, end)`. */
  private readParts(start: number, end: number): void {
    const text = this.line.slice(start, end);
    for (let position = 0; position < text.length; ) {
      const closed = groupEnd(text, position);
      const tag = closed < 0 ? matchAt(TAG, text, position) : null;
      const partEnd = Math.max(matchEnd(PART, text, position), position + 1);
      if (closed > 0) this.addGroup(text.slice(position + 1, closed - 1));
      else if (tag?.[2]) this.addAll({ app: tag[1], pid: tag[2] });
      else this.addPart(text.slice(position, partEnd).replace(/^\W{1,9}|[-.,:;/]{1,9}$/g, ""));
      position = closed > 0 ? closed : tag?.[2] ? position + tag[0].length : partEnd;
    }
  }

  private addPart(text: string): void {
    if (text.includes("=") || (text.length < 2 && !/\d/.test(text))) return;
    if (/^\d+$/.test(text)) this.add(this.named.has("pid") ? "tid" : "pid", text);
    else this.add("logger", text);
  }

  private addGroup(content: string): void {
    const text = content.trim();
    const [, label, value, tid] = LABELLED_GROUP.exec(text) ?? [];
    if (label) this.addAll({ [label]: value, tid });
    else if (text !== "-") this.add(groupRole(text), text);
  }

  private addAll(parts: Record<string, string | undefined>): void {
    for (const [key, text] of Object.entries(parts)) this.add(key, text);
  }

  /** A part whose name is taken goes to `context`, so that none is lost. */
  private add(key: string, text: string | undefined): void {
    if (!text) return;
    const { leadingName } = this;
    if (key === "logger" && leadingName) {
      this.leadingName = undefined;
      this.named.delete(key);
      this.add("context", leadingName);
    }
    const name = this.named.has(key) ? "context" : key;
    const earlier = this.named.get(name);
    this.named.set(name, earlier ? `${earlier} ${text}` : text);
  }
}
