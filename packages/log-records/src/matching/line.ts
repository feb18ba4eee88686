import { beforeReturns, isDigit } from "../text/characters.ts";
import { type ByteSet, LINE_END, setOf, single } from "./byte-set.ts";
import type { Chain, Move, Trace, TracedPosition } from "./trace.ts";

/** In a needle, and in a word that is looked for behind a position. */
export const ANY_DIGIT = "\u0100";

const DIGIT = setOf("0-9");

/** Bytes, one character for each, that end in a line feed. Later lines may be added. */
export class LineText {
  /** How much of the text was there at first. */
  readonly ownLength: number;
  /** The ends that are known, so that a template need not find one twice. */
  ends: LinePosition[] | undefined;

  constructor(
    public text: string,
    readonly trace?: Trace,
    /** Gives the next line of the input, with its line feed. */
    readonly pull?: () => string | undefined,
  ) {
    this.ownLength = text.length;
  }
}

/** A position, with the view of the line in which it was found. */
export interface LinePosition {
  readonly line: Line;
  readonly at: number;
}

/**
 * The grammar's only way to look at a line, so that every test can be noted. A position may be used
 * only with the `Line` that gave it: as the result of a method, or one byte after a tested one.
 */
export class Line {
  constructor(
    readonly source: LineText,
    readonly chain?: Chain,
  ) {}

  static of(text: string, trace?: Trace, pull?: () => string | undefined): Line {
    const source = new LineText(text, trace, pull);
    return new Line(source, trace?.addChain({ type: "start" }, 0, source));
  }

  /** Not noted. Outside the text it is 0. */
  peek(at: number): number {
    return this.source.text.charCodeAt(at) & 0xff;
  }

  has(at: number, set: ByteSet): boolean {
    const isInside = set.has(this.peek(at));
    this.chain?.pin(at, set, isInside);
    return isInside;
  }

  is(at: number, char: string): boolean {
    const byte = char.charCodeAt(0);
    const isSame = this.peek(at) === byte;
    this.chain?.pin(at, single(byte), isSame);
    return isSame;
  }

  endsAt(at: number): boolean {
    return this.has(at, LINE_END);
  }

  /** Passes the bytes of a set that holds no line end. */
  skip(start: number, set: ByteSet): number {
    const { text } = this.source;
    let end = start;
    while (end < text.length && set.has(text.charCodeAt(end) & 0xff)) end++;
    this.chain?.addRun({ start, end, set });
    return end;
  }

  /** The very bytes, so each other value needs a template of its own. */
  read(start: number, end: number): string {
    for (let at = start; this.chain && at < end; at++)
      this.chain.pin(at, single(this.peek(at)), true);
    return this.source.text.slice(start, end);
  }

  /** Whether one of the words ends at this position. */
  follows(at: number, words: readonly string[]): boolean {
    const longest = words.reduce((most, { length }) => Math.max(most, length), 0);
    const back = this.moved(at, (from) => ({ type: "offset", from }), at - longest);
    return words.some((word) => {
      for (let distance = 1; distance <= word.length; distance++) {
        const char = word.charAt(word.length - distance);
        if (!(char === ANY_DIGIT ? back.has(at - distance, DIGIT) : back.is(at - distance, char)))
          return false;
      }
      return true;
    });
  }

  /** The next place in the line that has this text of up to 16 bytes. */
  seek(start: number, needle: string): LinePosition | undefined {
    const { text } = this.source;
    const lineFeed = text.indexOf("\n", start);
    const lane = rarestLane(needle);
    let found = text.indexOf(needle.charAt(lane), start + lane);
    while (found >= 0 && found < lineFeed && !fits(text, found - lane, needle))
      found = text.indexOf(needle.charAt(lane), found + 1);
    const isFound = found >= 0 && found < lineFeed;
    const at = isFound ? found - lane : beforeReturns(text, start, lineFeed);
    const mark = { line: this.moved(start, (from) => ({ type: "seek", from, needle }), at), at };
    if (!mark.line.endsAt(at)) return mark;
    if (this.chain) this.source.ends = [...(this.source.ends ?? []), mark];
    return undefined;
  }

  /** The end of the line that `start` is in. */
  end(start: number): LinePosition {
    const { text, ends } = this.source;
    const at = beforeReturns(text, start, text.indexOf("\n", start));
    if (!this.chain) return { line: this, at };
    const known = ends?.find((end) => end.at === at);
    if (known) return known;
    const line = this.moved(start, (from) => ({ type: "seek", from, needle: "\n" }), at);
    this.source.ends = [...(ends ?? []), { line, at }];
    return { line, at };
  }

  /** Where the line after the line end at `end` starts, or -1. */
  nextLine(end: number): number {
    const { source } = this;
    const lineFeed = this.is(end, "\r") ? end + 1 : end;
    if (!this.is(lineFeed, "\n")) return -1;
    const start = lineFeed + 1;
    // In the kernel a zero follows a copy, and the next line follows a line of the input.
    if (start < source.ownLength && !this.is(start, "\0")) return start;
    if (start === source.text.length) source.text += source.pull?.() ?? "";
    if (start < source.ownLength || start === source.text.length) {
      this.markUntraceable();
      return -1;
    }
    this.chain?.addLaterLine(start);
    return start;
  }

  /** Leaves lines like this one to the grammar, as far as what is read from here on is wanted. */
  markUntraceable(): void {
    if (this.source.trace) this.source.trace.isUntraceable = true;
  }

  /** Other text that this line stands for, which no template can reach. */
  replaced(bytes: string): Line {
    this.markUntraceable();
    return new Line(new LineText(`${bytes}\n`, this.source.trace, this.source.pull));
  }

  /** A view whose tests start anew at `origin`, which a move from `at` leads to. */
  moved(
    at: number,
    move: (from: TracedPosition) => Move,
    origin: number,
    source = this.source,
  ): Line {
    const { chain } = this;
    if (!chain) return source === this.source ? this : new Line(source);
    return new Line(source, chain.trace.addChain(move({ chain, at }), origin, source));
  }
}

/** The index of the byte to scan for: the first that is no blank and no wildcard. */
export function rarestLane(needle: string): number {
  let lane = 0;
  while (lane + 1 < needle.length && (needle[lane] === " " || needle[lane] === ANY_DIGIT)) lane++;
  return lane;
}

function fits(text: string, start: number, needle: string): boolean {
  for (let lane = 0; lane < needle.length; lane++) {
    const char = text[start + lane];
    if (needle[lane] === ANY_DIGIT ? !isDigit(char) : needle[lane] !== char) return false;
  }
  return true;
}
