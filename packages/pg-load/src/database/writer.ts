import { escapeLiteral } from "pg";
import type { LoadOptions } from "../flags.ts";
import { textOf } from "../reading/bytes.ts";
import { type Dialect, quoteOf } from "../reading/dialect.ts";
import { type Rows, runsOf } from "../reading/rows.ts";
import type { Conflicts } from "./conflicts.ts";
import type { Connection } from "./connection.ts";
import { type Column, listOfColumns, type Table } from "./table.ts";

/** Sends rows, inside the caller's transaction. */
export class Writer {
  private readonly format: string[];
  private readonly forced: readonly (readonly [option: string, columns: readonly Column[]])[];

  constructor(
    private readonly table: Table,
    dialect: Dialect,
    private readonly conflicts: Conflicts | undefined,
    { copyOptions: { forceNull = [], forceNotNull = [] } = {} }: LoadOptions,
  ) {
    this.format = [
      "format csv",
      `delimiter ${escapeLiteral(dialect.delimiter)}`,
      `quote ${escapeLiteral(quoteOf(dialect))}`,
      `null ${escapeLiteral(textOf(dialect.nullText))}`,
    ];
    const pick = (names: string[]): readonly Column[] =>
      names[0] === "*" ? table.columns : table.pick(names);
    this.forced = [
      ["force_null", pick(forceNull)],
      ["force_not_null", pick(forceNotNull)],
    ];
  }

  /** Resolves to how many of them the table took. The others met a conflict or a trigger. */
  async write(connection: Connection, parts: readonly Rows[]): Promise<number> {
    let taken = 0;
    for (const run of runsOf(parts)) {
      const columns = run[0]?.columns ?? [];
      const data = Buffer.allocUnsafe(run.reduce((sum, part) => sum + part.data.length, 0));
      let length = 0;
      for (const part of run) length += data.write(part.data, length, "latin1");
      const copyTo = (target: string): Promise<number> =>
        connection.copy(this.statement(target, columns), data);
      taken += await (this.conflicts?.merge(connection, columns, copyTo) ??
        copyTo(this.table.quoted));
    }
    return taken;
  }

  private statement(target: string, columns: readonly Column[]): string {
    const forcing = this.forced.flatMap(([option, forced]) => {
      const present = forced.filter((column) => columns.includes(column));
      return present.length > 0 ? `${option} (${listOfColumns(present)})` : [];
    });
    return `copy ${target} (${listOfColumns(columns)}) from stdin (${[...this.format, ...forcing].join(", ")})`;
  }
}
