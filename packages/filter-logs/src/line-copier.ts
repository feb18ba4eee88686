// The fast path: a record's first line settles its fate, and its lines are copied as they are.

import type { Io, Output } from "@pipewright/cli-kit";
import {
  type Consumer,
  type LineBatch,
  type LineSink,
  MAYBE,
  OPENS,
  recordAt,
  type Selection,
  STREAM_LIMIT,
  STREAM_MAIN,
  STREAM_SHIFT,
  YES,
} from "@pipewright/log-records";
import type { FilterOptions } from "./flags.ts";
import type { Tally } from "./tally.ts";

export function copyLines(
  options: FilterOptions,
  io: Io,
  selection: Selection,
  tally: Tally,
): Consumer {
  const prints = !options.count && !options.quiet;
  return {
    columns: selection.columns,
    readsAtOnce: false,
    writesAtEnd: options.count,
    sinkFor: () => new LineCopier(selection, tally, io.out, prints),
    onCaughtUp() {},
  };
}

class LineCopier implements LineSink {
  readonly firstPendingLine = undefined;
  /** For each stream, 1 while its current record is kept. */
  private readonly keeps = new Uint8Array(STREAM_LIMIT);

  constructor(
    private readonly selection: Selection,
    private readonly tally: Tally,
    private readonly out: Output,
    private readonly prints: boolean,
  ) {
    // Blank lines before the first record belong to none.
    if (selection.keepsEverything) this.keeps.fill(1, STREAM_MAIN, STREAM_MAIN + 1);
  }

  get isDone(): boolean {
    return this.tally.isFull;
  }

  take(batch: LineBatch): void {
    const { keeps, selection } = this;
    const { codes, starts, bytes } = batch.scanner;
    const prints = this.prints && !batch.isHistory;
    let matches = 0;
    /** Where the kept lines began that have yet to be copied, or 0. */
    let run = 0;
    for (let index = 0; index < batch.count; index++) {
      const code = codes[index] ?? 0;
      let keep = keeps[code >> STREAM_SHIFT] ?? 0;
      if (code & OPENS) {
        const truth = selection.screen(batch, index);
        keep =
          truth === YES || (truth === MAYBE && selection.matches(recordAt(batch, index))) ? 1 : 0;
        keeps[code >> STREAM_SHIFT] = keep;
        matches += keep;
      }
      if (keep) {
        run ||= starts[index] ?? 0;
      } else if (run) {
        if (prints) this.out.bytes(bytes, run, starts[index]);
        run = 0;
      }
    }
    if (run && prints) this.out.bytes(bytes, run, starts[batch.count]);
    if (!batch.isHistory) this.tally.matches += matches;
  }

  release(): void {}

  ready(): Promise<void> | undefined {
    return this.out.isBackedUp ? this.out.ready() : undefined;
  }
}
