import { type BoundedRegex, escapeRegex } from "@pipewright/cli-kit";
import { ESCAPED_TEXT, HOLDS_TEXT, WHOLE } from "../line-code.ts";
import type { LineBatch } from "../records/line-batch.ts";
import type { LogRecord } from "../records/log-record.ts";
import type { KernelColumns } from "../templates/columns.ts";
import { trimLine } from "../text/characters.ts";
import { compileRegex, requiredTexts } from "./regex.ts";
import type { RecordTest } from "./test.ts";
import { MAYBE, NO, type Truth, YES } from "./truth.ts";

export interface GrepOptions {
  readonly fixedStrings: boolean;
  readonly ignoreCase: boolean;
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: a colour starts with one
const MAY_BE_ESCAPED = /[\x1b\\\ufeff]|#0\d\d|":\[\d/;
/** A wrapper may have put a backslash before these. */
const ESCAPED_IN_JSON = /["\\/]/;
/** Without anchors, lookarounds and ways to match a line end, a regex finds nothing new once prefixes are gone. */
const SEES_PREFIXES = /[$^]|\(\?[=!<]|\\[^dwS.()[\]{}*+?|/-]|\[[^\]]*[^\w ]-/;
/** For such a regex, a line that holds a needle is a match. Case is ignored exactly for letters alone. */
const PLAIN_WORDS = /^\w[\w ]{0,15}(?:\|\w[\w ]{0,15})*$/;
const PLAIN_LETTERS = /^[a-z]{1,16}(?:\|[a-z]{1,16})*$/i;

/** Searches the whole of a record, as it stands and without its wrappers. */
export class GrepTest implements RecordTest {
  private readonly regexes: BoundedRegex[];
  /** Any match holds a text that the kernel searches for, which rules out most records. */
  readonly hasNeedles: boolean;
  private readonly isExact: boolean;
  private readonly seesPrefixes: boolean;

  constructor(
    patterns: readonly string[],
    { fixedStrings, ignoreCase }: GrepOptions,
    /** Where the kernel may search. */
    columns: KernelColumns | undefined,
  ) {
    this.regexes = patterns.map((pattern) =>
      compileRegex(fixedStrings ? escapeRegex(pattern) : pattern, ignoreCase ? "im" : "m"),
    );
    const needles = this.regexes.flatMap(({ regex }) =>
      ((!regex.unicode && requiredTexts(regex)) || [""]).map((text) => ({
        text: text
          .split(ESCAPED_IN_JSON)
          .reduce((best, part) => (part.length > best.length ? part : best)),
        ignoresCase: regex.ignoreCase,
      })),
    );
    this.hasNeedles = needles.every(({ text }) => text) && columns?.setNeedles(needles) === true;
    this.seesPrefixes = this.regexes.some(({ regex }) => SEES_PREFIXES.test(regex.source));
    this.isExact = this.regexes.every(({ regex }) =>
      (regex.ignoreCase ? PLAIN_LETTERS : PLAIN_WORDS).test(regex.source),
    );
  }

  screen({ kernel }: LineBatch, index: number): Truth {
    if (!this.hasNeedles) return MAYBE;
    const code = kernel.codes[index] ?? 0;
    if (code & HOLDS_TEXT) return this.isExact ? YES : MAYBE;
    return code & WHOLE && !(code & ESCAPED_TEXT) ? NO : MAYBE;
  }

  matches(record: LogRecord): boolean {
    const { text } = record;
    // Without its carriage returns, so that ^$ and \n mean the same whatever the line ends.
    if (this.isIn(trimLine(text.includes("\r") ? text.replaceAll("\r\n", "\n") : text)))
      return true;
    const isCut = (record.code & (WHOLE | ESCAPED_TEXT)) !== WHOLE;
    const mayDiffer =
      (record.hasPrefix && (this.seesPrefixes || isCut)) ||
      (record.origin.show !== undefined && this.seesPrefixes) ||
      MAY_BE_ESCAPED.test(text);
    return mayDiffer && this.isIn(record.unwrappedText);
  }

  private isIn(text: string): boolean {
    return this.regexes.some((regex) => regex.test(text));
  }
}
