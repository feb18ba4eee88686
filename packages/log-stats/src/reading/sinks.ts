import { limitGarbage } from "@pipewright/cli-kit";
import {
  Collector,
  type DirectSink,
  isBanner,
  type LineBatch,
  type LineSink,
  type LogRecord,
  OPENS,
  opensRecord,
  SELECTED,
  type Selection,
  STREAM_SHIFT,
} from "@pipewright/log-records";
import type { Recorder } from "./recorder.ts";

const MOST_GATHERED_BYTES = 256 * 1024;
/** A record is taken to have ended if none of so many lines is its own. */
const LINES_OF_QUIET = 1000;
const LINES_BETWEEN_LOOKS = 512;

interface UnfinishedRecord {
  readonly record: LogRecord;
  bytes: number;
  /** It has had no line since the last look. */
  isQuiet: boolean;
}

/** The fast path, for where a record's first line tells all that is asked. */
export class FirstLineSink implements LineSink {
  readonly isDone = false;
  readonly firstPendingLine = undefined;
  /** By stream: the records that are counted, and whose patterns wait for their later lines. */
  private readonly unfinished = new Map<number, UnfinishedRecord>();
  private linesWaited = 0;

  constructor(
    private readonly selection: Selection,
    private readonly recorder: Recorder,
    /** For --label. A record then ends when any other opens, in whichever stream. */
    private readonly keepsOrder: boolean,
  ) {}

  take(batch: LineBatch): void {
    if (batch.count === 0) this.release();
    if (batch.isHistory) return;
    const { selection, recorder } = this;
    const { view } = recorder;
    const { codes } = batch.kernel;
    if (!selection.keepsEverything) selection.mark(batch);
    const wanted = selection.keepsEverything ? OPENS : SELECTED;
    for (let index = 0; index < batch.count; index++) {
      const code = codes[index] ?? 0;
      if (index % LINES_BETWEEN_LOOKS === LINES_BETWEEN_LOOKS - 1) limitGarbage();
      if (this.unfinished.size > 0) this.goOn(batch, index, code);
      if (!(code & wanted) || isBanner(code)) continue;
      view.showLine(batch, index);
      if (!recorder.add())
        this.unfinished.set(code >> STREAM_SHIFT, {
          record: view.record,
          bytes: 0,
          isQuiet: false,
        });
    }
  }

  release(): void {
    for (const [stream, each] of this.unfinished) this.finish(stream, each);
  }

  /** Gathers the lines of each unfinished record, until another opens in its stream. */
  private goOn(batch: LineBatch, index: number, code: number): void {
    if (this.keepsOrder && code & OPENS) this.release();
    const stream = code >> STREAM_SHIFT;
    const own = this.unfinished.get(stream);
    if (own && !(code & OPENS)) {
      const line = batch.kernel.lineAt(index);
      own.record.lines.push(line);
      own.bytes += line.length;
      own.isQuiet = false;
    }
    if (own && (code & OPENS || own.bytes > MOST_GATHERED_BYTES)) this.finish(stream, own);
    if (++this.linesWaited % LINES_OF_QUIET !== 0) return;
    for (const [other, each] of this.unfinished) {
      if (each.isQuiet) this.finish(other, each);
      else each.isQuiet = true;
    }
  }

  private finish(stream: number, { record }: UnfinishedRecord): void {
    this.unfinished.delete(stream);
    this.recorder.addRest(record);
  }

  ready(): undefined {}
}

export function wholeRecordSink(selection: Selection, recorder: Recorder): LineSink {
  const { view } = recorder;
  const addShown = (): void => {
    if (!recorder.add()) recorder.addRest(view.record);
  };
  const direct: DirectSink = {
    take(batch, index) {
      view.showLine(batch, index);
      addShown();
      return true;
    },
    flush() {},
  };
  const options = { selection, wantsWhole: true, keepsUnmatched: false, keepsTime: false, direct };
  const collector = new Collector(options, (piece) => {
    if (!opensRecord(piece) || piece.record.isBanner) return;
    view.showRecord(piece.record);
    addShown();
  });
  return {
    take: (batch) => collector.take(batch),
    release: () => collector.release(),
    ready: () => undefined,
    isDone: false,
    get firstPendingLine() {
      return collector.firstHeldLine;
    },
  };
}
