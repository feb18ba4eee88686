import { type ByteSet, setOf, setOfBytes } from "./byte-set.ts";
import type { Line } from "./line.ts";

export interface FoundWord<T> {
  readonly meaning: T;
  readonly end: number;
}

interface Branch<T> {
  meaning: T | undefined;
  /** By the next byte, in lower case where case is ignored. */
  readonly next: Map<number, Branch<T>>;
  /** The bytes that lead to it, and those that lead on from it. */
  leading: ByteSet | undefined;
  following: ByteSet | undefined;
}

const CASE_BIT = 0x20;

/** Looks a word up letter by letter, so that a template tests no more of it than was needed. */
export class WordTable<T> {
  private readonly letters: ByteSet;
  private knownRoot: Branch<T> | undefined;

  /** A word is a whole run of `letters`. `list` is called on first use. */
  constructor(
    private readonly list: () => Iterable<readonly [bytes: string, meaning: T]>,
    private readonly options: { readonly letters: string; readonly ignoresCase: boolean },
  ) {
    this.letters = setOf(options.letters);
  }

  at(line: Line, start: number): FoundWord<T> | undefined {
    this.knownRoot ??= this.grow();
    for (let branch = this.knownRoot, at = start; ; at++) {
      const { meaning } = branch;
      if (meaning !== undefined && !line.has(at, this.letters)) return { meaning, end: at };
      const byte = this.fold(line.peek(at));
      const next = branch.next.get(byte);
      if (!next) {
        if (line.chain) line.has(at, this.following(branch));
        return undefined;
      }
      if (line.chain) {
        next.leading ??= setOfBytes(this.cases(byte));
        line.has(at, next.leading);
      }
      branch = next;
    }
  }

  private fold(byte: number): number {
    return this.options.ignoresCase && byte >= 0x41 && byte <= 0x5a ? byte | CASE_BIT : byte;
  }

  private cases(byte: number): number[] {
    return this.fold(byte ^ CASE_BIT) === byte ? [byte, byte ^ CASE_BIT] : [byte];
  }

  private following(branch: Branch<T>): ByteSet {
    branch.following ??= setOfBytes([...branch.next.keys()].flatMap((byte) => this.cases(byte)));
    return branch.following;
  }

  private grow(): Branch<T> {
    const newBranch = (): Branch<T> => ({
      meaning: undefined,
      next: new Map(),
      leading: undefined,
      following: undefined,
    });
    const root = newBranch();
    for (const [word, meaning] of this.list()) {
      let branch = root;
      for (let index = 0; index < word.length; index++) {
        const byte = this.fold(word.charCodeAt(index));
        const next = branch.next.get(byte) ?? newBranch();
        branch.next.set(byte, next);
        branch = next;
      }
      branch.meaning = meaning;
    }
    return root;
  }
}
