import { CELL_EXTRA, CELL_MISSING, CELL_UNSURE } from "../kernel/memory-map.ts";
import { type KernelColumns, NO_COLUMN } from "../templates/columns.ts";
import { type Field, fieldOf } from "../text/field.ts";
import { VALUE_QUOTED, VALUE_TEXT, VALUE_TYPE_MASK } from "../text/syntax-codes.ts";
import { cellDuration, cellKind, cellText, cellTime } from "./cells.ts";
import type { LineBatch } from "./line-batch.ts";
import type { LogRecord } from "./log-record.ts";

/** Fields that every record will be asked for. Their cells answer some thirty times sooner than the grammar. */
export class CellFields {
  private readonly columns: readonly (readonly [name: string, column: number])[];

  /** Make it before reading starts, since it adds columns. */
  constructor(names: readonly string[], columns: KernelColumns) {
    this.columns = [...new Set(names)]
      .filter((name) => name !== "level")
      .map((name) => [name, columns.add(name)] as const)
      .filter(([, column]) => column !== NO_COLUMN);
  }

  /** Gives the record that this line opens what the kernel is sure of. */
  copyTo(record: LogRecord, batch: LineBatch, index: number): void {
    for (const [name, column] of this.columns) {
      const cell = batch.kernel.cellAt(index, column);
      const kind = cellKind(batch, cell);
      if (kind === CELL_UNSURE) continue;
      if (name === "time") {
        const time = kind === CELL_MISSING ? null : cellTime(batch, cell);
        if (!Number.isNaN(time)) record.cellTime = time;
        continue;
      }
      const field = kind === CELL_MISSING ? undefined : cellField(name, batch, cell);
      // The grammar warns of bytes that are not UTF-8.
      if (field?.text.includes("\ufffd")) continue;
      record.cellFields ??= new Map();
      record.cellFields.set(name, field);
    }
  }
}

function cellField(name: string, batch: LineBatch, cell: number): Field {
  if (name === "duration")
    return { key: name, text: String(cellDuration(batch, cell)), type: "number" };
  const type = (batch.kernel.words[cell + CELL_EXTRA] ?? 0) & VALUE_TYPE_MASK;
  // The kernel has undone the escapes.
  const isText = name === "message" || type === VALUE_QUOTED;
  return fieldOf(name, cellText(batch, cell), isText ? VALUE_TEXT : type);
}
