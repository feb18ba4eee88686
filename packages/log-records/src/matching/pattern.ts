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
import type { Line } from "./line.ts";
import { Match } from "./match.ts";
import { type FieldReader, PatternNode, run } from "./nodes.ts";

const QUANTIFIER = /[?*+]|\{(\d+)(?:,(\d+))?\}/y;
const GROUP_START = /\((?:\?(?:[:=!>]|<=|<([^>]+)>))?/y;
const CLASS = /\[(?:\\.|[^\]\\])*\]/sy;
const WITHOUT_GROUPS = new RegExp(`(?:[^\\\\[()|]+|\\\\.|${CLASS.source})*`, "sy");
/** The least and the most, which is -1 for any number. */
const BOUNDS: Record<string, [number, number]> = { "?": [0, 1], "*": [0, -1], "+": [1, -1] };

type Next = PatternNode | undefined;

export class BytePattern {
  private readonly first: PatternNode;

  constructor(
    private readonly source: string,
    private readonly readers: Readonly<Record<string, FieldReader>> = {},
  ) {
    this.first = this.alternatives(0, source.length, undefined);
  }

  match(line: Line, start: number): Match | undefined {
    const match = new Match(line);
    match.at = run(this.first, match, start);
    return match.at < 0 ? undefined : match;
  }

  /** Where a pattern with no seek in it ends, or -1. */
  end(line: Line, start: number): number {
    return run(this.first, new Match(line), start);
  }

  isAt(line: Line, start: number): boolean {
    return this.end(line, start) >= 0;
  }

  /** Where the class, group or character that starts at `from` ends. */
  private pass(from: number): number {
    const { source } = this;
    if (source[from] === "(") return this.findEnd(from + 1, false) + 1;
    CLASS.lastIndex = from;
    return CLASS.test(source) ? CLASS.lastIndex : from + (source[from] === "\\" ? 2 : 1);
  }

  /** Where the group closes that `from` is in, or with `stopsAtBar` where its branch ends. */
  private findEnd(from: number, stopsAtBar: boolean): number {
    const { source } = this;
    for (let index = from, depth = 0; ; index++) {
      WITHOUT_GROUPS.lastIndex = index;
      WITHOUT_GROUPS.test(source);
      index = WITHOUT_GROUPS.lastIndex;
      const sign = source[index];
      if (sign === "(") depth++;
      else if (sign === "|" ? stopsAtBar && depth === 0 : depth-- === 0) return index;
    }
  }

  /** Each node is compiled when a line first gets that far, so start-up pays for little. */
  private alternatives(from: number, to: number, next: Next): PatternNode {
    return new PatternNode(next, (node) => {
      const end = this.findEnd(from, true);
      if (end < to) {
        node.as("either").inner = new PatternNode(next, (first) =>
          this.fillFirst(first, from, end, next),
        );
        node.next = this.alternatives(end + 1, to, next);
      } else {
        this.fillFirst(node, from, to, next);
      }
    });
  }

  private sequence(from: number, to: number, next: Next): Next {
    return from >= to
      ? next
      : new PatternNode(next, (node) => this.fillFirst(node, from, to, next));
  }

  private fillFirst(node: PatternNode, from: number, to: number, next: Next): void {
    const { source } = this;
    const after = this.pass(from);
    const atom = source.slice(from, after);
    if (from >= to) {
      // A set of no bytes, which always fits.
      node.as("set");
    } else if (source.startsWith(".*", from)) {
      node.as("rest").next = next;
    } else if (atom === "\\k") {
      const close = source.indexOf(">", from);
      node.as("read").read = this.readers[source.slice(after + 1, close)];
      node.next = this.sequence(close + 1, to, next);
    } else {
      QUANTIFIER.lastIndex = after;
      const [sign = "", least = "1", most = least] = QUANTIFIER.exec(source) ?? [];
      [node.min, node.max] = BOUNDS[sign] ?? [Number(least), Number(most)];
      node.next = this.sequence(after + sign.length, to, next);
      if (atom[0] === "(") this.fillRepeated(node, from, after);
      else if (atom === "$" || atom === "\\n") node.as(atom === "$" ? "end" : "newline");
      else node.as("set").set = setOfAtom(atom);
    }
  }

  private fillRepeated(node: PatternNode, from: number, after: number): void {
    const group = (next: Next): PatternNode =>
      new PatternNode(next, (own) => this.fillGroup(own, from, after));
    if (node.max < 0) node.as("repeat").inner = group(undefined);
    else if (node.min === 0) node.as("either").inner = group(node.next);
    else this.fillGroup(node, from, after);
  }

  private fillGroup(node: PatternNode, from: number, after: number): void {
    GROUP_START.lastIndex = from;
    const [opening = "", name] = GROUP_START.exec(this.source) ?? [];
    const [start, end] = [from + opening.length, after - 1];
    if (name) {
      const close = new PatternNode(node.next).as("close", [name]);
      node.as("open", [name]).next = this.alternatives(start, end, close);
    } else if (opening === "(?:") {
      [node.min, node.max] = [0, 0];
      this.alternatives(start, end, node.next).fill?.(node);
    } else if (opening === "(?=" || opening === "(?!") {
      node.as(opening === "(?=" ? "ahead" : "not ahead");
      node.inner = this.alternatives(start, end, undefined);
    } else {
      const words = this.source.slice(start, end).match(/(?:\\.|[^|])+/gs) ?? [];
      const plain = words.map((word) => word.replace(/\\(.)/g, "$1"));
      node.as(opening === "(?>" ? "seek" : "behind", plain);
    }
  }
}

function setOfAtom(atom: string): ByteSet {
  if (atom[0] === "[") return setOf(atom.slice(1, -1));
  return atom.length === 1 ? single(atom.charCodeAt(0)) : setOf(atom);
}
