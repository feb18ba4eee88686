import type { Source } from "../bytes/source.ts";

/** A regular file whose bytes, starting at `from`, are UTF-8 as they stand, at least up to a NUL. */
export interface PlainFile {
  readonly descriptor: number;
  readonly from: number;
  /** Infinity to read on to its end, however it grows. */
  readonly to: number;
  readonly size: number;
}

/** Gives the part of a file that is worth reading. It must start and end between lines. */
export type RangeSearch = (file: PlainFile) => { readonly from: number; readonly to: number };

/** A file whose bytes can be read in any order, in place of a segment's source. */
export interface SplittableFile extends PlainFile {
  /** For progress. */
  onRead?(offset: number): void;
  /** Makes text of bytes that may have NULs. */
  decode(bytes: Source): Source;
}

/** A stretch of an input, as UTF-8. Its last line ends with it. */
export interface Segment {
  readonly source: Source;
  readonly file?: SplittableFile | undefined;
  /** An earlier run has dealt with these lines. */
  readonly isHistory?: boolean;
  /** Some lines before these were passed over. */
  readonly hasGap?: boolean;
  /** Records that this many of its lines, or all of them, have been dealt with. */
  markDone?(lines?: number): Promise<void>;
}

/** From a followed input that has nothing more for now. */
export const CAUGHT_UP = Symbol("caught up");

/** A file, a pipe, a log with its rotations, or the journal. */
export interface Input {
  readonly name: string;
  /** Reading may wait for a writer. Known once the first segment has come. */
  readonly isLive: boolean;
  /** Where reading stops in mid-line, the line can be read again later, so it is not passed on. */
  readonly canBeReadAgain: boolean;
  /** Where a line only carries an entry: the text that stands for it. Both have a character for each byte. */
  readonly show?: (line: string) => string;
  writtenAt(): number;
  /** Ends when `stop` is aborted, as does a read that is waiting. */
  segments(stop: AbortSignal, search?: RangeSearch): AsyncIterable<Segment | typeof CAUGHT_UP>;
}

export const STDIN_OPERAND = "-";
