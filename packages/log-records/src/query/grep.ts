import { escapeRegex } from "@pipewright/cli-kit";
import { trimLine } from "../formats/wrappers.ts";
import { DISGUISED, HOLDS_TEXT, OPENS, STREAM_SHIFT } from "../line-code.ts";
import type { LineBatch } from "../records/line-batch.ts";
import type { LogRecord } from "../records/log-record.ts";
import { compileRegex, requiredTexts } from "./regex.ts";
import type { Test } from "./test.ts";
import { MAYBE, NO, type Truth } from "./truth.ts";

export interface GrepOptions {
  readonly fixedStrings: boolean;
  readonly ignoreCase: boolean;
}

/** Only a line that starts like this, or has a colour, can have a wrapper. */
const MAY_BE_WRAPPED = /^(?:\{|\[pod\/|[^ ]+ +\||[^ ]+ std|\ufeff)/;

/** Searches the whole of a record, as it stands and without its wrappers. */
export class GrepTest implements Test {
  private readonly regexes: RegExp[];
  /** Any match holds one of these. A search of a batch for them rules out most of its records. */
  private readonly needles: { text: string; ignoresCase: boolean }[] | undefined;
  private markedBatch: LineBatch | undefined;

  constructor(patterns: readonly string[], { fixedStrings, ignoreCase }: GrepOptions) {
    this.regexes = patterns.map((pattern) =>
      compileRegex(fixedStrings ? escapeRegex(pattern) : pattern, ignoreCase ? "im" : "m"),
    );
    const needles = this.regexes.flatMap((regex) =>
      ((!regex.unicode && requiredTexts(regex)) || [""]).map((text) => ({
        text,
        ignoresCase: regex.ignoreCase,
      })),
    );
    // The scanner does not look for colours past a line's level, and they can split a needle.
    needles.push({ text: "\x1b", ignoresCase: false });
    this.needles = needles.every(({ text }) => text) ? needles : undefined;
  }

  screen(batch: LineBatch, index: number): Truth {
    if (!this.needles) return MAYBE;
    const { scanner, count } = batch;
    if (batch !== this.markedBatch) {
      this.markedBatch = batch;
      for (const { text, ignoresCase } of this.needles) scanner.markText(count, text, ignoresCase);
    }
    const { codes } = scanner;
    let marks = codes[index] ?? 0;
    const stream = marks >> STREAM_SHIFT;
    for (let next = index + 1; next < count; next++) {
      const code = codes[next] ?? 0;
      if (code >> STREAM_SHIFT !== stream) continue;
      if (code & OPENS) return marks & (DISGUISED | HOLDS_TEXT) ? MAYBE : NO;
      marks |= code;
    }
    return MAYBE;
  }

  matches(record: LogRecord): boolean {
    const { text } = record;
    // Without its carriage returns, so that ^$ and \n mean the same whatever the line ends.
    if (this.isIn(trimLine(text.includes("\r") ? text.replaceAll("\r\n", "\n") : text)))
      return true;
    return (MAY_BE_WRAPPED.test(text) || text.includes("\x1b")) && this.isIn(record.unwrappedText);
  }

  private isIn(text: string): boolean {
    return this.regexes.some((regex) => regex.test(text));
  }
}
