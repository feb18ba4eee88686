import type { Io } from "@pipewright/cli-kit";
import {
  buildSelection,
  type Consumer,
  Logs,
  levelCode,
  type Selection,
} from "@pipewright/log-records";
import type { FilterOptions } from "./flags.ts";
import { copyLines } from "./line-copier.ts";
import { Tally } from "./tally.ts";

/** Prints what the options select, and returns how many matches there were. */
export async function filterLogs(options: FilterOptions, io: Io): Promise<number> {
  const selection = buildSelection(options, io, levelCode("error"));
  const logs = new Logs(options, io);
  const tally = new Tally(options, io);
  if (options.maxCount !== 0) await logs.read(await chooseConsumer(options, io, selection, tally));

  const isCutToLast = options.lines !== undefined && !options.follow;
  const matches = Math.min(tally.matches, isCutToLast ? (options.lines ?? 0) : Infinity);
  if (options.count && !options.quiet) io.out.text(`${matches}\n`);
  await logs.save();
  if (tally.matches === 0) logs.explainEmpty(selection);
  return matches;
}

async function chooseConsumer(
  options: FilterOptions,
  io: Io,
  selection: Selection,
  tally: Tally,
): Promise<Consumer> {
  const { unique, maxCount, lines, merge, withFilename, fields, output } = options;
  const hasContext = Boolean(options.context || options.afterContext || options.beforeContext);
  const reshapes =
    lines !== undefined || merge || hasContext || withFilename || fields || output !== "raw";
  const needsRecords =
    selection.needsWholeRecord ||
    (unique ?? maxCount) !== undefined ||
    (reshapes && !options.count && !options.quiet);
  if (!needsRecords) return copyLines(options, io, selection, tally);
  return (await import("./record-pipeline.ts")).pipeRecords(options, io, selection, tally);
}
