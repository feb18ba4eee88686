// The general path: collector, merge, any stage of --related, context, the last N, printer.

import type { Io } from "@pipewright/cli-kit";
import {
  CellFields,
  Collector,
  type DirectSink,
  type IdFields,
  type LineBatch,
  type LineSink,
  type LogConsumer,
  type Origin,
  type Piece,
  type Selection,
  type Verdict,
} from "@pipewright/log-records";
import { type FilterOptions, printsRaw } from "../flags.ts";
import { createPrinter, type RecordPrinter } from "../printers/printer.ts";
import { Backlog } from "./backlog.ts";
import { ContextLines } from "./context.ts";
import type { MatchCounter } from "./match-counter.ts";
import { Merger } from "./merger.ts";

const NO_PRINTER: RecordPrinter = {
  print() {},
  createDirect: () => ({ take: () => true, flush() {} }),
};

/** Sees every record after the merge, and passes on those that are to be shown. */
export interface PipelineStage {
  push(piece: Piece): void;
  /** After each batch of any input. Without one, all that is due must be passed on. */
  pace(batch?: LineBatch): void;
}

/** What --related changes. */
export interface RelatedStages {
  readonly printer?: RecordPrinter;
  readonly idFields?: IdFields;
  /** Set to have the say on every match. */
  readonly admits?: (verdict: Verdict) => boolean;
  readonly stage?: (next: (piece: Piece) => void) => PipelineStage;
}

export async function pipeRecords(
  options: FilterOptions,
  io: Io,
  selection: Selection,
  counter: MatchCounter,
  extras: RelatedStages = {},
): Promise<LogConsumer> {
  const prints = !options.count && !options.quiet;
  const merges = prints && options.merge;
  const before = prints ? (options.beforeContext ?? options.context ?? 0) : 0;
  const after = prints ? (options.afterContext ?? options.context ?? 0) : 0;
  const isRaw = printsRaw(options);
  const choosesAmongMatches =
    merges ||
    (extras.stage ?? extras.admits) !== undefined ||
    before + after > 0 ||
    (options.lines ?? options.unique) !== undefined;
  const printer = extras.printer ?? (prints ? await createPrinter(options, io) : NO_PRINTER);
  const { print } = printer;
  // With -n, few of the records are printed.
  const printed = prints && options.lines === undefined ? (options.fields ?? []) : [];
  const asked = [...printed, options.unique ?? [], merges ? "time" : []].flat();
  const collecting = {
    selection,
    wantsWhole:
      (prints && !isRaw) || merges || [options.unique, ...options.related].includes("stack"),
    keepsUnmatched: before + after > 0 || extras.stage !== undefined,
    idFields: extras.idFields,
    cellFields: asked.length > 0 ? new CellFields(asked, selection.columns) : undefined,
    keepsTime: merges,
    direct:
      choosesAmongMatches || options.quiet
        ? undefined
        : counting(printer.createDirect(selection.columns), counter),
  };

  let last =
    prints && options.lines !== undefined
      ? new Backlog(options.lines, ({ isMatch }) => isMatch, before)
      : undefined;
  const show = (piece: Piece): void => (last ? last.add(piece) : print(piece));
  const newContext = (): ContextLines =>
    new ContextLines({ before, after }, counter, show, extras.admits);
  const sharedContext = merges || extras.stage ? newContext() : undefined;
  const stage = extras.stage?.((piece) => sharedContext?.push(piece));
  const merger = merges ? new Merger((piece) => (stage ?? sharedContext)?.push(piece)) : undefined;

  const sinkFor = (origin: Origin): LineSink => {
    const context = sharedContext ?? newContext();
    const lane = merger?.addLane();
    const collector = new Collector(collecting, (piece) => (lane ?? stage ?? context).push(piece));
    let hasEnded = false;
    return {
      take(batch) {
        collector.take(batch);
        stage?.pace(batch);
      },
      release(isEnd) {
        hasEnded = isEnd;
        collector.release();
        lane?.rest();
        if (options.follow) stage?.pace();
      },
      ready: () => (io.out.isBackedUp ? io.out.ready().then(lane?.ready) : lane?.ready()),
      get isDone() {
        return (
          counter.isFull &&
          (!prints || (hasEnded && !merges) || !(context.isOwed || collector.expectsMoreOfShown))
        );
      },
      get firstPendingLine() {
        return counter.firstRefusedLine(origin) ?? collector.firstHeldLine;
      },
    };
  };

  const onCaughtUp = (): void => {
    stage?.pace();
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

function counting(printer: DirectSink | undefined, counter: MatchCounter): DirectSink | undefined {
  if (!printer) return undefined;
  return {
    take(batch, index) {
      const isTaken = !counter.isFull && printer.take(batch, index);
      if (isTaken) counter.matches++;
      return isTaken;
    },
    flush: () => printer.flush(),
  };
}
