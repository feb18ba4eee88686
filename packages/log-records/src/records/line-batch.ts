import type { ParsedLine } from "../formats/parsed-line.ts";
import { LEVEL_MASK } from "../line-code.ts";
import type { Scanner } from "../scanner/scanner.ts";
import { LogRecord, type Origin } from "./log-record.ts";

/** How long input may be silent before a record is taken to be whole. */
export const HOLD_MS = 140;

/** Some lines of one input, still in the scanner's memory. Valid only during `LineSink.take`. */
export interface LineBatch {
  readonly scanner: Scanner;
  readonly origin: Origin;
  /** Zero where only time has passed. */
  readonly count: number;
  /** How many lines of the input came before these. */
  readonly firstLine: number;
  /** The lines that the parser had to read, by index. Their cells mean nothing. */
  readonly parsed: ReadonlyMap<number, ParsedLine>;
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

/** A line's bytes as a string, one character for each. */
export function lineAt({ scanner }: LineBatch, index: number): string {
  return scanner.bytes.toString("latin1", scanner.starts[index], scanner.starts[index + 1]);
}

/** The record that a line opens, with that line alone. */
export function recordAt(batch: LineBatch, index: number): LogRecord {
  const level = (batch.scanner.codes[index] ?? 0) & LEVEL_MASK;
  return new LogRecord(batch.origin, level, [lineAt(batch, index)], batch.parsed.get(index));
}
