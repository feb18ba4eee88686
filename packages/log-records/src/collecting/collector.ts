import { limitGarbage } from "@pipewright/cli-kit";
import { BELOW_AT } from "../kernel/memory-map.ts";
import { ENDS, OPENS, SELECTED, STREAM_SHIFT, UNDECIDED, WHOLE } from "../line-code.ts";
import type { IdFields } from "../query/id-fields.ts";
import { MAYBE, NO, type Truth, YES } from "../query/truth.ts";
import type { CellFields } from "../records/cell-fields.ts";
import { type LineBatch, recordAt } from "../records/line-batch.ts";
import { isBanner, LogRecord } from "../records/log-record.ts";
import { HeldRecord, type HoldOptions, HoldQueue } from "./hold-queue.ts";
import type { Piece, Verdict } from "./piece.ts";

export interface CollectorOptions extends HoldOptions {
  /** Give each verdict its position in time. */
  readonly keepsTime: boolean;
  /** Give each verdict these ids, which is far cheaper than to ask its record. */
  readonly idFields?: IdFields | undefined;
  readonly cellFields?: CellFields | undefined;
  /** Takes a match of one line where nothing is held before it, so that no record need be made. */
  readonly direct?: DirectSink | undefined;
}

export interface DirectSink {
  /** False to have the record passed on as usual. */
  take(batch: LineBatch, index: number): boolean;
  /** Called before any other record is passed on, and at the end of the batch. */
  flush(): void;
}

/** Records that are passed on soon after they are made cost the garbage collector far less. */
const LINES_AT_ONCE = 512;
const MOST_BYTES_JUDGED_AGAIN = 1024 * 1024;
const MOST_RECORDS_SEARCHED_FOR_A_TIME = 64;

/** Gathers the lines of one input into records, judges them, and passes them on in order. */
export class Collector {
  /** For each stream, the record that its next line may continue. */
  private readonly open: (HeldRecord | undefined)[] = [];
  private readonly queue: HoldQueue;
  private isInHistory = false;
  private lastTime: number | undefined;

  constructor(
    private readonly options: CollectorOptions,
    emit: (piece: Piece) => void,
  ) {
    this.queue = new HoldQueue(options, (piece) => {
      options.direct?.flush();
      emit(piece);
    });
  }

  get firstHeldLine(): number | undefined {
    return this.queue.firstHeldLine;
  }

  /** Whether a record that was shown may still get more lines. */
  get expectsMoreOfShown(): boolean {
    return this.open.some(
      (held) => held?.verdict.isShown && !(held.isReleased && this.queue.isStale(held)),
    );
  }

  take(batch: LineBatch): void {
    if (this.isInHistory && !batch.isHistory) this.release();
    this.isInHistory = batch.isHistory;
    this.queue.waitedMs = batch.waitedMs;
    if (batch.count > 0) this.prepare(batch);
    for (let from = 0; from === 0 || from < batch.count; from += LINES_AT_ONCE) {
      this.gather(batch, from, Math.min(batch.count, from + LINES_AT_ONCE));
      this.queue.drain(false, batch.firstLine + from);
      if (from > 0) limitGarbage();
    }
    this.options.direct?.flush();
    if (this.options.keepsTime) this.lastTime = this.timeBefore(batch, batch.count);
  }

  /** Passes on everything that is held. */
  release(): void {
    this.queue.drain(true);
  }

  /** Judges the batch's records, and passes on the held ones that its lines show to be whole. */
  private prepare(batch: LineBatch): void {
    const { kernel, count } = batch;
    kernel.exports.markEnds(count);
    this.options.selection.mark(batch);
    this.open.forEach((held, stream) => {
      if (held && kernel.bytes.readUInt16LE(BELOW_AT + 2 * stream) === (ENDS | WHOLE))
        held.isComplete = true;
    });
    this.queue.drain(false);
  }

  private gather(batch: LineBatch, from: number, to: number): void {
    const { open, queue } = this;
    const { keepsUnmatched, direct } = this.options;
    const { kernel } = batch;
    const { codes } = kernel;
    const isDirect = direct !== undefined && !batch.isHistory;
    for (let index = from; index < to; index++) {
      const code = codes[index] ?? 0;
      const stream = code >> STREAM_SHIFT;
      let held = open[stream];
      if (code & OPENS) {
        if (held) held.isComplete = true;
        const truth = code & SELECTED ? YES : code & UNDECIDED ? MAYBE : NO;
        const isTaken =
          isDirect &&
          truth === YES &&
          code & ENDS &&
          queue.isEmpty &&
          !isBanner(code) &&
          direct.take(batch, index);
        held =
          isTaken || (truth === NO && !keepsUnmatched)
            ? undefined
            : this.start(batch, index, truth);
      } else if (held) {
        const lineNumber = batch.firstLine + index;
        held = held.isReleased ? this.resume(held, lineNumber) : held;
        if (held) queue.add(held, held.record.lines.push(kernel.lineAt(index)) - 1, lineNumber);
      }
      open[stream] = held;
      if (!held || !(code & ENDS)) continue;
      held.isComplete = true;
      if (isDirect) queue.drain(false);
    }
  }

  private start(batch: LineBatch, index: number, truth: Truth): HeldRecord {
    const { keepsTime } = this.options;
    const record = recordAt(batch, index);
    this.options.cellFields?.copyTo(record, batch, index);
    const lineNumber = batch.firstLine + index;
    const position = keepsTime ? (record.time ?? this.timeBefore(batch, index)) : undefined;
    const held = new HeldRecord(
      newVerdict(record, lineNumber, position, this.options.idFields?.idsAt(batch, index)),
      record,
      truth,
      this.isInHistory,
    );
    this.queue.add(held, 0, lineNumber);
    return held;
  }

  /** What takes the lines that come after their record was passed on. */
  private resume(
    { verdict, record, size, truth }: HeldRecord,
    lineNumber: number,
  ): HeldRecord | undefined {
    const { selection, keepsUnmatched } = this.options;
    if (!verdict.isMatch && truth === MAYBE && selection.canMatchLater) {
      // What is searched for may be in the late lines, and a pause should not hide the record.
      const lines = record.lines.slice(0, size > MOST_BYTES_JUDGED_AGAIN ? 1 : undefined);
      const again = new LogRecord(record.origin, record.code, lines);
      const held = new HeldRecord(
        newVerdict(again, lineNumber, verdict.position, verdict.ids),
        again,
        MAYBE,
        this.isInHistory,
      );
      held.firstVerdict = { verdict, lines: lines.length };
      for (let index = 0; index < lines.length; index++) this.queue.add(held, index, lineNumber);
      return held;
    }
    if (!verdict.isMatch && !keepsUnmatched) return undefined;
    const sequel = new LogRecord(record.origin, record.code, [], undefined, verdict.record);
    return new HeldRecord(verdict, sequel, verdict.isMatch ? YES : NO, this.isInHistory);
  }

  private timeBefore(batch: LineBatch, index: number): number | undefined {
    let searched = 0;
    for (let line = index - 1; line >= 0 && searched < MOST_RECORDS_SEARCHED_FOR_A_TIME; line--) {
      if (!((batch.kernel.codes[line] ?? 0) & OPENS)) continue;
      const record = recordAt(batch, line);
      this.options.cellFields?.copyTo(record, batch, line);
      if (record.time !== undefined) return record.time;
      searched++;
    }
    return this.lastTime;
  }
}

function newVerdict(
  record: LogRecord,
  lineNumber: number,
  position: number | undefined,
  ids: Verdict["ids"],
): Verdict {
  return { record, lineNumber, position, ids, isMatch: false, isShown: false, isReplaced: false };
}
