// Patterns are written like regexes, but look at a line only through `Line`, so they can be traced.
// They differ from regexes in these ways:
//
//   [a-z]+ and (?:…)*   never give back what they took. Alternatives and (?:…)? are tried in turn.
//   (?<=a|b)            takes plain words only.
//   (?>text)            goes on to the next place that has the text.
//   \k<name>            calls a reader, such as that of times.
//   \n                  passes a line end, and $ only looks at one.
//   .*                  is the rest of the line. Nothing that needs a byte may follow it.

import { type ByteSet, setOf, single } from "./byte-set.ts";
import type { Line, Mark } from "./line.ts";
import { Value } from "./value.ts";

/** Returns where what it read ends, or -1. */
export type Reader = (line: Line, at: number) => number;

/** The position after `.*`. The line's end is found only if somebody asks for it. */
export const REST = 2 ** 30 - 1;

export class Capture {
  endLine: Line;
  end = -1;

  constructor(
    readonly name: string,
    readonly line: Line,
    readonly start: number,
  ) {
    this.endLine = line;
  }

  value(flags?: number): Value {
    const last = this.end === REST ? undefined : { line: this.endLine, at: this.end };
    return new Value(this.line, this.start, last, flags);
  }

  /** The very bytes, for a capture that has no seek in it. */
  read(): string {
    return this.line.read(this.start, this.end);
  }
}

export class Match implements Mark {
  readonly captures: Capture[] = [];
  /** Where it ends. */
  at = -1;
  /** How many later lines of the input it took in. */
  laterLines = 0;

  constructor(public line: Line) {}

  get(name: string): Capture | undefined {
    for (const capture of this.captures) if (capture.name === name) return capture;
    return undefined;
  }
}

/** Returns where the whole pattern ends, or -1 with the match as it was. */
type Step = (match: Match, at: number) => number;

const DONE: Step = (_, at) => at;
const QUANTIFIER = /[?*+]|\{(\d+)(?:,(\d+))?\}/y;
const GROUP_START = /\((?:\?(?:[:=!>]|<=|<([^>]+)>))?/y;
const BOUNDS: Record<string, [number, number]> = {
  "?": [0, 1],
  "*": [0, Infinity],
  "+": [1, Infinity],
};

export class Pattern {
  private readonly first: Step;

  constructor(
    private readonly source: string,
    private readonly readers: Readonly<Record<string, Reader>> = {},
  ) {
    this.first = this.later(() => this.compileAlternatives(0, source.length, DONE));
  }

  match(line: Line, start: number): Match | undefined {
    const match = new Match(line);
    match.at = this.first(match, start);
    return match.at < 0 ? undefined : match;
  }

  /** Where a pattern with no seek in it ends, or -1. */
  end(line: Line, start: number): number {
    return this.first(new Match(line), start);
  }

  isAt(line: Line, start: number): boolean {
    return this.end(line, start) >= 0;
  }

  /** Each part is compiled when a line first gets that far, so start-up pays for little. */
  private later(compile: () => Step): Step {
    let step: Step | undefined;
    return (match, at) => {
      step ??= compile();
      return step(match, at);
    };
  }

  /** Where the class, group or character that starts at `from` ends. */
  private pass(from: number): number {
    const { source } = this;
    const closer = source[from] === "[" ? "]" : source[from] === "(" ? ")" : undefined;
    if (!closer) return from + (source[from] === "\\" ? 2 : 1);
    let index = from + 1;
    while (source[index] !== closer && index < source.length)
      index = closer === "]" && source[index] !== "\\" ? index + 1 : this.pass(index);
    return index + 1;
  }

  private split(from: number, to: number): [from: number, to: number][] {
    const parts: [number, number][] = [];
    let start = from;
    for (let index = from; index < to; index = this.pass(index)) {
      if (this.source[index] !== "|") continue;
      parts.push([start, index]);
      start = index + 1;
    }
    return [...parts, [start, to]];
  }

  private compileAlternatives(from: number, to: number, next: Step): Step {
    const steps = this.split(from, to).map(([start, end]) => this.sequence(start, end, next));
    return steps.reduceRight(either);
  }

  private sequence(from: number, to: number, next: Step): Step {
    return from >= to ? next : this.later(() => this.compileFirst(from, to, next));
  }

  private compileFirst(from: number, to: number, next: Step): Step {
    const { source } = this;
    const after = this.pass(from);
    const atom = source.slice(from, after);
    if (source.startsWith(".*", from)) return (match) => next(match, REST);
    if (atom === "\\k") {
      const close = source.indexOf(">", from);
      return readerStep(
        this.readers[source.slice(after + 1, close)] as Reader,
        this.sequence(close + 1, to, next),
      );
    }

    QUANTIFIER.lastIndex = after;
    const [sign = "", least = "1", most = least] = QUANTIFIER.exec(source) ?? [];
    const [min, max] = BOUNDS[sign] ?? [Number(least), Number(most)];
    const rest = this.sequence(after + sign.length, to, next);
    if (atom === "$")
      return (match, at) => (at === REST || match.line.endsAt(at) ? rest(match, at) : -1);
    if (atom === "\\n") return newlineStep(rest);
    if (atom[0] !== "(") return setStep(setOfAtom(atom), min, max, rest);
    if (max > 1) return repeatStep(this.compileGroup(from, after, DONE), rest);
    const group = this.compileGroup(from, after, rest);
    return min === 0 ? either(rest, group) : group;
  }

  private compileGroup(from: number, after: number, next: Step): Step {
    GROUP_START.lastIndex = from;
    const [opening = "", name] = GROUP_START.exec(this.source) ?? [];
    const [start, end] = [from + opening.length, after - 1];
    if (name)
      return captureStep(name, (close) => this.compileAlternatives(start, end, close), next);
    if (opening === "(?:") return this.compileAlternatives(start, end, next);
    if (opening === "(?=" || opening === "(?!")
      return lookaheadStep(this.compileAlternatives(start, end, DONE), opening === "(?=", next);
    const words = this.split(start, end).map((part) =>
      this.source.slice(...part).replace(/\\(.)/g, "$1"),
    );
    if (opening === "(?>") return seekStep(words[0] ?? "", next);
    return (match, at) => (match.line.follows(at, words) ? next(match, at) : -1);
  }
}

function setOfAtom(atom: string): ByteSet {
  if (atom[0] === "[") return setOf(atom.slice(1, -1));
  return atom.length === 1 ? single(atom.charCodeAt(0)) : setOf(atom);
}

function either(second: Step, first: Step): Step {
  return (match, at) => {
    const end = first(match, at);
    return end < 0 ? second(match, at) : end;
  };
}

function setStep(set: ByteSet, min: number, max: number, next: Step): Step {
  return (match, start) => {
    if (start === REST) return min > 0 ? -1 : next(match, start);
    const { line } = match;
    let at = start;
    for (; at - start < min; at++) if (!line.has(at, set)) return -1;
    if (max === Infinity) return next(match, line.skip(at, set));
    while (at - start < max && line.has(at, set)) at++;
    return next(match, at);
  };
}

function readerStep(read: Reader, next: Step): Step {
  return (match, at) => {
    const end = read(match.line, at);
    return end < 0 ? -1 : next(match, end);
  };
}

function captureStep(name: string, compile: (close: Step) => Step, next: Step): Step {
  const inside = compile((match, at) => {
    const capture = match.captures.findLast((open) => open.name === name) as Capture;
    capture.endLine = match.line;
    capture.end = at;
    return next(match, at);
  });
  return (match, at) => {
    match.captures.push(new Capture(name, match.line, at));
    const count = match.captures.length - 1;
    const end = inside(match, at);
    if (end < 0) match.captures.length = count;
    return end;
  };
}

/** Runs `step`, and takes back what it did to the match if it fails. */
function undoing(step: Step): Step {
  return (match, at) => {
    const { line, laterLines } = match;
    const count = match.captures.length;
    const end = step(match, at);
    if (end >= 0) return end;
    match.line = line;
    match.laterLines = laterLines;
    if (match.captures.length > count) match.captures.length = count;
    return -1;
  };
}

function repeatStep(once: Step, next: Step): Step {
  return undoing((match, start) => {
    let at = start;
    for (let end = once(match, at); end > at && end !== REST; end = once(match, at)) at = end;
    return next(match, at);
  });
}

function lookaheadStep(look: Step, isWanted: boolean, next: Step): Step {
  return undoing((match, at) => {
    const { line, laterLines } = match;
    if (look(match, at) >= 0 !== isWanted) return -1;
    match.line = line;
    match.laterLines = laterLines;
    return next(match, at);
  });
}

function seekStep(needle: string, next: Step): Step {
  return undoing((match, at) => {
    const found = match.line.seek(at, needle);
    if (!found) return -1;
    match.line = found.line;
    return next(match, found.at);
  });
}

function newlineStep(next: Step): Step {
  return undoing((match, at) => {
    const start = match.line.nextLine(at);
    if (start >= match.line.source.ownLength) match.laterLines++;
    return start < 0 ? -1 : next(match, start);
  });
}
