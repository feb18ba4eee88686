import { escapeLiteral } from "pg";
import type { LoadOptions } from "../flags.ts";
import { buffersOf, textOf } from "../reading/bytes.ts";
import { type Dialect, quoteOf } from "../reading/dialect.ts";
import { type Rows, runsOf } from "../reading/rows.ts";
import type { Conflicts } from "./conflicts.ts";
import type { Connection } from "./connection.ts";
import { type Column, listOfColumns, type Table } from "./table.ts";

/** Sends rows, inside the caller's transaction. */
export class Writer {
  private readonly forced: readonly (readonly [option: string, columns: readonly Column[]])[];

  constructor(
    private readonly table: Table,
    private readonly dialect: Dialect,
    private readonly conflicts: Conflicts | undefined,
    { copyOptions: { forceNull = [], forceNotNull = [] } = {} }: LoadOptions,
  ) {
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
      const data = [...buffersOf(run.map((part) => part.data))];
      const rest = `(${listOfColumns(columns)}) from stdin (${this.optionsFor(columns, data).join(", ")})`;
      const copyTo = (target: string): Promise<number> =>
        connection.copy(`copy ${target} ${rest}`, data);
      taken += await (this.conflicts?.merge(connection, columns, copyTo) ??
        copyTo(this.table.quoted));
    }
    return taken;
  }

  private optionsFor(columns: readonly Column[], data: readonly Buffer[]): string[] {
    const { delimiter, nullText } = this.dialect;
    const quote = quoteOf(this.dialect);
    const shared = [
      `delimiter ${escapeLiteral(delimiter)}`,
      `null ${escapeLiteral(textOf(nullText))}`,
    ];
    const forcing = this.forced.flatMap(([option, forced]) => {
      const present = forced.filter((column) => columns.includes(column));
      return present.length > 0 ? `${option} (${listOfColumns(present)})` : [];
    });
    // Without quotes and backslashes, CSV is also COPY's text format, which the server reads faster.
    const isBare = (bytes: Buffer): boolean => !bytes.includes(quote) && !bytes.includes("\\");
    if (forcing.length === 0 && !".\\".includes(delimiter) && data.every(isBare)) return shared;
    return ["format csv", `quote ${escapeLiteral(quote)}`, ...shared, ...forcing];
  }
}
