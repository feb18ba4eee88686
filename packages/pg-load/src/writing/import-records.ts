// The import records, in a table beside the one that is loaded. docs/formats.md describes the format.

import { createHash, type Hash } from "node:crypto";
import { reject } from "@pipewright/cli-kit";
import { escapeIdentifier } from "pg";
import type { Connection } from "../connecting/connection.ts";
import type { Table } from "../database/table.ts";
import { buffersOf, stringOf } from "../reading/bytes.ts";
import type { Rows } from "../reading/rows.ts";

const VERSION = 1;
const NAME = "pg_load_imports";
const PAGE = 5000;
const LONGEST_ID = 500;

/** One committed batch. */
export interface BatchRecord {
  /** How many rows come before it. */
  readonly start: number;
  readonly count: number;
  readonly hash: string;
  /** The places in the batch, from 0, of the rows that were set aside. */
  readonly rejected: readonly number[];
  /** Its transaction took the table's older rows away. */
  readonly emptied: boolean;
}

function recordsTableOf(table: Table): string {
  return `${escapeIdentifier(table.schema)}.${NAME}`;
}

async function exists(connection: Connection, table: Table): Promise<boolean> {
  const { rows } = await connection.query("select to_regclass($1) as found", [
    recordsTableOf(table),
  ]);
  return rows[0]?.found !== null;
}

/** For the transaction that empties a table: no import is in it any more. */
export async function forgetImports(connection: Connection, table: Table): Promise<void> {
  if (!(await exists(connection, table))) return;
  await connection.query(`delete from ${recordsTableOf(table)} where target = $1::oid`, [
    table.oid,
  ]);
}

/** The hash of a record. In a file whose lines end in CR, every line end counts as LF, in a value too. */
export class RowHash {
  private readonly hash: Hash = createHash("sha256");

  constructor(
    header: string,
    private readonly endsInCr: boolean,
  ) {
    this.hash.update(`${this.unify(header)}\n`, "latin1");
  }

  add(parts: readonly Rows[]): this {
    const pieces = parts.map(({ raw }) => (this.endsInCr ? this.unify(stringOf(raw)) : raw));
    for (const bytes of buffersOf(pieces)) this.hash.update(bytes);
    return this;
  }

  digest(): string {
    return this.hash.digest("hex");
  }

  private unify(text: string): string {
    return this.endsInCr ? text.replace(/\r\n?/g, "\n") : text;
  }
}

/** The records of one import into one table. */
export class ImportRecords {
  private readonly name: string;

  constructor(
    readonly id: string,
    private readonly table: Table,
  ) {
    if (Buffer.byteLength(id) > LONGEST_ID)
      reject(`--import-id is over ${LONGEST_ID} bytes; use a shorter one`);
    this.name = recordsTableOf(table);
  }

  async createTable(connection: Connection): Promise<void> {
    if (await exists(connection, this.table)) return;
    // Two that create it at once would collide in the catalog.
    await connection.query(`
      select pg_advisory_xact_lock(hashtext('${NAME}'));
      create table if not exists ${this.name} (
        target regclass not null,
        import_id text not null,
        rows_before bigint not null,
        row_count integer not null,
        sha256 text not null,
        rejected integer[] not null,
        emptied boolean not null,
        loaded_at timestamptz not null default now(),
        version integer not null,
        primary key (target, import_id, rows_before))`);
  }

  /** In the order of the input. */
  async *read(connection: Connection): AsyncGenerator<BatchRecord> {
    type Row = Omit<BatchRecord, "start"> & { start: string; version: number };
    const select = `select rows_before as start, row_count as count, sha256 as hash, rejected, emptied, version
      from ${this.name} where target = $1::oid and import_id = $2 and rows_before >= $3
      order by rows_before limit ${PAGE}`;
    for (let start = 0, isFull = true; isFull; ) {
      await connection.open();
      const { rows } = await connection.query<Row>(select, [this.table.oid, this.id, start]);
      for (const row of rows) {
        if (row.version > VERSION)
          reject(
            `${this.name} has format ${row.version}, from a newer pipewright; upgrade this one`,
          );
        if (Number(row.start) !== start)
          reject(
            `the records of "${this.id}" in ${this.name} have a gap after row ${start}; some were deleted`,
          );
        yield { ...row, start };
        start += row.count;
      }
      isFull = rows.length === PAGE;
    }
  }

  /** Gives the record's time, by which `isCommitted` knows it. */
  async add(connection: Connection, record: BatchRecord): Promise<string> {
    const time = await this.insert(connection, record, `$3 = ${this.rowsOnRecord}`);
    return time ?? this.refuseOvertaken();
  }

  /** For a batch that has failed: another load may have put its very rows in. */
  async checkIsNext(connection: Connection, start: number): Promise<void> {
    const { rowCount } = await connection.query(`select where $3 = ${this.rowsOnRecord}`, [
      this.table.oid,
      this.id,
      start,
    ]);
    if (rowCount === 0) this.refuseOvertaken();
  }

  /** For a commit that got no answer. Trying the same record waits for it, if it is still under way. */
  async isCommitted(connection: Connection, record: BatchRecord, time: string): Promise<boolean> {
    await connection.begin();
    await this.insert(connection, record, "true");
    const { rowCount } = await connection.query(
      `select from ${this.name}
       where target = $1::oid and import_id = $2 and rows_before = $3 and loaded_at = $4`,
      [this.table.oid, this.id, record.start, time],
    );
    await connection.end("rollback");
    return rowCount === 1;
  }

  private get rowsOnRecord(): string {
    return `coalesce((select rows_before + row_count from ${this.name}
      where target = $1::oid and import_id = $2 order by rows_before desc limit 1), 0)`;
  }

  private refuseOvertaken(): never {
    return reject(
      `another load has gone on with the id "${this.id}", or has emptied the table; run this one again`,
    );
  }

  private async insert(
    connection: Connection,
    record: BatchRecord,
    condition: string,
  ): Promise<string | undefined> {
    const { start, count, hash, rejected, emptied } = record;
    const { rows } = await connection.query<{ time: string }>(
      `insert into ${this.name} (target, import_id, rows_before, row_count, sha256, rejected, emptied, version)
       select $1::oid, $2::text, $3::bigint, $4, $5, $6, $7, ${VERSION} where ${condition}
       on conflict do nothing returning loaded_at::text as time`,
      [this.table.oid, this.id, start, count, hash, rejected, emptied],
    );
    return rows[0]?.time;
  }
}
