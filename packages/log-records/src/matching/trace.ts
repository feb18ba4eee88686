// As the grammar reads a line, it can note every test that its answer rests on. Another line that
// passes the same tests gets the same answer, so these notes are all that a template needs.

import { ANY_BYTE, type ByteSet } from "./byte-set.ts";

/** A position, with the chain of tests that led to it. */
export interface TracedPosition {
  readonly chain: Chain;
  readonly at: number;
}

/** How a chain finds its first position. */
export type Move =
  | { readonly type: "start" }
  /** At a fixed distance from an earlier place. */
  | { readonly type: "offset"; readonly from: TracedPosition }
  | { readonly type: "seek"; readonly from: TracedPosition; readonly needle: string }
  /** To the list of known keys among the members that start at a place. */
  | { readonly type: "walk"; readonly from: TracedPosition; readonly syntax: number }
  /** To one end of a listed value: `2 * index` for its start, and one more for its end. */
  | { readonly type: "value"; readonly walk: Chain; readonly side: number }
  | {
      readonly type: "copy";
      readonly from: TracedPosition;
      readonly to: TracedPosition;
      readonly hasEscapes: boolean;
    };

/** Any number of bytes of one class. The byte at `end` is pinned as not one of them. */
export interface ByteRun {
  readonly start: number;
  readonly end: number;
  readonly set: ByteSet;
}

/** Tests whose positions follow one from another, by a step of one byte or by a run. */
export class Chain {
  /** For each test: its position, its set, and whether the byte was in it. */
  private readonly tests: (number | ByteSet | boolean)[] = [];
  readonly runs: ByteRun[] = [];
  /** The starts of later lines that were looked at. */
  readonly laterLines: number[] = [];

  constructor(
    readonly trace: Trace,
    readonly move: Move,
    readonly origin: number,
    /** The bytes that were tested. */
    readonly source: { readonly text: string },
  ) {}

  /** It only takes a note, since V8 compiles a copy of it into each of its many callers. */
  pin(at: number, set: ByteSet, isInside: boolean): void {
    if (!this.trace.isUntraceable) this.tests.push(at, set, isInside);
  }

  /** What each tested byte must be. */
  pins(): Map<number, ByteSet> {
    const { tests } = this;
    const pins = new Map<number, ByteSet>();
    for (let index = 0; index < tests.length; index += 3) {
      const at = tests[index] as number;
      const known = pins.get(at) ?? ANY_BYTE;
      pins.set(at, known.narrow(tests[index + 1] as ByteSet, tests[index + 2] as boolean));
    }
    return pins;
  }

  addLaterLine(start: number): void {
    this.laterLines.push(start);
    this.pin(start, ANY_BYTE, true);
  }

  addRun(run: ByteRun): void {
    if (run.end > run.start && !this.trace.isUntraceable) this.runs.push(run);
    this.pin(run.end, run.set, false);
  }
}

/** A key that the kernel lists when it walks members. */
export interface ListedKey {
  readonly id: number;
  readonly order: number;
  readonly isParent: boolean;
  /** It is listed among the pairs in prose too. No answer may rest on another key there. */
  readonly isInProse: boolean;
}

export interface KnownKeys {
  /** A name, dotted for a nested key. */
  get(name: string): ListedKey | undefined;
}

export class Trace {
  /** Each comes after those that its move refers to. */
  readonly chains: Chain[] = [];
  /** An answer has rested on something that the kernel cannot test. Nothing more is noted. */
  isUntraceable = false;

  constructor(readonly keys: KnownKeys) {}

  addChain(move: Move, origin: number, source: Chain["source"]): Chain | undefined {
    if (this.isUntraceable) return undefined;
    const chain = new Chain(this, move, origin, source);
    this.chains.push(chain);
    return chain;
  }
}
