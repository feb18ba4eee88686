import type { Io } from "@pipewright/cli-kit";
import { buildSelection, type Layout, Logs } from "@pipewright/log-records";
import type { FilterOptions } from "./flags.ts";
import { planPlainly } from "./pipeline/plan.ts";

/** Prints what the options select, and returns how many matches there were. */
export async function filterLogs(
  options: FilterOptions,
  io: Io,
  layouts: readonly Layout[],
): Promise<number> {
  if (options.explain) return explainLogs(options, io, layouts);
  const logs = new Logs(options, io, layouts);
  const relates = options.related.length > 0 && !options.quiet && options.maxCount !== 0;
  const { selection, counter, consumer, lastCount, end } = relates
    ? await (await import("./related/plan.ts")).planRelated(options, io, layouts)
    : await planPlainly(options, io);
  if (options.maxCount !== 0) await logs.read(consumer);
  end?.();

  const matches = Math.min(counter.matches, (options.follow ? undefined : lastCount) ?? Infinity);
  if (options.count && !options.quiet) io.out.text(`${matches}\n`);
  await logs.finish();
  if (counter.matches === 0) logs.explainEmpty(selection);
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
