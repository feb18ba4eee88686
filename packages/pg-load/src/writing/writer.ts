import { escapeLiteral } from "pg";
import type { Connection } from "../connecting/connection.ts";
import { type Column, listOfColumns, type Table } from "../database/table.ts";
import type { LoadOptions } from "../flags.ts";
import { buffersOf, textOf } from "../reading/bytes.ts";
import { type Dialect, quoteOf } from "../reading/dialect.ts";
import { type Batch, type ColumnSet, fieldsOf, type Rows, runsOf } from "../reading/rows.ts";
import type { Conflicts } from "./conflicts.ts";
import { emptyStage, insertSql, STAGE } from "./staging.ts";

const BINARY_HEAD: Buffer = Buffer.from(`PGCOPY\n\xff\r\n${"\0".repeat(9)}`, "latin1");
const BINARY_TAIL = Buffer.of(0xff, 0xff);
/** The server starts on a message only when it has all of it. */
const PIECE_BYTES = 256 * 1024;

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

  /** Resolves to how many of its rows the table took. The others met a conflict or a trigger. */
  writeBatch(connection: Connection, { parts, binary }: Batch): Promise<number> {
    const columnSet = parts.find((part) => part.columnSet)?.columnSet;
    if (!binary || !columnSet || this.forced.some(([, columns]) => columns.length > 0))
      return this.write(connection, parts);
    const pieces = [BINARY_HEAD];
    for (let start = 0; start < binary.length; start += PIECE_BYTES)
      pieces.push(binary.subarray(start, start + PIECE_BYTES));
    return this.copy(connection, columnSet, "format binary", [...pieces, BINARY_TAIL]);
  }

  /** The same, as text, for which the server has clearer errors. */
  async write(connection: Connection, parts: readonly Rows[]): Promise<number> {
    let taken = 0;
    for (const { columnSet, data } of runsOf(parts))
      taken += await this.copy(connection, columnSet, this.csvOptions(columnSet), [
        ...buffersOf(data),
      ]);
    return taken;
  }

  /** A row that a later one replaces counts as taken. */
  private async copy(
    connection: Connection,
    columnSet: ColumnSet,
    options: string,
    data: readonly Buffer[],
  ): Promise<number> {
    const { table } = this;
    const fields = listOfColumns(fieldsOf(columnSet));
    const copyTo = (target: string): Promise<number> =>
      connection.copy(`copy ${target} (${fields}) from stdin (${options})`, data);
    const handling = this.conflicts?.handlingOf(columnSet);
    if (!this.conflicts && columnSet.optional.length === 0) return copyTo(table.quoted);
    await emptyStage(connection, table);
    const staged = await copyTo(STAGE);
    const results = await connection.query(insertSql(table, columnSet, handling));
    return handling?.action === "update" ? staged : ([results].flat().at(-1)?.rowCount ?? 0);
  }

  private csvOptions({ columns }: ColumnSet): string {
    const { dialect } = this;
    const forcing = this.forced.flatMap(([option, forced]) => {
      const present = forced.filter((column) => columns.includes(column));
      return present.length > 0 ? `${option} (${listOfColumns(present)})` : [];
    });
    return [
      "format csv",
      `delimiter ${escapeLiteral(dialect.delimiter)}`,
      `quote ${escapeLiteral(quoteOf(dialect))}`,
      `null ${escapeLiteral(textOf(dialect.nullText))}`,
      ...forcing,
    ].join(", ");
  }
}
