import {
  DISGUISED,
  FORMAT_ACCESS,
  FORMAT_JSON,
  FORMAT_LOGFMT,
  FORMAT_MASK,
  FORMAT_NONE,
  FORMAT_TEXT,
  KIND_BLANK,
  KIND_HEADERLESS,
  KIND_MASK,
  KIND_TEXT,
  LEVEL_MASK,
} from "../line-code.ts";
import { type KeyOverrides, RoleKeys } from "../vocabulary/keys.ts";
import { skipBlanks, stripColors } from "./characters.ts";
import { detectLine, headerlessLine, looseLogfmtLine } from "./detect.ts";
import { findPairs } from "./pairs.ts";
import { type Content, type ParsedLine, wrapContent } from "./parsed-line.ts";
import { patternLine } from "./pattern.ts";
import { structuredLine } from "./structured.ts";
import { trimLine, type Unwrapped, unwrap } from "./wrappers.ts";

const FORMATS_READ = {
  auto: [FORMAT_JSON, FORMAT_LOGFMT, FORMAT_TEXT, FORMAT_ACCESS],
  json: [FORMAT_JSON],
  logfmt: [FORMAT_LOGFMT],
  text: [FORMAT_TEXT, FORMAT_ACCESS],
  syslog: [FORMAT_TEXT],
  klog: [FORMAT_TEXT],
  logcat: [FORMAT_TEXT],
  access: [FORMAT_ACCESS],
  plain: [],
} satisfies Record<string, number[]>;

export type FormatName = keyof typeof FORMATS_READ;
export const FORMAT_NAMES = Object.keys(FORMATS_READ) as FormatName[];

export interface ParserOptions extends KeyOverrides {
  readonly format?: FormatName | undefined;
  readonly pattern?: RegExp | undefined;
}

/** Detection, with the user's overrides applied. It is the authority on what a line means. */
export class LineParser {
  readonly keys: RoleKeys;
  readonly isPlain: boolean;
  /** The formats in which the overrides change nothing, so that the scanner's answer stands. */
  readonly scannedFormats: readonly number[];
  private readonly formats: readonly number[];
  private readonly hasOwnKeys: boolean;

  constructor(private readonly options: ParserOptions = {}) {
    const { format = "auto", pattern, levelKey, timeKey, messageKey } = options;
    // A pattern's level group is the user's own choice of key, and may be on any scale.
    this.keys = new RoleKeys(pattern ? { ...options, levelKey: levelKey ?? "level" } : options);
    this.isPlain = format === "plain";
    this.formats = [FORMAT_NONE, ...FORMATS_READ[format]];
    this.hasOwnKeys = Boolean(levelKey ?? timeKey ?? messageKey);
    const isKeyed = (code: number): boolean => code === FORMAT_JSON || code === FORMAT_LOGFMT;
    const needsKeys = this.hasOwnKeys || format === "logfmt";
    this.scannedFormats = pattern ? [] : this.formats.filter((code) => !needsKeys || isKeyed(code));
  }

  unwrap(line: string): Unwrapped {
    const { pattern } = this.options;
    const text = pattern ? trimLine(stripColors(line)) : this.isPlain ? trimLine(line) : undefined;
    if (text === undefined || (pattern && !pattern.test(text))) return unwrap(line, this.keys);
    return {
      text,
      stream: "",
      isPartial: false,
      isDisguised: line.includes("\x1b"),
      fields: [],
      times: [],
    };
  }

  parse(line: Unwrapped): ParsedLine {
    const { code, content } = this.parseText(line.text);
    return {
      code: line.isDisguised ? code | DISGUISED : code,
      content: line.stream ? () => wrapContent(content(), line) : content,
    };
  }

  private parseText(text: string): ParsedLine {
    const { pattern, format } = this.options;
    if (skipBlanks(text, 0) === text.length) return headerlessLine(text);
    if (pattern) return patternLine(text, pattern, this.keys) ?? headerlessLine(text);
    if (this.isPlain) {
      return {
        code: KIND_TEXT,
        content: () => ({ times: [], message: text, fields: [], consumed: [] }),
      };
    }

    const line = detectLine(text, this.keys);
    const detected = line.code & FORMAT_MASK;
    if (format === "logfmt" && detected !== FORMAT_LOGFMT && skipBlanks(text, 0) === 0) {
      const loose = looseLogfmtLine(text, this.keys);
      if (loose.fields.length > 1) return loose;
    }
    if (!this.formats.includes(detected)) return headerlessLine(text);
    const isKeyed = detected === FORMAT_JSON || detected === FORMAT_LOGFMT;
    return this.hasOwnKeys && !isKeyed ? this.withOwnKeys(line, text) : line;
  }

  /** A key that the user named counts also where it stands as `key=value` inside text. */
  private withOwnKeys(line: ParsedLine, text: string): ParsedLine {
    const { levelKey, timeKey, messageKey } = this.options;
    const kind = line.code & KIND_MASK;
    const pairs = findPairs(text).filter(({ key }) =>
      [levelKey, timeKey, messageKey].includes(key),
    );
    if (pairs.length === 0 || kind === KIND_BLANK) return line;

    const named = structuredLine(pairs, FORMAT_TEXT, this.keys);
    const level = named.code & LEVEL_MASK;
    const content = (): Content => {
      const [own, { times, message }] = [line.content(), named.content()];
      return { ...own, times: [...times, ...own.times], message: message ?? own.message };
    };
    if (!level) return { code: line.code, content };
    const opened = kind === KIND_HEADERLESS ? (line.code & ~KIND_MASK) | KIND_TEXT : line.code;
    return { code: (opened & ~LEVEL_MASK) | level, content };
  }
}
