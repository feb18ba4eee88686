import { OPENS, STREAM_SHIFT } from "../line-code.ts";
import type { Selection } from "../query/selection.ts";
import { MAYBE, NO, type Truth, YES } from "../query/truth.ts";
import { HOLD_MS, type LineBatch, lineAt, recordAt } from "./line-batch.ts";
import { LogRecord } from "./log-record.ts";

/** The judgement on a record. All of its lines follow it, however late they come. */
export interface Verdict {
  readonly record: LogRecord;
  readonly lineNumber: number;
  /** The record's time, or that of the last record above that has one. Only with `keepsTime`. */
  readonly position: number | undefined;
  isMatch: boolean;
  /** For the consumer to set. It is already set on a match that an earlier run dealt with. */
  isShown: boolean;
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

export interface CollectorOptions {
  readonly selection: Selection;
  /** Hold a record until it is whole, even when its first line settles the verdict. */
  readonly wantsWhole: boolean;
  /** Pass on the records that do not match too. */
  readonly keepsUnmatched: boolean;
  readonly keepsTime: boolean;
}

interface Held {
  readonly verdict: Verdict;
  readonly record: LogRecord;
  readonly isHistory: boolean;
  truth: Truth;
  touchedAt: number;
  size: number;
  isComplete: boolean;
  isReleased: boolean;
}

interface Queued extends Piece {
  readonly held: Held;
  readonly lineNumber: number;
  to: number;
  size: number;
}

/** Past this, the oldest record is passed on as it stands, and the rest of it follows later. */
const MOST_HELD_BYTES = 16 * 1024 * 1024;
const MOST_BYTES_JUDGED_AGAIN = 1024 * 1024;
const BYTES_TO_HOLD_A_LINE = 96;
const MOST_LINES_SEARCHED_FOR_A_TIME = 64;

/** Gathers the lines of one input into records, judges them, and passes them on in order. */
export class Collector {
  /** For each stream, the record that its next line may continue. */
  private readonly open: (Held | undefined)[] = [];
  private queue: Queued[] = [];
  private heldBytes = 0;
  private waitedMs = 0;
  private isInHistory = false;
  private lastTime: number | undefined;

  constructor(
    private readonly options: CollectorOptions,
    private readonly emit: (piece: Piece) => void,
  ) {}

  get firstHeldLine(): number | undefined {
    return this.queue[0]?.lineNumber;
  }

  /** Whether a record that was shown may still get more lines. */
  get expectsMoreOfShown(): boolean {
    const isFresh = (held: Held): boolean => this.waitedMs - held.touchedAt < HOLD_MS;
    return this.open.some((held) => held?.verdict.isShown && (isFresh(held) || !held.isReleased));
  }

  take(batch: LineBatch): void {
    if (this.isInHistory && !batch.isHistory) this.release();
    this.isInHistory = batch.isHistory;
    this.waitedMs = batch.waitedMs;
    const { open } = this;
    const { selection, keepsUnmatched } = this.options;
    const { codes } = batch.scanner;
    for (let index = 0; index < batch.count; index++) {
      const code = codes[index] ?? 0;
      const stream = code >> STREAM_SHIFT;
      const above = open[stream];
      if (code & OPENS) {
        if (above) above.isComplete = true;
        const truth = selection.screen(batch, index);
        open[stream] =
          truth === NO && !keepsUnmatched ? undefined : this.start(batch, index, truth);
      } else if (above) {
        const held = above.isReleased ? this.resume(above, batch, index) : above;
        open[stream] = held;
        if (held) this.append(held, lineAt(batch, index), batch.firstLine + index);
      }
    }
    if (this.options.keepsTime) this.lastTime = this.timeBefore(batch, batch.count);
    this.drain(false, batch.firstLine);
  }

  /** Passes on everything that is held. */
  release(): void {
    this.drain(true, Infinity);
  }

  private start(batch: LineBatch, index: number, screened: Truth): Held | undefined {
    const { selection, keepsUnmatched, keepsTime } = this.options;
    const record = recordAt(batch, index);
    let truth = screened;
    if (truth === MAYBE && !selection.needsWholeRecord)
      truth = selection.matches(record) ? YES : NO;
    if (truth === NO && !keepsUnmatched) return undefined;

    const lineNumber = batch.firstLine + index;
    const position = keepsTime ? (record.time ?? this.timeBefore(batch, index)) : undefined;
    const held = this.hold(
      { record, lineNumber, position, isMatch: false, isShown: false },
      record,
      truth,
    );
    this.enqueue(held, 0, lineNumber);
    return held;
  }

  /** What takes the lines that come after their record was passed on. */
  private resume(
    { verdict, record, size }: Held,
    batch: LineBatch,
    index: number,
  ): Held | undefined {
    const { selection, keepsUnmatched } = this.options;
    if (verdict.isMatch || keepsUnmatched) {
      const sequel = new LogRecord(record.origin, record.level, [], undefined, verdict.record);
      return this.hold(verdict, sequel, verdict.isMatch ? YES : NO);
    }
    if (!selection.canMatchLater) return undefined;

    // What is searched for may be in the late lines, and a pause should not hide the record.
    const lines = record.lines.slice(0, size > MOST_BYTES_JUDGED_AGAIN ? 1 : undefined);
    const again = new LogRecord(record.origin, record.level, lines);
    const lineNumber = batch.firstLine + index;
    const held = this.hold({ ...verdict, record: again, lineNumber }, again, MAYBE);
    for (let line = 0; line < lines.length; line++) this.enqueue(held, line, lineNumber);
    return held;
  }

  private hold(verdict: Verdict, record: LogRecord, truth: Truth): Held {
    const { isInHistory: isHistory, waitedMs: touchedAt } = this;
    return {
      verdict,
      record,
      isHistory,
      truth,
      touchedAt,
      size: 0,
      isComplete: false,
      isReleased: false,
    };
  }

  private append(held: Held, line: string, lineNumber: number): void {
    held.touchedAt = this.waitedMs;
    this.enqueue(held, held.record.lines.push(line) - 1, lineNumber);
  }

  private enqueue(held: Held, line: number, lineNumber: number): void {
    const { verdict, record } = held;
    const size = (record.lines[line]?.length ?? 0) + BYTES_TO_HOLD_A_LINE;
    held.size += size;
    this.heldBytes += size;
    const last = this.queue.at(-1);
    if (last?.held === held) {
      last.to++;
      last.size += size;
    } else {
      this.queue.push({ verdict, record, from: line, to: line + 1, held, lineNumber, size });
    }
  }

  /** `newFrom` is the number of the first line that no earlier drain has seen. */
  private drain(isForced: boolean, newFrom: number): void {
    let done = 0;
    for (const piece of this.queue) {
      const { held, verdict } = piece;
      if (!held.isReleased) {
        if (!isForced && !this.isReady(held, piece.lineNumber >= newFrom)) break;
        held.isReleased = true;
        verdict.isMatch =
          held.truth === MAYBE ? this.options.selection.matches(held.record) : held.truth === YES;
        if (held.isHistory) verdict.isShown = verdict.isMatch;
      }
      done++;
      this.heldBytes -= piece.size;
      if (!held.isHistory && (verdict.isMatch || this.options.keepsUnmatched)) this.emit(piece);
    }
    if (done > 0) this.queue = this.queue.slice(done);
  }

  private isReady(held: Held, isNew: boolean): boolean {
    const { selection, wantsWhole } = this.options;
    if (held.isComplete || this.heldBytes > MOST_HELD_BYTES) return true;
    if (this.waitedMs - held.touchedAt >= HOLD_MS) return true;
    if (wantsWhole) return false;
    if (held.truth === MAYBE && isNew && selection.staysMatched && selection.matches(held.record))
      held.truth = YES;
    return held.truth !== MAYBE;
  }

  private timeBefore(batch: LineBatch, index: number): number | undefined {
    let searched = 0;
    for (let line = index - 1; line >= 0 && searched < MOST_LINES_SEARCHED_FOR_A_TIME; line--) {
      if (!((batch.scanner.codes[line] ?? 0) & OPENS)) continue;
      const { time } = recordAt(batch, line);
      if (time !== undefined) return time;
      searched++;
    }
    return this.lastTime;
  }
}
