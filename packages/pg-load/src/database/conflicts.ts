// COPY has no ON CONFLICT, so the rows go through a temporary table.

import { type Io, reject } from "@pipewright/cli-kit";
import { escapeIdentifier } from "pg";
import type { LoadOptions } from "../flags.ts";
import type { Connection } from "./connection.ts";
import { type Column, listOfColumns, type Table } from "./table.ts";

const STAGE = "pg_temp.pg_load_stage";
const PLACE = "pg_load_place";

/** The primary key first. ON CONFLICT cannot use the other kinds of index by their columns alone. */
const KEYS = `
  select indisprimary as is_primary, array(
    select attname::text from pg_attribute
    where attrelid = indrelid and attnum = any ((indkey::int2[])[0:indnkeyatts - 1])) as names
  from pg_index
  where indrelid = $1 and indisunique and indisvalid and indimmediate
    and indpred is null and indexprs is null
  order by indisprimary desc, indexrelid`;
const HAS_ANY_KEY = "select from pg_index where indrelid = $1 and (indisunique or indisexclusion)";

interface Key {
  readonly isPrimary: boolean;
  readonly names: readonly string[];
}

export class Conflicts {
  private constructor(
    private readonly table: Table,
    private readonly action: "skip" | "update",
    /** Undefined where any conflict counts. */
    private readonly keys: readonly Key[] | undefined,
    private readonly io: Io,
  ) {}

  static async plan(
    connection: Connection,
    table: Table,
    { onConflict, conflictKey }: LoadOptions,
    io: Io,
  ): Promise<Conflicts | undefined> {
    if (!onConflict) return undefined;
    const lack = `--on-conflict needs a primary key or a unique index, and ${table.name} has none`;
    if (onConflict === "skip" && !conflictKey) {
      if (!(await connection.query(HAS_ANY_KEY, [table.oid])).rowCount) reject(lack);
      return new Conflicts(table, onConflict, undefined, io);
    }
    const { rows } = await connection.query<{ is_primary: boolean; names: string[] }>(KEYS, [
      table.oid,
    ]);
    const named = conflictKey && table.pick(conflictKey).map(({ name }) => name);
    const isNamed = (names: string[]): boolean =>
      !named || (names.length === named.length && names.every((name) => named.includes(name)));
    const keys = rows
      .filter(({ names }) => isNamed(names))
      .map(({ is_primary, names }) => ({ isPrimary: is_primary, names }));
    if (keys.length === 0) reject(`${lack} on ${named?.join(", ") ?? "plain columns"}`);
    return new Conflicts(table, onConflict, keys, io);
  }

  /** For each session. It has the columns' types, and none of their constraints. */
  get setUp(): string {
    const columns = this.table.columns.map(
      ({ name, baseType }) => `${escapeIdentifier(name)} ${baseType}`,
    );
    return `create table ${STAGE} (${PLACE} bigint generated always as identity (cache 1000), ${columns.join(", ")})`;
  }

  /** Resolves to the rows that were not skipped. One that a later row replaces counts as loaded. */
  async merge(
    connection: Connection,
    columns: readonly Column[],
    copyTo: (target: string) => Promise<number>,
  ): Promise<number> {
    const key = this.keyFor(columns);
    const names = listOfColumns(columns);
    const target = key && `(${key.map(escapeIdentifier).join(", ")})`;
    const changes = columns
      .filter(({ name, isAlwaysIdentity }) => !key?.includes(name) && !isAlwaysIdentity)
      .map(({ name }) => `${escapeIdentifier(name)} = excluded.${escapeIdentifier(name)}`);
    const isUpdate = this.action === "update" && key !== undefined && changes.length > 0;
    const handling = `on conflict ${target ?? ""} do ${isUpdate ? `update set ${changes.join(", ")}` : "nothing"}`;

    await connection.query(`truncate ${STAGE}`);
    const staged = await copyTo(STAGE);
    const { rowCount } = await connection.query(
      `insert into ${this.table.quoted} (${names}) overriding system value
       select ${names} from ${isUpdate ? lastOfEach(key) : STAGE} order by ${PLACE}
       ${this.keys && !key ? "" : handling}`,
    );
    return this.action === "update" ? staged : (rowCount ?? 0);
  }

  private keyFor(columns: readonly Column[]): readonly string[] | undefined {
    if (!this.keys) return undefined;
    const [first, second] = this.keys.filter(({ names }) =>
      names.every((name) => columns.some((column) => column.name === name)),
    );
    if (first && second && !first.isPrimary && `${first.names}` !== `${second.names}`)
      reject(
        `${this.table.name} has several keys; give --conflict-key ${first.names} or --conflict-key ${second.names}`,
      );
    // Without its key, a row is new: a default or a sequence gives it one.
    if (!first)
      this.io.messages.warnOnce(
        "key",
        `--on-conflict does nothing for rows that lack some of the key (${this.keys[0]?.names.join(", ")}) of ${this.table.name}; they are added as new`,
      );
    return first?.names;
  }
}

/** One statement cannot update a row twice. Keys with a NULL differ from each other. */
function lastOfEach(key: readonly string[]): string {
  const quoted = key.map(escapeIdentifier);
  const rank = `row_number() over (partition by ${quoted.join(", ")} order by ${PLACE} desc)`;
  const nulls = quoted.map((name) => ` or ${name} is null`).join("");
  return `(select *, ${rank} as pg_load_rank from ${STAGE}) ranked where pg_load_rank = 1${nulls}`;
}
