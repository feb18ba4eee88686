import { limitGarbage } from "@pipewright/cli-kit";
import {
  Collector,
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
const LINES_BETWEEN_LOOKS = 512;

/** The fast path, for where a record's first line tells all that is asked. */
export class FirstLineSink implements LineSink {
  readonly isDone = false;
  readonly firstPendingLine = undefined;
  /** A record that is counted, and whose pattern waits for its later lines. */
  private unfinished: { record: LogRecord; stream: number } | undefined;
  private gatheredBytes = 0;

  constructor(
    private readonly selection: Selection,
    private readonly recorder: Recorder,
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
      if (this.unfinished) this.goOn(batch, index, code);
      if (!(code & wanted) || isBanner(code)) continue;
      view.showLine(batch, index);
      if (!recorder.add()) this.unfinished = { record: view.record, stream: code >> STREAM_SHIFT };
    }
  }

  release(): void {
    if (this.unfinished) this.recorder.addRest(this.unfinished.record);
    this.unfinished = undefined;
  }

  /** Gathers the lines of the unfinished record, until any other opens, so that the order is kept. */
  private goOn(batch: LineBatch, index: number, code: number): void {
    const { record, stream } = this.unfinished ?? {};
    if (code & OPENS) this.release();
    else if (record && code >> STREAM_SHIFT === stream) {
      const line = batch.kernel.lineAt(index);
      this.gatheredBytes =
        record.lines.push(line) === 2 ? line.length : this.gatheredBytes + line.length;
      if (this.gatheredBytes > MOST_GATHERED_BYTES) this.release();
    }
  }

  ready(): undefined {}
}

export function wholeRecordSink(selection: Selection, recorder: Recorder): LineSink {
  const options = { selection, wantsWhole: true, keepsUnmatched: false, keepsTime: false };
  const collector = new Collector(options, (piece) => {
    if (!opensRecord(piece) || piece.record.isBanner) return;
    recorder.view.showRecord(piece.record);
    if (!recorder.add()) recorder.addRest(piece.record);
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
