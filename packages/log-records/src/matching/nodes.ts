// A compiled pattern is a chain of nodes. All have one shape, so that one small loop runs them quickly.

import { ANY_BYTE, type ByteSet } from "./byte-set.ts";
import type { Line } from "./line.ts";
import { Capture, type Match, REST } from "./match.ts";

/** Returns where what it read ends, or -1. */
export type FieldReader = (line: Line, at: number) => number;

export type Operation =
  /** `fill` has yet to make it one of the others. */
  | "pending"
  /** From `min` to `max` bytes of `set`. */
  | "set"
  /** The chain `inner` to the pattern's end, or else `next`. */
  | "either"
  | "repeat"
  | "ahead"
  | "not ahead"
  | "behind"
  | "open"
  | "close"
  | "read"
  | "seek"
  | "rest"
  | "end"
  | "newline";

const NO_WORDS: readonly string[] = [];

export class PatternNode {
  operation: Operation = "pending";
  inner: PatternNode = this;
  set: ByteSet = ANY_BYTE;
  min = 0;
  max = 0;
  /** The name of a capture, the needle of a seek, or what may stand behind. */
  words = NO_WORDS;
  read: FieldReader | undefined = undefined;

  constructor(
    public next: PatternNode | undefined,
    readonly fill?: (node: PatternNode) => void,
  ) {}

  as(operation: Operation, words = NO_WORDS): this {
    this.operation = operation;
    this.words = words;
    return this;
  }
}

/** Returns where the chain ends, or -1. After a failure the match may hold anything. */
export function run(first: PatternNode, match: Match, start: number): number {
  let at = start;
  for (let node: PatternNode | undefined = first; node !== undefined && at >= 0; node = node.next) {
    while (node.operation === "pending") node.fill?.(node);
    const { operation } = node;
    if (operation === "set") {
      at = passSet(node, match.line, at);
    } else if (operation === "either") {
      const end = attempt(node.inner, match, at);
      if (end >= 0) return end;
    } else if (operation === "open") {
      match.captures.push(new Capture(node.words[0] as string, match.line, at));
    } else if (operation === "read") {
      at = (node.read as FieldReader)(match.line, at);
    } else {
      at = runRare(node, match, at);
    }
  }
  return at;
}

function passSet({ set, min, max }: PatternNode, line: Line, start: number): number {
  if (start === REST) return min > 0 ? -1 : start;
  let at = start;
  for (; at - start < min; at++) if (!line.has(at, set)) return -1;
  if (max < 0) return line.skip(at, set);
  while (at - start < max && line.has(at, set)) at++;
  return at;
}

/** Takes back what the chain did to the match if it fails. */
function attempt(first: PatternNode, match: Match, at: number): number {
  const { line, laterLines, captures } = match;
  const count = captures.length;
  const end = run(first, match, at);
  if (end >= 0) return end;
  match.line = line;
  match.laterLines = laterLines;
  while (captures.length > count) captures.pop();
  return -1;
}

function runRare({ operation, inner, words }: PatternNode, match: Match, at: number): number {
  const { line, laterLines, captures } = match;
  switch (operation) {
    case "close": {
      let index = captures.length - 1;
      while (captures[index]?.name !== words[0]) index--;
      const capture = captures[index] as Capture;
      capture.endLine = line;
      capture.end = at;
      return at;
    }
    case "ahead":
    case "not ahead": {
      const isThere = attempt(inner, match, at) >= 0;
      match.line = line;
      match.laterLines = laterLines;
      return isThere === (operation === "ahead") ? at : -1;
    }
    case "repeat": {
      let last = at;
      for (let end = attempt(inner, match, last); end > last && end !== REST; ) {
        last = end;
        end = attempt(inner, match, last);
      }
      return last;
    }
    case "behind":
      return line.follows(at, words) ? at : -1;
    case "seek": {
      const found = line.seek(at, words[0] ?? "");
      match.line = found?.line ?? line;
      return found?.at ?? -1;
    }
    case "rest":
      return REST;
    case "end":
      return at === REST || line.endsAt(at) ? at : -1;
    default: {
      const start = line.nextLine(at);
      if (start >= line.source.ownLength) match.laterLines++;
      return start;
    }
  }
}
