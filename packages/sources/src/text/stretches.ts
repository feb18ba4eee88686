// A log's writers need not agree. PowerShell's >> adds UTF-16 to a file of UTF-8, cmd's does the
// reverse, and a writer that goes on after copytruncate leaves a hole of NULs. All of these show as
// NULs, so bytes that have none are passed on at once.

import { type Encoding, isWide, type WideName } from "./encoding.ts";

/** Narrow text is UTF-8, or the encoding that the user named. A break is a hole's start that ends a line. */
export type TextForm = WideName | "narrow" | "hole" | "break";

/** The bytes `[start, end)`. Wide text comes a line at a time. */
export interface Stretch {
  readonly form: TextForm;
  readonly start: number;
  readonly end: number;
}

/** An unfinished line waits for its end, which helps to tell its form, until it is this long. */
const LONGEST_HELD_NARROW = 1024;
const LONGEST_HELD_WIDE = 64 * 1024;
const SAMPLE_BYTES = 256;
/** Fewer NULs inside a line are part of it. */
const SHORTEST_BREAK = 32;

/* biome-ignore-start lint/suspicious/noControlCharactersInRegex: UTF-16 is known by its NULs */
const WIDE_STARTS: readonly (readonly [RegExp, WideName])[] = [
  [/^(?:\xff\xfe|(?:[^\0]\0){3}|\r\0\n\0)/, "utf-16le"],
  [/^(?:\xfe\xff|(?:\0[^\0]){3}|\0\r\0\n)/, "utf-16be"],
];
const WIDE_END = /(?:(?:[ -~]\0){2}.*|\r\0)$/s;
/* biome-ignore-end lint/suspicious/noControlCharactersInRegex: see above */
/** Chinese in UTF-16 can be all printable bytes too, but hardly ever like this. */
const LOOKS_NARROW = /[ -~]{12}|[!-~]{3} |\r\n/;
const ZEROS = Buffer.alloc(4096);

/** Cuts the bytes of a log into stretches of one form. */
export class StretchCutter {
  private readonly lineEnd: number;
  /** Undefined while the text is narrow. */
  private wide: WideName | undefined;
  /** The start of a long line has been passed on. */
  private isInLine = false;

  constructor({ name, endsInCr }: Encoding) {
    this.lineEnd = endsInCr ? 0x0d : 0x0a;
    this.wide = isWide(name) ? name : undefined;
  }

  /** Unless `isEnd`, it may stop short. The next call must then start with the bytes that are left. */
  *cut(bytes: Buffer, isEnd: boolean): Generator<Stretch> {
    for (let start = 0; start < bytes.length; ) {
      const stretch = this.next(bytes, start, isEnd);
      if (!stretch) return;
      yield stretch;
      start = stretch.end;
    }
  }

  private next(bytes: Buffer, start: number, isEnd: boolean): Stretch | undefined {
    // In pairs, since a character of UTF-16 may start with one NUL.
    const zeros = this.isInLine ? 0 : countZeros(bytes, start) & ~1;
    if (zeros > 0) return { form: "hole", start, end: start + zeros };
    return this.wide
      ? this.afterWide(bytes, start, isEnd, this.wide)
      : this.afterNarrow(bytes, start, isEnd);
  }

  private afterNarrow(bytes: Buffer, start: number, isEnd: boolean): Stretch | undefined {
    const nul = this.isInLine ? start : bytes.indexOf(0, start);
    const lastEnd = this.isInLine ? 0 : bytes.lastIndexOf(this.lineEnd, nul) + 1;
    if (lastEnd > start) return { form: "narrow", start, end: lastEnd };

    const end = nul < 0 ? 0 : bytes.indexOf(this.lineEnd, nul) + 1;
    const canWait = !isEnd && !this.isInLine && bytes.length - start <= LONGEST_HELD_NARROW;
    if (canWait && !end) return undefined;
    if (nul >= 0 && countZeros(bytes, nul) >= SHORTEST_BREAK) {
      this.isInLine = nul > start;
      return nul > start
        ? { form: "narrow", start, end: nul }
        : { form: "break", start, end: start + 2 };
    }
    if (nul >= 0 && !this.isInLine) {
      const head = bytes.toString("latin1", start, start + 8);
      const mayEndWide =
        end > start &&
        (end - start) % 2 === 1 &&
        WIDE_END.test(sampleBefore(bytes, start, end - 1));
      if (mayEndWide && end === bytes.length && canWait) return undefined;
      this.wide =
        WIDE_STARTS.find(([pattern]) => pattern.test(head))?.[1] ??
        (mayEndWide && bytes[end] === 0 ? "utf-16le" : undefined);
      if (this.wide) return this.afterWide(bytes, start, isEnd, this.wide);
      if (nul === start) return { form: "hole", start, end: start + 1 };
    }
    this.isInLine = !end;
    return { form: "narrow", start, end: end || bytes.length };
  }

  private afterWide(
    bytes: Buffer,
    start: number,
    isEnd: boolean,
    form: WideName,
  ): Stretch | undefined {
    const lineEnd = this.findWideEnd(bytes, start, form);
    const narrowEnd = this.isInLine ? 0 : this.findNarrowEnd(bytes, start, lineEnd, isEnd);
    if (narrowEnd) {
      this.wide = undefined;
      return { form: "narrow", start, end: narrowEnd };
    }
    const length = bytes.length - start;
    if (lineEnd < 0 && !isEnd && length <= LONGEST_HELD_WIDE) return undefined;
    this.isInLine = lineEnd < 0;
    if (lineEnd < 0) return { form, start, end: bytes.length - (isEnd ? 0 : length % 2) };
    // A line with a byte too many has lost the start of a character.
    return { form, start: start + ((lineEnd - start) % 2), end: lineEnd + 2 };
  }

  /** Where the two bytes of the next line end start, or -1. */
  private findWideEnd(bytes: Buffer, start: number, form: WideName): number {
    const side = form === "utf-16le" ? 1 : -1;
    let found = bytes.indexOf(this.lineEnd, side > 0 ? start : start + 1);
    while (found >= 0 && bytes[found + side] !== 0) found = bytes.indexOf(this.lineEnd, found + 1);
    return side > 0 || found < 0 ? found : found - 1;
  }

  /**
   * Where the narrow lines at `start` end, or 0. A byte 0A before any NUL may also be half of a
   * character, as in 上 (4E0A). Then an even count of bytes lies before the wide line's end.
   */
  private findNarrowEnd(bytes: Buffer, start: number, wideEnd: number, isEnd: boolean): number {
    const nul = bytes.indexOf(0, start);
    const limit = Math.min(nul < 0 ? bytes.length : nul, wideEnd < 0 ? Infinity : wideEnd);
    // Most lines start with ASCII, which leaves no room for another line.
    const end = limit > start ? start + lastIndexIn(bytes, start, limit, this.lineEnd) + 1 : start;
    if (end === start) return 0;
    if (wideEnd >= 0 && (wideEnd - start) % 2 === 1) return end;
    const [isEven, isText] = [(end - start) % 2 === 0, endsInNarrowLine(bytes, start, end)];
    // In UTF-16LE, that would be an Indic letter straight after a Chinese one.
    const isShortText =
      this.wide === "utf-16le" && /[ -~]{3}/.test(sampleBefore(bytes, start, end));
    if (isEven && (isText || isShortText)) return end;
    const isLast = end === bytes.length || bytes.length - start > LONGEST_HELD_WIDE;
    return wideEnd < 0 && isLast && (isText || (isEnd && !isEven)) ? end : 0;
  }
}

/** For bytes among UTF-16 that end in 0A. */
export function endsInNarrowLine(bytes: Buffer, start: number, end: number): boolean {
  const sample = sampleBefore(bytes, start, end);
  return LOOKS_NARROW.test(sample.slice(sample.lastIndexOf("\0") + 1));
}

/** Counted from `start`, or -1. */
function lastIndexIn(bytes: Buffer, start: number, end: number, byte: number): number {
  let index = end - 1;
  while (index >= start && bytes[index] !== byte) index--;
  return index - start;
}

function sampleBefore(bytes: Buffer, start: number, end: number): string {
  return bytes.toString("latin1", Math.max(start, end - SAMPLE_BYTES), end);
}

function countZeros(bytes: Buffer, start: number): number {
  let end = start;
  while (bytes[end] === 0 && ZEROS.equals(bytes.subarray(end, end + ZEROS.length)))
    end += ZEROS.length;
  while (bytes[end] === 0) end++;
  return end - start;
}
