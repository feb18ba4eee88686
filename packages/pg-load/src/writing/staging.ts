// COPY has no ON CONFLICT, and gives a default to all of its rows or to none. So such rows are copied
// to a temporary table, the stage, and one INSERT takes them on from there.

import { escapeIdentifier as quoted } from "pg";
import type { Connection } from "../connecting/connection.ts";
import { type Column, listOfColumns, type Table } from "../database/table.ts";
import { type ColumnSet, PRESENCE } from "../reading/rows.ts";
import type { ConflictAction } from "./conflicts.ts";

export const STAGE = "pg_temp.pg_load_stage";
/** Each TRUNCATE makes files that slow the rest of its transaction, and the search for bad rows would need thousands. */
const SMALL_BYTES = 64 * 1024;
const PLACE = "pg_load_place";

/** The stage has the columns' types, and none of their constraints. It goes with the transaction. */
export async function emptyStage(connection: Connection, { columns }: Table): Promise<void> {
  const typed = [PRESENCE, ...columns].map(({ name, baseType }) => `${quoted(name)} ${baseType}`);
  const results = await connection.query(`create table if not exists ${STAGE}
    (${PLACE} bigint generated always as identity (cache 1000), ${typed.join(", ")}) on commit drop;
    select pg_relation_size('${STAGE}') > ${SMALL_BYTES} as is_large`);
  const isLarge = [results].flat().at(-1)?.rows[0]?.is_large;
  await connection.query(`${isLarge ? "truncate" : "delete from"} ${STAGE}`);
}

/** Statements of which the last is the INSERT. In them, s is a staged row and t one of the table. */
export function insertSql(
  table: Table,
  columnSet: ColumnSet,
  handling: ConflictAction | undefined,
): string {
  const { key, action } = handling ?? {};
  const changed = columnSet.columns.filter(
    ({ name, isAlwaysIdentity }) => !key?.includes(name) && !isAlwaysIdentity,
  );
  if (action === "update" && key && changed.length > 0)
    return upsertSql(table, columnSet, key, changed);

  const values = columnSet.columns.map((column) =>
    columnSet.optional.includes(column)
      ? `case when ${has(column, columnSet)} then ${staged(column)} else ${column.defaultSql} end`
      : staged(column),
  );
  return `insert into ${table.quoted} (${listOfColumns(columnSet.columns)}) overriding system value
    select ${values.join(", ")} from ${STAGE} s order by ${PLACE}
    ${handling ? `on conflict ${key ? `(${key.map(quoted)})` : ""} do nothing` : ""}`;
}

/** One statement cannot update a row twice, so the rows of each key are made one: for each column, the last that has it. */
function upsertSql(
  table: Table,
  columnSet: ColumnSet,
  key: readonly string[],
  changed: readonly Column[],
): string {
  const { optional } = columnSet;
  const keyNames = key.map(quoted);
  const isSameKey = (row: string): string =>
    keyNames.map((name) => `s.${name} = ${row}.${name}`).join(" and ");
  // NOT NULL is checked before the conflict is found, so what an update lacks is lent by the row that it will meet.
  const canBorrow = ({ isRequired, isReadable, name }: Column): boolean =>
    isRequired && isReadable && !key.includes(name);
  const fallback = (column: Column): string =>
    canBorrow(column)
      ? `(select t.${quoted(column.name)} from ${table.quoted} t where ${isSameKey("t")})`
      : (column.defaultSql ?? "null");
  const columns = table.columns.filter(
    (each) => columnSet.columns.includes(each) || canBorrow(each),
  );
  const values = columns.map((column) => {
    const latest = `g.latest_${optional.indexOf(column)}`;
    if (!columnSet.columns.includes(column)) return fallback(column);
    if (!optional.includes(column)) return staged(column);
    return `case when ${latest} = g.last then ${staged(column)} when ${latest} is null then ${fallback(column)}
      else (select ${quoted(column.name)} from ${STAGE} where ${PLACE} = ${latest}) end`;
  });
  const latests = optional.map(
    (column, at) => `, max(${PLACE}) filter (where ${has(column, columnSet)}) as latest_${at}`,
  );
  // Keys with a NULL differ from each other.
  const groups = `select min(${PLACE}) as first, max(${PLACE}) as last ${latests.join("")} from ${STAGE} s
    group by ${keyNames}, case when num_nulls(${keyNames}) > 0 then ${PLACE} end`;

  const updates = changed.map((column) => {
    const name = quoted(column.name);
    return optional.includes(column)
      ? `case when bool_or(${has(column, columnSet)}) then excluded.${name} else t.${name} end`
      : `excluded.${name}`;
  });
  // If no staged row has that key, a default or a trigger has made it. The error sends such a row by itself.
  const source = `from ${STAGE} s where ${isSameKey("excluded")} having 1 / count(*) >= 0`;
  const indexes = `create index if not exists pg_load_stage_place on ${STAGE} (${PLACE});
    create index if not exists pg_load_stage_${key.map((name) => table.names.indexOf(name)).join("_")} on ${STAGE} (${keyNames});`;
  const isEven = optional.length === 0;
  return `${isEven ? "" : indexes}
    insert into ${table.quoted} as t (${listOfColumns(columns)}) overriding system value
    select ${values.join(", ")} from (${groups}) g join ${STAGE} s on s.${PLACE} = g.last order by g.first
    on conflict (${keyNames}) do update
    set (${listOfColumns(changed)}) = ${isEven ? `row (${updates})` : `(select ${updates} ${source})`}`;
}

function staged({ name }: Column): string {
  return `s.${quoted(name)}`;
}

function has(column: Column, { optional }: ColumnSet): string {
  return `get_byte(${staged(PRESENCE)}, ${optional.indexOf(column)}) = ascii('1')`;
}
