import {
  Collector,
  type LineBatch,
  type LineSink,
  MAYBE,
  NO,
  OPENS,
  opensRecord,
  type Selection,
} from "@pipewright/log-records";
import type { Recorder } from "./recorder.ts";

/** The fast path, for where a record's first line tells all that is asked. */
export class FirstLineSink implements LineSink {
  readonly isDone = false;
  readonly firstPendingLine = undefined;

  constructor(
    private readonly selection: Selection,
    private readonly recorder: Recorder,
  ) {}

  take(batch: LineBatch): void {
    if (batch.isHistory) return;
    const { selection, recorder } = this;
    const { view } = recorder;
    const { codes } = batch.scanner;
    for (let index = 0; index < batch.count; index++) {
      if (!((codes[index] ?? 0) & OPENS)) continue;
      view.showLine(batch, index);
      if (!selection.keepsEverything) {
        const truth = selection.screen(batch, index);
        if (truth === NO || (truth === MAYBE && !selection.matches(view.record))) continue;
      }
      recorder.add();
    }
  }

  release(): void {}

  ready(): undefined {}
}

export function wholeRecordSink(selection: Selection, recorder: Recorder): LineSink {
  const options = { selection, wantsWhole: true, keepsUnmatched: false, keepsTime: false };
  const collector = new Collector(options, (piece) => {
    if (!opensRecord(piece)) return;
    recorder.view.showRecord(piece.record);
    recorder.add();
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
