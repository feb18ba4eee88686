// The import records, in a table beside the one that is loaded. docs/pg-load.md describes the format.

import { createHash, type Hash } from "node:crypto";
import { type Io, pause, reject } from "@pipewright/cli-kit";
import { escapeIdentifier } from "pg";
import { buffersOf } from "../reading/bytes.ts";
import type { Rows } from "../reading/rows.ts";
import type { Connection } from "./connection.ts";
import type { Table } from "./table.ts";

const VERSION = 1;
const NAME = "pg_load_imports";
const PAGE = 5000;
const LONGEST_ID = 500;
const LOOK_AGAIN_MS = 100;
/** The sessions of a load that was killed are gone by then. */
const QUIET_LOOKS = 10;

/** One committed batch. */
export interface Entry {
  /** How many rows come before it. */
  readonly start: number;
  readonly count: number;
  readonly hash: string;
  /** The places in the batch, from 0, of the rows that were set aside. */
  readonly rejected: readonly number[];
  /** Its transaction took the table's older rows away. */
  readonly emptied: boolean;
}

function ledgerOf(table: Table): string {
  return `${escapeIdentifier(table.schema)}.${NAME}`;
}

async function exists(connection: Connection, table: Table): Promise<boolean> {
  const { rows } = await connection.query("select to_regclass($1) as found", [ledgerOf(table)]);
  return rows[0]?.found !== null;
}

/** For the transaction that empties a table: no import is in it any more. */
export async function forgetImports(connection: Connection, table: Table): Promise<void> {
  if (!(await exists(connection, table))) return;
  await connection.query(`delete from ${ledgerOf(table)} where target = $1::oid`, [table.oid]);
}

export function startHash(header: string): Hash {
  return createHash("sha256").update(`${header}\n`, "latin1");
}

export function addToHash(hash: Hash, parts: readonly Rows[]): Hash {
  for (const bytes of buffersOf(parts.map(({ raw }) => raw))) hash.update(bytes);
  return hash;
}

/** The records of one import into one table. */
export class Ledger {
  private readonly lockKey: string;
  private readonly name: string;

  constructor(
    readonly id: string,
    private readonly table: Table,
  ) {
    if (Buffer.byteLength(id) > LONGEST_ID)
      reject(`--import-id is over ${LONGEST_ID} bytes; use a shorter one`);
    this.name = ledgerOf(table);
    this.lockKey = `${createHash("sha256").update(`${table.oid} ${id}`).digest().readBigInt64BE()}`;
  }

  /** Every session of a load holds this, so that the next load can wait until all have ended. */
  get setUp(): string {
    return `select pg_advisory_lock_shared('${this.lockKey}')`;
  }

  /** Waits for any other load with this id. False if a signal ends the wait. */
  async claim(connection: Connection, { messages, stop }: Io): Promise<boolean> {
    const take = `select pg_try_advisory_lock('${this.lockKey}') as is_ours`;
    for (let looks = 1; !(await connection.query(take)).rows[0]?.is_ours; looks++) {
      if (looks === QUIET_LOOKS) messages.info(`waiting for another load with the id "${this.id}"`);
      if (!(await pause(LOOK_AGAIN_MS, stop))) return false;
    }
    await connection.query(`${this.setUp}; select pg_advisory_unlock('${this.lockKey}')`);
    if (await exists(connection, this.table)) return true;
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
    return true;
  }

  /** In the order of the input. */
  async *entries(connection: Connection): AsyncGenerator<Entry> {
    type Row = Omit<Entry, "start"> & { start: string; version: number };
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
  async add(connection: Connection, entry: Entry): Promise<string> {
    return (
      (await this.insert(connection, entry)) ??
      reject(`another load has gone on with the id "${this.id}"; run this one again`)
    );
  }

  /** For a commit that got no answer. Trying the same record waits for it, if it is still under way. */
  async isCommitted(connection: Connection, entry: Entry, time: string): Promise<boolean> {
    await connection.query("begin isolation level read committed");
    await this.insert(connection, entry);
    const { rowCount } = await connection.query(
      `select from ${this.name}
       where target = $1::oid and import_id = $2 and rows_before = $3 and loaded_at = $4`,
      [this.table.oid, this.id, entry.start, time],
    );
    await connection.query("rollback");
    return rowCount === 1;
  }

  private async insert(connection: Connection, entry: Entry): Promise<string | undefined> {
    const { start, count, hash, rejected, emptied } = entry;
    const { rows } = await connection.query<{ time: string }>(
      `insert into ${this.name} (target, import_id, rows_before, row_count, sha256, rejected, emptied, version)
       values ($1::oid, $2, $3, $4, $5, $6, $7, ${VERSION})
       on conflict do nothing returning loaded_at::text as time`,
      [this.table.oid, this.id, start, count, hash, rejected, emptied],
    );
    return rows[0]?.time;
  }
}
