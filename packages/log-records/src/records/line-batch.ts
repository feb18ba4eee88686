import type { ReadLine } from "../grammar/grammar.ts";
import type { Kernel } from "../kernel/kernel.ts";
import { ENDS, SPANS_LINES, STREAM_SHIFT } from "../line-code.ts";
import type { Templates } from "../templates/templates.ts";
import { LogRecord, type Origin } from "./log-record.ts";

/** How long input may be silent before a record is taken to be whole. */
export const HOLD_MS = 140;

/** Some lines of one input, still in the kernel's memory. Valid only during `LineSink.take`. */
export interface LineBatch {
  readonly kernel: Kernel;
  readonly templates: Templates;
  readonly origin: Origin;
  /** Zero where only time has passed. */
  readonly count: number;
  /** The address at which the whole lines end that are read so far. They may go on past the batch. */
  readonly end: number;
  /** How many lines of the input came before these. */
  readonly firstLine: number;
  /** Some of the lines that the grammar had to read, by index. */
  readonly known: ReadonlyMap<number, ReadLine>;
  /** An earlier run has dealt with these lines. They come again to show what later ones continue. */
  readonly isHistory: boolean;
  /** All the time so far spent waiting for this input. It stands still while the output is slow. */
  readonly waitedMs: number;
}

export interface LineSink {
  take(batch: LineBatch): void;
  /** Passes on whatever is held: the input has ended, or has been read as far as it goes for now. */
  release(hasEnded: boolean): void;
  /** A promise if the reader should wait before it reads more. */
  ready(): Promise<void> | undefined;
  /** Nothing more is wanted from any input. */
  readonly isDone: boolean;
  /** The first line that was taken but not dealt with, if there is one. A cursor stays before it. */
  readonly firstPendingLine: number | undefined;
}

/** The record that a line opens, with that line alone. A header of several lines is read whole. */
export function recordAt({ kernel, origin, known, end }: LineBatch, index: number): LogRecord {
  const [code = 0, line] = [kernel.codes[index], kernel.lineAt(index)];
  const spans = (code & SPANS_LINES) !== 0;
  const head =
    known.get(index) ??
    (spans ? origin.grammar.read(line, () => kernel.linesAfter(index, end)) : undefined);
  return new LogRecord(origin, code, [line], head);
}

/** The same with all of its lines, for a record that is marked WHOLE. */
export function wholeRecordAt(batch: LineBatch, index: number): LogRecord {
  const { kernel } = batch;
  const record = recordAt(batch, index);
  for (let line = index, code = record.code; !(code & ENDS); ) {
    const next = kernel.codes[++line] ?? ENDS;
    if (next >> STREAM_SHIFT !== record.code >> STREAM_SHIFT) continue;
    record.lines.push(kernel.lineAt(line));
    code = next;
  }
  return record;
}
