import { trimLine } from "../formats/wrappers.ts";
import { DISGUISED, OPENS, STREAM_SHIFT } from "../line-code.ts";
import type { LineBatch } from "../records/line-batch.ts";
import type { LogRecord } from "../records/log-record.ts";
import { compileRegex, escapeRegex, requiredTexts } from "./regex.ts";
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
  /** Finds text that any match must hold. One search of a batch rules out most of its records. */
  private readonly needle: RegExp | undefined;
  private batch: LineBatch | undefined;
  private haystack = "";
  private nextHit = -1;
  private nextEscape = -1;

  constructor(patterns: readonly string[], { fixedStrings, ignoreCase }: GrepOptions) {
    this.regexes = patterns.map((pattern) =>
      compileRegex(fixedStrings ? escapeRegex(pattern) : pattern, ignoreCase ? "im" : "m"),
    );
    const texts = this.regexes.flatMap((regex) => (!regex.unicode && requiredTexts(regex)) || [""]);
    const flags = this.regexes.some((regex) => regex.ignoreCase) ? "gi" : "g";
    this.needle = texts.includes("")
      ? undefined
      : new RegExp(texts.map(escapeRegex).join("|"), flags);
  }

  screen(batch: LineBatch, index: number): Truth {
    if (!this.needle) return MAYBE;
    const { codes, starts, bytes } = batch.scanner;
    const stream = (codes[index] ?? 0) >> STREAM_SHIFT;
    let marks = codes[index] ?? 0;
    let next = index + 1;
    for (; next < batch.count; next++) {
      const code = codes[next] ?? 0;
      if (code >> STREAM_SHIFT !== stream) continue;
      if (code & OPENS) break;
      marks |= code;
    }
    if (next === batch.count || marks & DISGUISED) return MAYBE;

    const base = starts[0] ?? 0;
    if (batch !== this.batch) {
      this.batch = batch;
      this.haystack = bytes.toString("latin1", base, starts[batch.count]);
      this.nextHit = this.nextEscape = -1;
    }
    const start = (starts[index] ?? 0) - base;
    const end = (starts[next] ?? 0) - base;
    // The scanner does not look for colours past a line's level, and they can split the needle.
    if (this.nextEscape < start)
      this.nextEscape = (this.haystack.indexOf("\x1b", start) + 1 || Infinity) - 1;
    if (this.nextHit < start) {
      this.needle.lastIndex = start;
      this.nextHit = this.needle.exec(this.haystack)?.index ?? this.haystack.length;
    }
    return Math.min(this.nextHit, this.nextEscape) < end ? MAYBE : NO;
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
