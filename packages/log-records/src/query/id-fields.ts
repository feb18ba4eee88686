import { CELL_END, CELL_MISSING, CELL_START, CELL_UNSURE } from "../kernel/memory-map.ts";
import { cellKind, cellText } from "../records/cells.ts";
import type { LineBatch } from "../records/line-batch.ts";
import type { LogRecord } from "../records/log-record.ts";
import { type KernelColumns, NO_COLUMN } from "../templates/columns.ts";
import type { IdSet } from "./id-set.ts";
import { MAYBE, NO, type Truth, YES } from "./truth.ts";

/** How loggers write that there is none. */
const NO_ID = ["", "null", "-"];
/** Their cells do not hold their text. */
const COMPUTED = ["time", "level", "duration"];

/** The fields that hold one kind of id, such as trace.id and trace_id. */
export class IdFields {
  private readonly columns: readonly number[];

  /** Make it before reading starts, since it adds columns. */
  constructor(
    readonly names: readonly string[],
    columns: KernelColumns,
  ) {
    this.columns = names.map((name) => (COMPUTED.includes(name) ? NO_COLUMN : columns.add(name)));
  }

  idsOf(record: LogRecord): string[] {
    return this.names.map((name) => record.field(name)?.text ?? "").filter(isId);
  }

  /** Undefined where the record must be asked. */
  idsAt(batch: LineBatch, index: number): string[] | undefined {
    let ids: string[] = [];
    for (const column of this.columns) {
      if (column === NO_COLUMN) return undefined;
      const cell = batch.kernel.cellAt(index, column);
      const kind = cellKind(batch, cell);
      if (kind === CELL_UNSURE) return undefined;
      const text = kind === CELL_MISSING ? "" : cellText(batch, cell);
      // `push` would reserve room for 17, in each record that a stream's window holds.
      if (isId(text)) ids = ids.length === 0 ? [text] : [...ids, text];
    }
    return ids;
  }

  /** Whether the line has an id of the set. */
  isAmong(set: IdSet, batch: LineBatch, index: number): Truth {
    const { kernel } = batch;
    let truth: Truth = NO;
    for (const column of this.columns) {
      if (column === NO_COLUMN) return MAYBE;
      const cell = kernel.cellAt(index, column);
      const kind = cellKind(batch, cell);
      if (kind === CELL_UNSURE) truth = MAYBE;
      else if (
        kind !== CELL_MISSING &&
        set.has(kernel.bytes, kernel.words[cell + CELL_START], kernel.words[cell + CELL_END])
      )
        return YES;
    }
    return truth;
  }
}

function isId(text: string): boolean {
  return !NO_ID.includes(text);
}
