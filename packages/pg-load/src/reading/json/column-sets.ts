import type { Column, Table } from "../../database/table.ts";
import type { Mapping } from "../mapping.ts";
import type { ColumnSet } from "../rows.ts";

/** What --on-conflict means for a missing key. */
export interface ConflictRules {
  readonly action: "skip" | "update";
  decidingNames(present: readonly Column[]): readonly string[];
}

const MOST_COLUMN_SETS = 1000;

/**
 * Gives rows whose keys come and go one column set, so that one COPY takes them all. A column joins the column set
 * when a row first has it, and becomes optional when a row first lacks it.
 */
export class ColumnSets {
  private readonly known = new Map<string, ColumnSet>();
  private readonly seen = new Set<Column>();
  private readonly missed = new Set<Column>();

  constructor(
    private readonly table: Table,
    private readonly mapping: Mapping,
    private readonly conflicts: ConflictRules | undefined,
  ) {}

  /** What we can put in the place of a missing key. An update must leave the column as it is. */
  fillerOf(column: Column): string | null | undefined {
    return this.conflicts?.action === "update" ? undefined : column.constantDefault;
  }

  /** With no optional column. */
  exact(present: ReadonlyMap<Column, unknown>): ColumnSet {
    return this.columnSetOf(this.filled(present), []);
  }

  shared(present: ReadonlyMap<Column, unknown>): ColumnSet {
    const { seen, missed } = this;
    const filled = this.filled(present);
    const deciding = this.conflicts?.decidingNames(filled) ?? [];
    const mayLack = ({ defaultSql, name }: Column): boolean =>
      this.table.canStage && defaultSql !== undefined && !deciding.includes(name);
    const own = new Set(filled);
    for (const column of filled) seen.add(column);
    for (const column of seen) if (!own.has(column)) missed.add(column);
    const optional = this.mapping.columns.filter((column) => missed.has(column) && mayLack(column));
    const columns = this.mapping.columns.filter(
      (column) => own.has(column) || (missed.has(column) && mayLack(column)),
    );
    return this.columnSetOf(columns, optional);
  }

  private filled(present: ReadonlyMap<Column, unknown>): Column[] {
    return this.mapping.columns.filter(
      (column) => present.has(column) || this.fillerOf(column) !== undefined,
    );
  }

  /** The column of --rest comes first, since the transcoder writes it while it reads the row. */
  private columnSetOf(columns: Column[], optional: Column[]): ColumnSet {
    const { rest } = this.mapping;
    const key = [columns, optional]
      .map((list) => list.map(({ name }) => name).join("\0"))
      .join("\0\0");
    if (this.known.size > MOST_COLUMN_SETS) this.known.clear();
    const columnSet = this.known.get(key) ?? {
      columns: rest ? [rest, ...columns] : columns,
      optional,
    };
    this.known.set(key, columnSet);
    return columnSet;
  }
}
