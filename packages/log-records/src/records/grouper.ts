import type { LineParser } from "../formats/line-parser.ts";
import type { ParsedLine } from "../formats/parsed-line.ts";
import { joinPartials, type Unwrapped } from "../formats/wrappers.ts";
import {
  FORMAT_MASK,
  FORMAT_SHIFT,
  KIND_BLANK,
  KIND_CRASH,
  KIND_DETAIL,
  KIND_HEADERLESS,
  KIND_INDENTED,
  KIND_MASK,
  KIND_TEXT,
  KIND_UNSURE,
  LEVEL_ERROR,
  LEVEL_MASK,
  OPENS,
  STREAM_LIMIT,
  STREAM_MAIN,
  STREAM_SHIFT,
  STREAM_SKIPPED,
} from "../line-code.ts";
import type { Scanner } from "../scanner/scanner.ts";

// What stands above the next line of a stream.
const NOTHING = 0;
const TEXT = 1;
const TEXT_ERROR = 2;
/** A record that only indented lines continue. */
const CLOSED = 3;
/** Added to any of them when the line above was cut short by the container runtime. */
const PARTIAL = 4;
const STATE_MASK = 7;

const KIND_AND_LEVEL = KIND_MASK | LEVEL_MASK;
const STREAM_BITS = -1 << STREAM_SHIFT;
const NEWLINE = 0x0a;

function continues(above: number, kind: number): boolean {
  if (above & PARTIAL || kind === KIND_BLANK) return true;
  if (kind === KIND_INDENTED) return above !== NOTHING;
  if (kind === KIND_CRASH) return above === TEXT_ERROR;
  return (
    (kind === KIND_HEADERLESS || kind === KIND_DETAIL) && (above === TEXT || above === TEXT_ERROR)
  );
}

/** For each state, kind and level: the next state, with OPENS if the line opens a record. */
const STEPS = Uint16Array.from({ length: 8 * 64 }, (_, index) => {
  const [above, kind] = [index >> 6, index & KIND_MASK];
  if (continues(above, kind)) return above & ~PARTIAL;
  if (kind !== KIND_TEXT && kind !== KIND_CRASH && kind !== KIND_DETAIL) return OPENS | CLOSED;
  return OPENS | ((index & LEVEL_MASK) >= LEVEL_ERROR ? TEXT_ERROR : TEXT);
});

export interface GrouperOptions {
  readonly parser: LineParser;
  readonly maxLine: number;
  onLongLine(index: number): void;
  onTooManyStreams(): void;
}

/** Finishes the scanner's codes: asks the parser where it was unsure, and marks where records open. */
export class Grouper {
  parsed = new Map<number, ParsedLine>();
  private readonly above = new Uint8Array(STREAM_LIMIT);
  /** A bit for each format in which the scanner's answer stands. */
  private readonly trusted: number;
  private lastStream = STREAM_MAIN;

  constructor(
    private readonly scanner: Scanner,
    private readonly options: GrouperOptions,
  ) {
    const formats = options.parser.scannedFormats;
    this.trusted = formats.reduce((bits, format) => bits | (1 << (format >> FORMAT_SHIFT)), 0);
  }

  /**
   * Returns how many of the `count` lines are done. Unless `isFinal`, it stops before a partial
   * line whose last piece is not yet among the whole lines up to `end`.
   */
  group(count: number, end: number, isFinal: boolean): number {
    const { above, trusted } = this;
    const { codes, starts } = this.scanner;
    const longest = this.options.maxLine + 1;
    const mayBeLong = (starts[count] ?? 0) - (starts[0] ?? 0) > longest;
    if (this.parsed.size > 0) this.parsed = new Map();

    let lastStream = this.lastStream;
    let index = 0;
    for (; index < count; index++) {
      let code = codes[index] ?? 0;
      let partial = 0;
      if (mayBeLong && (starts[index + 1] ?? 0) - (starts[index] ?? 0) > longest) {
        this.options.onLongLine(index);
        codes[index] = KIND_BLANK | (STREAM_SKIPPED << STREAM_SHIFT);
        continue;
      }
      if (code === KIND_UNSURE || !((trusted >> ((code & FORMAT_MASK) >> FORMAT_SHIFT)) & 1)) {
        const line = this.unwrapAt(starts[index] ?? 0, starts[index + 1] ?? 0);
        code = this.parse(line, index, end, isFinal);
        if (code === KIND_UNSURE) break;
        partial = line.isPartial ? PARTIAL : 0;
      }
      // A blank line with no prefix travels with the line above, whatever that line's stream.
      if ((code & (STREAM_BITS | KIND_MASK)) === KIND_BLANK) code |= lastStream << STREAM_SHIFT;

      lastStream = code >> STREAM_SHIFT;
      const step = STEPS[((above[lastStream] ?? 0) << 6) | (code & KIND_AND_LEVEL)] ?? 0;
      above[lastStream] = (step & STATE_MASK) | partial;
      codes[index] = code | (step & OPENS);
    }
    this.lastStream = lastStream;
    return index;
  }

  private parse(line: Unwrapped, index: number, end: number, isFinal: boolean): number {
    let stream = this.scanner.streamOf(line.stream);
    if (stream === undefined) this.options.onTooManyStreams();
    stream ??= STREAM_MAIN;

    let whole = line;
    if (line.isPartial && !((this.above[stream] ?? 0) & PARTIAL)) {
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
