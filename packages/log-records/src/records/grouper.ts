import type { LineParser } from "../formats/line-parser.ts";
import type { ParsedLine } from "../formats/parsed-line.ts";
import { joinPartials, type Unwrapped } from "../formats/wrappers.ts";
import {
  FORMAT_SHIFT,
  KIND_BLANK,
  KIND_UNSURE,
  STREAM_MAIN,
  STREAM_SHIFT,
  STREAM_SKIPPED,
} from "../line-code.ts";
import { ABOVE_AT, STEP_PARTIAL } from "../scanner/layout.ts";
import type { Scanner } from "../scanner/scanner.ts";

const NEWLINE = 0x0a;
const EVERY_FORMAT = -1;
const PARSED_LINES_WORTH_A_SCAN = 256;

export interface GrouperOptions {
  readonly parser: LineParser;
  readonly maxLine: number;
  onLongLine(index: number): void;
  onTooManyStreams(): void;
}

/** Finishes the scanner's codes: asks the parser where it was unsure, and marks where records open. */
export class Grouper {
  parsed = new Map<number, ParsedLine>();
  /** A bit for each format in which the scanner's answer stands. */
  private readonly trusted: number;

  constructor(
    private readonly scanner: Scanner,
    private readonly options: GrouperOptions,
  ) {
    scanner.startInput();
    const formats = options.parser.scannedFormats;
    this.trusted = formats.reduce((bits, format) => bits | (1 << (format >> FORMAT_SHIFT)), 0);
  }

  /**
   * Returns how many of the `count` lines are done. Unless `isFinal`, it stops before a partial
   * line whose last piece is not yet among the whole lines up to `end`. It also stops where
   * scanning the rest again would be quicker than parsing it.
   */
  group(count: number, end: number, isFinal: boolean): number {
    const { scanner } = this;
    const { codes, starts, bytes } = scanner;
    if (this.parsed.size > 0) this.parsed = new Map();
    const longLines = this.findLongLines(count);

    let index = scanner.group(0, count, this.trusted);
    for (; index < count; index = scanner.group(index + 1, count, this.trusted)) {
      if (longLines?.has(index)) {
        this.options.onLongLine(index);
        codes[index] = KIND_BLANK | (STREAM_SKIPPED << STREAM_SHIFT);
        continue;
      }
      const line = this.unwrapAt(starts[index] ?? 0, starts[index + 1] ?? 0);
      const code = this.parse(line, index, end, isFinal);
      if (code === KIND_UNSURE) break;
      codes[index] = code;
      scanner.group(index, index + 1, EVERY_FORMAT);
      const state = ABOVE_AT + (code >> STREAM_SHIFT);
      if (line.isPartial) bytes[state] = (bytes[state] ?? 0) | STEP_PARTIAL;
      if (scanner.isOutdated && this.parsed.size >= PARSED_LINES_WORTH_A_SCAN) return index + 1;
    }
    return index;
  }

  /** They are marked unsure, so that grouping stops at each. */
  private findLongLines(count: number): Set<number> | undefined {
    const { codes, starts } = this.scanner;
    const isLong = (from: number, to: number): boolean =>
      (starts[to] ?? 0) - (starts[from] ?? 0) > this.options.maxLine + 1;
    if (!isLong(0, count)) return undefined;
    const longLines = new Set<number>();
    for (let index = 0; index < count; index++) {
      if (!isLong(index, index + 1)) continue;
      longLines.add(index);
      codes[index] = KIND_UNSURE;
    }
    return longLines;
  }

  private parse(line: Unwrapped, index: number, end: number, isFinal: boolean): number {
    let stream = this.scanner.streamOf(line.stream);
    if (stream === undefined) this.options.onTooManyStreams();
    stream ??= STREAM_MAIN;

    let whole = line;
    if (line.isPartial && !((this.scanner.bytes[ABOVE_AT + stream] ?? 0) & STEP_PARTIAL)) {
      whole = this.joinFrom(line, this.scanner.starts[index + 1] ?? 0, end);
      if (whole.isPartial && !isFinal) return KIND_UNSURE;
    }
    const parsed = this.options.parser.parse(whole);
    this.parsed.set(index, parsed);
    return parsed.code | (stream << STREAM_SHIFT);
  }

  private joinFrom(first: Unwrapped, start: number, end: number): Unwrapped {
    const pieces = [first];
    for (let position = start; position < end && pieces.at(-1)?.isPartial; ) {
      const next = this.scanner.bytes.indexOf(NEWLINE, position) + 1;
      const piece = this.unwrapAt(position, next);
      if (piece.stream === first.stream) pieces.push(piece);
      position = next;
    }
    return joinPartials(pieces)[0] ?? first;
  }

  private unwrapAt(start: number, end: number): Unwrapped {
    return this.options.parser.unwrap(this.scanner.bytes.toString("utf8", start, end));
  }
}
