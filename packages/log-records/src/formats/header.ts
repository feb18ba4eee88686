// A text header is a few tokens that do not read as prose. The walk ends at the level, or where
// the message has plainly begun. assembly/header.ts takes the same steps on bytes.

import { FORMAT_JSON, FORMAT_LOGFMT, LEVEL_MASK, LEVEL_UNKNOWN } from "../line-code.ts";
import { CALENDAR_WORDS } from "../vocabulary/calendar.ts";
import { crashLevel } from "../vocabulary/crashes.ts";
import type { RoleKeys } from "../vocabulary/keys.ts";
import type { Level } from "../vocabulary/levels.ts";
import { type AccessRequest, readRequest } from "./access.ts";
import { matchEnd } from "./characters.ts";
import { findLevelWord, isFollowedByProse, type LevelWord } from "./header-level.ts";
import {
  AFTER_NAME,
  AFTER_NOTHING,
  AFTER_NUMBER,
  AFTER_PART,
  AFTER_SENTENCE_START,
  AFTER_TAG,
  AFTER_WORD,
  FORM_BARE,
  FORM_BRACKETED,
  FORM_CAPITALS,
  FORM_ENCLOSED,
  FORM_MARKED,
  MOST_HEADER_TOKENS,
} from "./header-terms.ts";
import { isDelimited, readToken, type Token } from "./header-token.ts";
import { readObject } from "./json.ts";
import { readPairs, startsPair } from "./pairs.ts";
import { type StructuredLine, structuredLine } from "./structured.ts";

/** What ended the walk. */
export type Finding =
  | { readonly type: "level"; readonly word: LevelWord }
  | { readonly type: "crash"; readonly level: Level }
  | { readonly type: "record"; readonly start: number; readonly line: StructuredLine }
  | { readonly type: "request"; readonly start: number; readonly request: AccessRequest }
  | { readonly type: "message" };

export interface Header {
  readonly finding: Finding;
  /** A time came before the finding. */
  readonly isTimed: boolean;
  /** And nothing like prose came before that time. */
  readonly leadsWithTime: boolean;
}

export function readHeader(line: string, keys: RoleKeys): Header {
  const walk = new HeaderWalk(line, keys);
  const finding = walk.run();
  return { finding, isTimed: walk.isTimed, leadsWithTime: walk.leadsWithTime };
}

const MESSAGE: Finding = { type: "message" };
const OBJECT_START = /\{[ \t]*"/y;
const PLAIN_WORD = /^[A-Za-z\x80-\uffff][a-z',\x80-\uffff]*$/;

class HeaderWalk {
  isTimed = false;
  leadsWithTime = false;
  private position = 0;
  private previous = AFTER_NOTHING;
  /** A word, a name or a tag has come, so that a time after it is not the line's first part. */
  private isNamed = false;
  // These three start anew at each time, where a forwarded line has its own header.
  private looseWords = 0;
  private hasWord = false;
  private hasTag = false;

  constructor(
    private readonly line: string,
    private readonly keys: RoleKeys,
  ) {}

  run(): Finding {
    for (let count = 0; count < MOST_HEADER_TOKENS && this.skipSeparators(); count++) {
      const finding = this.step();
      if (finding) return finding;
    }
    return MESSAGE;
  }

  private skipSeparators(): boolean {
    for (; ; this.position++) {
      const char = this.line[this.position];
      if (char === "\t" || char === "|") this.previous = AFTER_PART;
      else if (char !== " ") return char !== undefined;
    }
  }

  private step(): Finding | undefined {
    const { line, position: start } = this;
    if (matchEnd(OBJECT_START, line, start) >= 0)
      return this.innerRecord(readObject(line, start), FORMAT_JSON) ?? MESSAGE;
    if (line[start] === '"') {
      const request = this.isTimed && line[start - 2] === "]" && readRequest(line, start);
      return request ? { type: "request", start, request } : MESSAGE;
    }
    if (startsPair(line, start)) return this.stepOverPairs();
    if (this.isTimed && this.previous <= AFTER_TAG) {
      const level = crashLevel(line, start);
      if (level !== LEVEL_UNKNOWN) return { type: "crash", level };
    }

    const token = readToken(line, start);
    const mayFollowSentence = token.isGroup || token.isTime || token.text.endsWith("]:");
    if (this.previous === AFTER_SENTENCE_START && !mayFollowSentence) return MESSAGE;
    if (token.isTime) this.noteTime();
    const word = findLevelWord(line, token);
    if (word && this.accepts(word)) return { type: "level", word };
    this.position = token.end;
    return this.passOver(token) ? undefined : MESSAGE;
  }

  private innerRecord(fields: ReturnType<typeof readObject>, format: number): Finding | undefined {
    if (!fields || this.previous >= AFTER_WORD) return undefined;
    const line = structuredLine(fields, format, this.keys);
    return line.code & LEVEL_MASK ? { type: "record", start: this.position, line } : undefined;
  }

  private stepOverPairs(): Finding | undefined {
    if (this.previous >= AFTER_WORD) return MESSAGE;
    const { fields, end } = readPairs(this.line, this.position);
    const record = this.innerRecord(fields, FORMAT_LOGFMT);
    [this.position, this.previous, this.isNamed] = [end, AFTER_NAME, true];
    return record;
  }

  private noteTime(): void {
    this.leadsWithTime ||= !this.isNamed;
    this.isTimed = true;
    [this.looseWords, this.hasWord, this.hasTag] = [0, false, false];
  }

  private accepts({ form, end }: LevelWord): boolean {
    const { previous, isTimed } = this;
    if (form === FORM_BRACKETED) return true;
    if (form === FORM_CAPITALS) return previous < AFTER_WORD || isTimed;
    if (form === FORM_MARKED) return previous <= AFTER_TAG || (previous === AFTER_NAME && isTimed);
    if (form === FORM_ENCLOSED) return isTimed && previous < AFTER_WORD;
    const followsTime = isTimed && previous <= AFTER_NUMBER && !this.hasWord && !this.hasTag;
    if (form === FORM_BARE) return followsTime || previous === AFTER_NOTHING;
    return followsTime && (previous === AFTER_NUMBER || !isFollowedByProse(this.line, end));
  }

  /** Takes note of a token that is no level. False if it shows that the message has begun. */
  private passOver({ text, end, isGroup, isTime }: Token): boolean {
    const isCalendarWord = CALENDAR_WORDS.has(text.replace(/,$/, "").toLowerCase());
    if (isGroup || isTime || isCalendarWord || !/[\w\x80-\uffff]/.test(text)) {
      this.previous = AFTER_PART;
    } else if (/^\d+$/.test(text)) {
      this.previous = AFTER_NUMBER;
    } else if (text.endsWith(":")) {
      [this.previous, this.hasTag, this.isNamed] = [AFTER_TAG, true, true];
    } else if (!PLAIN_WORD.test(text)) {
      this.previous = /[A-Za-z]/.test(text) ? AFTER_NAME : AFTER_PART;
      this.isNamed ||= !/\d/.test(text);
    } else {
      this.hasWord = this.isNamed = true;
      this.previous = text < "a" ? AFTER_SENTENCE_START : AFTER_WORD;
      if (!isDelimited(this.line, end)) return !this.hasTag && ++this.looseWords < 2;
      this.previous = AFTER_PART;
    }
    return true;
  }
}
