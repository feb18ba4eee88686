// The first of two readings of files. It finds the ids of the records that would be printed without --related.

import type { Io } from "@pipewright/cli-kit";
import {
  buildSelection,
  IdFields,
  IdSet,
  type Layout,
  Logs,
  opensRecord,
  type Verdict,
} from "@pipewright/log-records";
import { REOPENED_STDIN } from "@pipewright/sources";
import type { FilterOptions } from "../flags.ts";
import { DEFAULT_LEVEL, planFor } from "../pipeline/plan.ts";
import type { RecordPrinter } from "../printers/printer.ts";

export class SelectedIds {
  readonly ids = new IdSet();
  /** Where the records are that have no id. Kept only where some matches are not chosen. */
  readonly places = new IdSet();
}

const STDIN_NAMES = [REOPENED_STDIN, "/dev/stdin", "standard input"];

export function placeOf({ record: { origin }, lineNumber }: Verdict): Buffer {
  return Buffer.from(`${lineNumber} ${STDIN_NAMES.includes(origin.name) ? "" : origin.name}`);
}

export function choosesAmongMatches({ maxCount, lines, unique }: FilterOptions): boolean {
  return (maxCount ?? lines ?? unique) !== undefined;
}

/** The second reading meets the same faults, so this one says nothing. */
export async function lookAhead(
  given: FilterOptions,
  operands: readonly string[],
  givenIo: Io,
  layouts: readonly Layout[],
): Promise<SelectedIds> {
  const io = { ...givenIo, operands, messages: givenIo.messages.silenced() };
  const chooses = choosesAmongMatches(given);
  const options: FilterOptions = {
    ...given,
    ...{ output: "raw", fields: undefined, hide: [], count: false, follow: false },
    ...{ context: 0, beforeContext: 0, afterContext: 0, merge: given.merge && chooses },
  };
  const selection = buildSelection(options, io, DEFAULT_LEVEL);
  const idFields = new IdFields(given.related, selection.columns);
  const chosen = new SelectedIds();
  const add = (ids: readonly string[]): true => {
    for (const id of ids) chosen.ids.add(Buffer.from(id));
    return true;
  };
  const printer: RecordPrinter = {
    print(piece) {
      if (!opensRecord(piece)) return;
      const ids = piece.verdict.ids ?? idFields.idsOf(piece.record);
      if (ids.length === 0 && chooses) chosen.places.add(placeOf(piece.verdict));
      add(ids);
    },
    createDirect: () => ({
      take(batch, index) {
        const ids = idFields.idsAt(batch, index);
        return ids !== undefined && add(ids);
      },
      flush() {},
    }),
  };
  const { consumer } = await planFor(options, io, selection, { printer, idFields });
  const logs = new Logs(options, io, layouts);
  // A place is a line's number, so then no line may be passed over.
  await logs.read(chooses ? { ...consumer, needsOnlyHits: false, span: undefined } : consumer);
  logs.abandon();
  return chosen;
}
