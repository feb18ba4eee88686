import type { Io } from "@pipewright/cli-kit";
import {
  buildSelection,
  type Consumer,
  type Layout,
  Logs,
  levelCode,
  type Selection,
} from "@pipewright/log-records";
import { readsJournal } from "@pipewright/sources";
import { type FilterOptions, printsRaw } from "./flags.ts";
import { copyLines } from "./line-copier.ts";
import { Tally } from "./tally.ts";

/** Prints what the options select, and returns how many matches there were. */
export async function filterLogs(
  options: FilterOptions,
  io: Io,
  layouts: readonly Layout[],
): Promise<number> {
  if (options.explain) return explainLogs(options, io, layouts);
  const selection = buildSelection(options, io, levelCode("error"));
  const logs = new Logs(options, io, layouts);
  const tally = new Tally(options, io);
  if (options.maxCount !== 0) await logs.read(await chooseConsumer(options, io, selection, tally));

  const isCutToLast = options.lines !== undefined && !options.follow;
  const matches = Math.min(tally.matches, isCutToLast ? (options.lines ?? 0) : Infinity);
  if (options.count && !options.quiet) io.out.text(`${matches}\n`);
  await logs.finish();
  if (tally.matches === 0) logs.explainEmpty(selection);
  return matches;
}

/** It only looks, so it moves no cursor and follows no file. */
async function explainLogs(
  options: FilterOptions,
  io: Io,
  layouts: readonly Layout[],
): Promise<number> {
  const explainer = new (await import("./explain.ts")).Explainer(buildSelection(options, io), io);
  await new Logs({ ...options, cursor: undefined, follow: false }, io, layouts).read(explainer);
  return explainer.shown;
}

async function chooseConsumer(
  options: FilterOptions,
  io: Io,
  selection: Selection,
  tally: Tally,
): Promise<Consumer> {
  const { unique, maxCount, lines, merge, withFilename } = options;
  const hasContext = Boolean(options.context || options.afterContext || options.beforeContext);
  const reshapes =
    lines !== undefined ||
    merge ||
    hasContext ||
    withFilename ||
    !printsRaw(options) ||
    readsJournal(options);
  const needsRecords =
    selection.needsWholeRecord ||
    (unique ?? maxCount) !== undefined ||
    (reshapes && !options.count && !options.quiet);
  if (!needsRecords) return copyLines(options, io, selection, tally);
  return (await import("./record-pipeline.ts")).pipeRecords(options, io, selection, tally);
}
