// The general path: collector, merge, context, the last N, printer.

import type { Io } from "@pipewright/cli-kit";
import {
  Collector,
  type Consumer,
  type DirectSink,
  type LineSink,
  type Origin,
  type Piece,
  type Selection,
} from "@pipewright/log-records";
import { Backlog } from "./backlog.ts";
import { Context } from "./context.ts";
import { type FilterOptions, printsRaw } from "./flags.ts";
import { Merger } from "./merger.ts";
import { createPrinter, type Printer } from "./printers/printer.ts";
import type { Tally } from "./tally.ts";

const NO_PRINTER: Printer = { print() {}, createDirect: () => ({ take: () => true, flush() {} }) };

export async function pipeRecords(
  options: FilterOptions,
  io: Io,
  selection: Selection,
  tally: Tally,
): Promise<Consumer> {
  const prints = !options.count && !options.quiet;
  const merges = prints && options.merge;
  const before = prints ? (options.beforeContext ?? options.context ?? 0) : 0;
  const after = prints ? (options.afterContext ?? options.context ?? 0) : 0;
  const isRaw = printsRaw(options);
  const choosesAmongMatches =
    merges ||
    before + after > 0 ||
    (options.lines ?? options.maxCount ?? options.unique) !== undefined;
  const printer = prints ? await createPrinter(options, io) : NO_PRINTER;
  const { print } = printer;
  const collecting = {
    selection,
    wantsWhole: (prints && !isRaw) || merges || options.unique === "stack",
    keepsUnmatched: before + after > 0,
    keepsTime: merges,
    direct:
      choosesAmongMatches || options.quiet
        ? undefined
        : counting(printer.createDirect(selection.columns), tally),
  };

  let last =
    prints && options.lines !== undefined
      ? new Backlog(options.lines, ({ isMatch }) => isMatch, before)
      : undefined;
  const show = (piece: Piece): void => (last ? last.add(piece) : print(piece));
  const newContext = (): Context => new Context({ before, after }, tally, show);
  const mergedContext = merges ? newContext() : undefined;
  const merger = mergedContext && new Merger((piece) => mergedContext.push(piece));

  const sinkFor = (origin: Origin): LineSink => {
    const context = mergedContext ?? newContext();
    const lane = merger?.addLane();
    const collector = new Collector(collecting, (piece) => (lane ?? context).push(piece));
    let hasEnded = false;
    return {
      take: (batch) => collector.take(batch),
      release(isEnd) {
        hasEnded = isEnd;
        collector.release();
        lane?.rest();
      },
      ready: () => (io.out.isBackedUp ? io.out.ready().then(lane?.ready) : lane?.ready()),
      get isDone() {
        return (
          tally.isFull &&
          (!prints || (hasEnded && !merges) || !(context.isOwed || collector.expectsMoreOfShown))
        );
      },
      get firstPendingLine() {
        return tally.firstRefusedLine(origin) ?? collector.firstHeldLine;
      },
    };
  };

  const onCaughtUp = (): void => {
    const pieces = last?.take() ?? [];
    last = undefined;
    for (const piece of pieces) print(piece);
  };
  return {
    columns: selection.columns,
    needsOnlyHits: selection.needsOnlyHits && !collecting.keepsUnmatched && !merges,
    span: collecting.keepsUnmatched ? undefined : selection.span,
    readsAtOnce: merges,
    writesAtEnd: options.count,
    sinkFor,
    onCaughtUp,
  };
}

function counting(printer: DirectSink | undefined, tally: Tally): DirectSink | undefined {
  if (!printer) return undefined;
  return {
    take(batch, index) {
      const isTaken = printer.take(batch, index);
      if (isTaken) tally.matches++;
      return isTaken;
    },
    flush: () => printer.flush(),
  };
}
