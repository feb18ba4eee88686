import type { Io } from "@pipewright/cli-kit";
import {
  buildSelection,
  type LogConsumer,
  levelCode,
  type Selection,
} from "@pipewright/log-records";
import { readsJournal } from "@pipewright/sources";
import { type FilterOptions, hasContext, printsRaw } from "../flags.ts";
import { copyLines } from "./line-copier.ts";
import { MatchCounter } from "./match-counter.ts";
import type { RelatedStages } from "./record-pipeline.ts";

export const DEFAULT_LEVEL = levelCode("error");

/** The way from the lines to the output. */
export interface Plan {
  readonly selection: Selection;
  readonly counter: MatchCounter;
  readonly consumer: LogConsumer;
  /** Only so many of the counted matches are printed. */
  readonly lastCount: number | undefined;
  /** For after the reading. */
  end?(): void;
}

export function planPlainly(options: FilterOptions, io: Io): Promise<Plan> {
  return planFor(options, io, buildSelection(options, io, DEFAULT_LEVEL));
}

export async function planFor(
  options: FilterOptions,
  io: Io,
  selection: Selection,
  extras?: RelatedStages,
): Promise<Plan> {
  const { unique, maxCount, lines, merge, withFilename } = options;
  const counter = new MatchCounter(options, io);
  const reshapes =
    lines !== undefined ||
    merge ||
    hasContext(options) ||
    withFilename ||
    !printsRaw(options) ||
    readsJournal(options);
  const needsRecords =
    selection.needsWholeRecord ||
    (unique ?? maxCount ?? extras) !== undefined ||
    (reshapes && !options.count && !options.quiet);
  const consumer = needsRecords
    ? await (await import("./record-pipeline.ts")).pipeRecords(
        options,
        io,
        selection,
        counter,
        extras,
      )
    : copyLines(options, io, selection, counter);
  return { selection, counter, consumer, lastCount: lines };
}
