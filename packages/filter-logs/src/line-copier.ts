// The fast path: a record's first line settles its fate, and its lines are copied as they are.

import type { Io, Output } from "@pipewright/cli-kit";
import {
  type Consumer,
  type LineBatch,
  type LineSink,
  MAYBE,
  OPENS,
  recordAt,
  SELECTED,
  type Selection,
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

  constructor(
    private readonly selection: Selection,
    private readonly tally: Tally,
    private readonly out: Output,
    private readonly prints: boolean,
  ) {}

  get isDone(): boolean {
    return this.tally.isFull;
  }

  take(batch: LineBatch): void {
    const { scanner, count } = batch;
    const { levels, keepsEverything } = this.selection;
    if (count === 0) return;
    if (keepsEverything) scanner.keepLeadingBlanks();
    if (levels === undefined) this.markSelected(batch);
    const { end, records } = scanner.gather(count, levels ?? 0);
    if (batch.isHistory) return;
    this.tally.matches += records;
    const start = scanner.starts[0] ?? end;
    if (this.prints && end > start) this.out.bytes(scanner.bytes, start, end);
  }

  release(): void {}

  ready(): Promise<void> | undefined {
    return this.out.isBackedUp ? this.out.ready() : undefined;
  }

  private markSelected(batch: LineBatch): void {
    const { selection } = this;
    const { codes } = batch.scanner;
    for (let index = 0; index < batch.count; index++) {
      const code = codes[index] ?? 0;
      if (!(code & OPENS)) continue;
      const truth = selection.screen(batch, index);
      if (truth === YES || (truth === MAYBE && selection.matches(recordAt(batch, index))))
        codes[index] = code | SELECTED;
    }
  }
}
