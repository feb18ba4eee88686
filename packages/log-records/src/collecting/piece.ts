import type { LogRecord } from "../records/log-record.ts";

/** The judgement on a record. All of its lines follow it, however late they come. */
export interface Verdict {
  readonly record: LogRecord;
  readonly lineNumber: number;
  /** The record's time, or that of the last record above that has one. Only with `keepsTime`. */
  readonly position: number | undefined;
  /** Only with `idFields`, and only where the kernel could tell. */
  readonly ids: readonly string[] | undefined;
  isMatch: boolean;
  /** For the consumer to set. It is already set on a match that an earlier run dealt with. */
  isShown: boolean;
  /** The record matched once its late lines had come, and has been passed on anew. */
  isReplaced: boolean;
}

/** Lines `[from, to)` of a record. Pieces come in the order of the input. */
export interface Piece {
  readonly verdict: Verdict;
  /** The verdict's record, or one that continues it. */
  readonly record: LogRecord;
  readonly from: number;
  readonly to: number;
}

export function opensRecord(piece: Piece): boolean {
  return piece.from === 0 && piece.record === piece.verdict.record;
}
