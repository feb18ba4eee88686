// The fast path: a record's first line settles its fate, and its lines are copied as they are.

import type { Io, Output } from "@pipewright/cli-kit";
import type { LineBatch, LineSink, LogConsumer, Selection } from "@pipewright/log-records";
import type { FilterOptions } from "../flags.ts";
import type { MatchCounter } from "./match-counter.ts";

export function copyLines(
  options: FilterOptions,
  io: Io,
  selection: Selection,
  counter: MatchCounter,
): LogConsumer {
  const prints = !options.count && !options.quiet;
  return {
    columns: selection.columns,
    span: selection.span,
    readsAtOnce: false,
    writesAtEnd: options.count,
    sinkFor: () => new LineCopier(selection, counter, io.out, prints),
    onCaughtUp() {},
  };
}

class LineCopier implements LineSink {
  readonly firstPendingLine = undefined;

  constructor(
    private readonly selection: Selection,
    private readonly counter: MatchCounter,
    private readonly out: Output,
    private readonly prints: boolean,
  ) {}

  get isDone(): boolean {
    return this.counter.isFull;
  }

  take(batch: LineBatch): void {
    const { kernel, count } = batch;
    const { levels, keepsEverything } = this.selection;
    if (count === 0) return;
    if (keepsEverything) kernel.keepLeadingBlanks();
    if (levels === undefined) this.selection.mark(batch);
    const { end, records } = kernel.gather(count, levels ?? 0);
    if (batch.isHistory) return;
    this.counter.matches += records;
    const start = kernel.starts[0] ?? end;
    if (this.prints && end > start) this.out.bytes(kernel.bytes, start, end);
  }

  release(): void {}

  ready(): Promise<void> | undefined {
    return this.out.isBackedUp ? this.out.ready() : undefined;
  }
}
