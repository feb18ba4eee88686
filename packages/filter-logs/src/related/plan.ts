// --related. Files are read twice, and a stream goes through a window on its recent past.

import { type Io, reject } from "@pipewright/cli-kit";
import {
  buildSelection,
  type ExtraSelector,
  IdFields,
  IdSet,
  type Layout,
  MAYBE,
  NO,
  type Verdict,
  YES,
} from "@pipewright/log-records";
import { operandToReadAhead, readsJournal, STDIN_OPERAND } from "@pipewright/sources";
import { type FilterOptions, hasContext } from "../flags.ts";
import { MatchCounter } from "../pipeline/match-counter.ts";
import { DEFAULT_LEVEL, type Plan, planFor } from "../pipeline/plan.ts";
import { choosesAmongMatches, lookAhead, placeOf, type SelectedIds } from "./look-ahead.ts";
import { RecentRecords } from "./window.ts";

export async function planRelated(
  options: FilterOptions,
  io: Io,
  layouts: readonly Layout[],
): Promise<Plan> {
  const hasJournal = readsJournal(options);
  const operands = io.operands.length > 0 || hasJournal ? io.operands : [STDIN_OPERAND];
  const files = operands.flatMap((operand) => operandToReadAhead(operand) ?? []);
  const isLive = options.follow || files.length < operands.length;
  if (isLive && hasContext(options))
    reject("on a pipe or with -f, --related does not go with -A, -B or -C; leave one out");
  if (options.cursor !== undefined && options.maxCount !== undefined)
    reject("with --cursor, --related does not go with -m; leave one out");
  if (!isLive) return planFiles(options, io, await lookAhead(options, files, io, layouts));

  const { maxCount, unique } = options;
  const looksAhead = (files.length > 0 || hasJournal) && (maxCount ?? unique) === undefined;
  const ahead = looksAhead
    ? await lookAhead({ ...options, lines: undefined }, files, io, layouts)
    : undefined;
  return planStream(options, io, ahead?.ids ?? new IdSet());
}

async function planFiles(
  options: FilterOptions,
  io: Io,
  { ids, places }: SelectedIds,
): Promise<Plan> {
  const names = options.related;
  const chooses = choosesAmongMatches(options);
  const isKnown = (id: string): boolean => ids.has(Buffer.from(id));
  const widen: ExtraSelector["widen"] = (own, columns) => {
    const fields = new IdFields(names, columns);
    return {
      screen(batch, index) {
        const truth = own.screen(batch, index);
        const isRelated = fields.isAmong(ids, batch, index);
        if (isRelated === YES || (truth === NO && isRelated === NO)) return isRelated;
        return truth === YES && (chooses || fields.idsAt(batch, index)?.length === 0) ? YES : MAYBE;
      },
      matches(record) {
        const found = fields.idsOf(record);
        if (found.some(isKnown)) return true;
        if (!own.matches(record)) return false;
        if (chooses || found.length === 0) return true;
        for (const id of found) ids.add(Buffer.from(id));
        io.messages.warnOnce(
          "related",
          `${record.origin.name} has changed while it was read, so earlier records of ${found[0]} may be missed`,
        );
        return true;
      },
    };
  };
  const selection = buildSelection(options, io, DEFAULT_LEVEL, { fields: names, widen });
  const idFields = new IdFields(names, selection.columns);
  const admits = (verdict: Verdict): boolean =>
    (verdict.ids ?? idFields.idsOf(verdict.record)).some(isKnown) || places.has(placeOf(verdict));
  const all = { ...options, maxCount: undefined, lines: undefined, unique: undefined };
  const plan = await planFor(all, io, selection, chooses ? { idFields, admits } : undefined);
  return { ...plan, end: () => warnIfNoIds(plan, ids.size > 0, names, io) };
}

async function planStream(options: FilterOptions, io: Io, ids: IdSet): Promise<Plan> {
  const names = options.related;
  const selection = buildSelection(options, io, DEFAULT_LEVEL);
  const idFields = new IdFields(names, selection.columns);
  const chooser = new MatchCounter(options, io);
  const window = new RecentRecords(
    { ids, idFields, chooser, follows: options.follow },
    io.messages,
  );
  const all = { ...options, maxCount: undefined, unique: undefined };
  const plan = await planFor(all, io, selection, { idFields, stage: (next) => window.into(next) });
  return { ...plan, end: () => warnIfNoIds(plan, window.hasIds, names, io) };
}

/** A misspelt field would otherwise give the errors alone, as if their requests had nothing more. */
function warnIfNoIds({ counter }: Plan, hasIds: boolean, names: readonly string[], io: Io): void {
  if (counter.matches > 0 && !hasIds)
    io.messages.warn(
      `--related: no selected record has ${names.join(" or ")}; -o json shows their fields`,
    );
}
