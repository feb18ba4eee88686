import { type Messages, reject } from "@pipewright/cli-kit";
import type { Connection } from "../connecting/connection.ts";
import type { Column, Table } from "../database/table.ts";
import type { LoadOptions } from "../flags.ts";
import type { ColumnSet } from "../reading/rows.ts";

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

interface UniqueKey {
  readonly isPrimary: boolean;
  readonly names: readonly string[];
}

/** What --on-conflict does with some rows. Without a key, any conflict counts. */
export interface ConflictAction {
  readonly action: "skip" | "update";
  readonly key: readonly string[] | undefined;
}

const fills = (columns: readonly Column[], { names }: UniqueKey): boolean =>
  names.every((name) => columns.some((column) => column.name === name));

/** Chooses the key by which rows meet those of the table. */
export class Conflicts {
  private constructor(
    private readonly table: Table,
    readonly action: ConflictAction["action"],
    /** Undefined where any conflict counts. */
    private readonly keys: readonly UniqueKey[] | undefined,
    private readonly messages: Messages,
  ) {}

  static async plan(
    connection: Connection,
    table: Table,
    { onConflict, conflictKey }: LoadOptions,
    messages: Messages,
  ): Promise<Conflicts | undefined> {
    if (!onConflict) return undefined;
    const lack = `--on-conflict needs a primary key or a unique index, and ${table.name} has none`;
    if (onConflict === "skip" && !conflictKey) {
      if (!(await connection.query(HAS_ANY_KEY, [table.oid])).rowCount) reject(lack);
      return new Conflicts(table, onConflict, undefined, messages);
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
    return new Conflicts(table, onConflict, keys, messages);
  }

  /** The names of the columns by whose coming or going a row like this one would get another key. */
  decidingNames(present: readonly Column[]): readonly string[] {
    const { keys = [] } = this;
    const [first] = keys;
    // An update notices a key that a default has made, where a skip would lose its row.
    if (!first || (keys.length === 1 && this.action === "update")) return [];
    return first.isPrimary && fills(present, first)
      ? first.names
      : keys.flatMap(({ names }) => names);
  }

  /** Undefined for rows without a key. They are new: a default or a sequence gives them one. */
  handlingOf({ columns, optional }: ColumnSet): ConflictAction | undefined {
    const { keys, action, table } = this;
    if (!keys) return { action, key: undefined };
    const [first, second] = keys.filter((key) => fills(columns, key));
    if (first && second && !first.isPrimary && `${first.names}` !== `${second.names}`)
      reject(
        `${table.name} has several keys; give --conflict-key ${first.names} or --conflict-key ${second.names}`,
      );
    if (!first || optional.some(({ name }) => first.names.includes(name)))
      this.messages.warnOnce(
        "key",
        `--on-conflict does nothing for rows that lack some of the key (${keys[0]?.names.join(", ")}) of ${table.name}; they are added as new`,
      );
    return first && { action, key: first.names };
  }
}
