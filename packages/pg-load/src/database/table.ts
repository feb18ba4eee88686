import { reject, suggest } from "@pipewright/cli-kit";
import { escapeIdentifier } from "pg";
import type { Connection } from "../connecting/connection.ts";

export interface Column {
  readonly name: string;
  /** As SQL spells it. */
  readonly type: string;
  /** The type that a domain rests on, which also sets the kind. */
  readonly baseType: string;
  readonly kind: "text" | "number" | "money" | "time" | "json" | "other";
  /** Its name in the catalog, or empty for a type of the user's. */
  readonly builtIn: string;
  readonly isArray: boolean;
  /** The empty text is a value of its type. */
  readonly canBeEmpty: boolean;
  /** The decimal places to which the server rounds a number, or the seconds of a time. */
  readonly scale: number | undefined;
  /** What a row without this column gets: a text or NULL. Undefined if the server must work it out. */
  readonly constantDefault: string | null | undefined;
  /** The same, as SQL that an INSERT of ours may use. Undefined if it lacks the right to. */
  readonly defaultSql: string | undefined;
  /** A new row is refused without it. */
  readonly isRequired: boolean;
  readonly isReadable: boolean;
  readonly hasSequence: boolean;
  readonly isAlwaysIdentity: boolean;
}

interface Attribute {
  name: string;
  type: string;
  base: string;
  base_type: string;
  unsized_type: string;
  category: string;
  modifier: number;
  default: string | null;
  identity: string;
  generated: string;
  has_point: boolean;
  next_identity: string | null;
  is_not_null: boolean;
  is_readable: boolean;
}

interface Relation {
  oid: number;
  schema: string;
  name: string;
  kind: string;
  can_stage: boolean;
}

const TABLE = `select c.oid, n.nspname as schema, c.relname as name, c.relkind as kind,
    not c.relhasrules and has_database_privilege(current_database(), 'temp')
      and not exists (select from pg_trigger where tgrelid = c.oid and tgattr::text <> '') as can_stage
  from pg_class c join pg_namespace n on n.oid = c.relnamespace`;

const ATTRIBUTES = `
  with recursive typed as (
    select attnum, atttypid as type_id, atttypmod as modifier from pg_attribute
    where attrelid = $1 and attnum > 0 and not attisdropped
    union all
    select attnum, typbasetype, greatest(modifier, typtypmod)
    from typed join pg_type t on t.oid = type_id where typtype = 'd')
  select attname as name, format_type(atttypid, atttypmod) as type,
    case when base.typnamespace = 'pg_catalog'::regnamespace then base.typname else '' end as base,
    format_type(base.oid, modifier) as base_type, format_type(base.oid, -1) as unsized_type,
    base.typcategory as category, modifier, attidentity as identity, attgenerated as generated,
    coalesce(pg_get_expr(adbin, adrelid), pg_get_expr(own.typdefaultbin, 0), quote_literal(own.typdefault)) as default,
    1.5::money::text ~ '1[.]5' as has_point, attnotnull or own.typnotnull as is_not_null,
    has_column_privilege(attrelid, a.attnum, 'select') as is_readable,
    (select format('nextval(%s::oid::regclass)', objid) from pg_depend
     where classid = 'pg_class'::regclass and refobjid = attrelid and refobjsubid = a.attnum and deptype = 'i'
       and case when attidentity <> '' and objsubid = 0 and exists (select from pg_sequence where seqrelid = objid)
         then has_sequence_privilege(objid, 'usage, update') end) as next_identity
  from typed
  join pg_type base on base.oid = type_id and base.typtype <> 'd'
  join pg_attribute a on attrelid = $1 and a.attnum = typed.attnum
  join pg_type own on own.oid = atttypid
  left join pg_attrdef on adrelid = $1 and adnum = a.attnum
  order by a.attnum`;

const KINDS: Record<string, Column["kind"]> = {
  int2: "number",
  int4: "number",
  int8: "number",
  numeric: "number",
  float4: "number",
  float8: "number",
  date: "time",
  timestamp: "time",
  timestamptz: "time",
  _date: "time",
  _timestamp: "time",
  _timestamptz: "time",
  daterange: "time",
  tsrange: "time",
  tstzrange: "time",
  json: "json",
  jsonb: "json",
};

/** Beside the types of text. */
const CAN_BE_EMPTY =
  /^(?:bytea|tsvector|tsquery|xml|bit varying(?:\(\d+\))?|"char"|(?:.+\.)?(?:hstore|ltree))$/;

/** The table to load, as the catalog describes it. */
export class Table {
  /** For messages. */
  readonly name: string;
  /** For SQL. */
  readonly quoted: string;
  /** Those that can be loaded, which generated ones cannot. */
  readonly columns: readonly Column[];
  readonly oid: number;
  readonly schema: string;
  /** An INSERT from a temporary table is allowed, and no rule or trigger of a column can tell it from a COPY. */
  readonly canStage: boolean;
  private readonly byName = new Map<string, Column | undefined>();

  private constructor(
    { oid, schema, name, can_stage }: Relation,
    private readonly attributes: readonly Attribute[],
  ) {
    [this.oid, this.schema, this.canStage] = [oid, schema, can_stage];
    this.name = `table "${name}"`;
    this.quoted = `${escapeIdentifier(schema)}.${escapeIdentifier(name)}`;
    this.columns = attributes.filter(({ generated }) => !generated).map(columnOf);
    // Of two columns that differ only in case, each needs its exact name.
    for (const column of this.columns)
      this.byName.set(
        foldName(column.name),
        this.byName.has(foldName(column.name)) ? undefined : column,
      );
    for (const column of this.columns) this.byName.set(column.name, column);
  }

  static async describe(
    connection: Connection,
    schema: string | undefined,
    name: string,
  ): Promise<Table> {
    const quoted = [...(schema ? [schema] : []), name].map(escapeIdentifier).join(".");
    const [found] = (
      await connection.query<Relation>(`${TABLE} where c.oid = to_regclass($1)`, [quoted])
    ).rows;
    if (!found) {
      const similar = `${TABLE} where lower($1) in (lower(relname), lower(nspname || '.' || relname)) limit 1`;
      const [other] = (await connection.query<Relation>(similar, [name])).rows;
      const hint = other ? `; did you mean --schema ${other.schema} --table ${other.name}?` : "";
      reject(`table ${quoted} does not exist${hint}`);
    }
    if (!"rpfv".includes(found.kind)) reject(`${quoted} is not a table`);
    const { rows } = await connection.query<Attribute>(ATTRIBUTES, [found.oid]);
    if (rows.every(({ generated }) => generated)) reject(`${quoted} has no column to load`);
    return new Table(found, rows);
  }

  get names(): string[] {
    return this.columns.map(({ name }) => name);
  }

  /** Letter case and the spaces around a name do not count. */
  find(name: string): Column | undefined {
    return this.byName.get(name) ?? this.byName.get(foldName(name));
  }

  pick(names: readonly string[]): Column[] {
    const columns = names.map(
      (name) => this.find(name) ?? reject(`${this.lacks(name)}${suggest(name, this.names)}`),
    );
    const twice = columns.find((column, index) => columns.indexOf(column) !== index);
    return twice ? reject(`the column ${twice.name} is named twice`) : columns;
  }

  lacks(name: string): string {
    const isGenerated = this.attributes.some(
      (each) => each.generated && foldName(each.name) === foldName(name),
    );
    const shown = JSON.stringify(name.slice(0, 100));
    return isGenerated
      ? `the column ${shown} of ${this.name} is generated, and cannot be loaded`
      : `${this.name} has no column ${shown}`;
  }
}

export function listOfColumns(columns: readonly Column[]): string {
  return columns.map(({ name }) => escapeIdentifier(name)).join(", ");
}

export function foldName(name: string): string {
  return name.trim().normalize().toLowerCase();
}

function columnOf(attribute: Attribute): Column {
  const { name, type, base, category, modifier, identity } = attribute;
  const expression = identity ? attribute.next_identity : (attribute.default ?? "null");
  const isMoney = base === "money" && attribute.has_point;
  // numeric keeps its scale in the low 11 bits, with a sign.
  const scale =
    /^_?numeric$/.test(base) && modifier >= 4
      ? (((modifier - 4) & 0x7ff) ^ 1024) - 1024
      : undefined;
  const secondPlaces = /^_?time|^ts(?:tz)?(?:multi)?range$/.test(base)
    ? modifier < 0
      ? 6
      : modifier
    : undefined;
  return {
    name,
    type,
    baseType: attribute.base_type,
    kind: isMoney ? "money" : (KINDS[base] ?? (category === "S" ? "text" : "other")),
    builtIn: base,
    isArray: category === "A",
    canBeEmpty: category === "S" || CAN_BE_EMPTY.test(attribute.base_type),
    scale: isMoney ? 2 : (scale ?? secondPlaces),
    constantDefault: identity ? undefined : constantDefaultOf(attribute),
    // A cast to a type with its length would cut what an assignment refuses.
    defaultSql: expression ? `(${expression})::${attribute.unsized_type}` : undefined,
    isRequired: attribute.is_not_null && !identity && attribute.default === null,
    isReadable: attribute.is_readable,
    hasSequence: identity !== "" || Boolean(attribute.default?.startsWith("nextval(")),
    isAlwaysIdentity: identity === "a",
  };
}

function constantDefaultOf({
  default: expression,
  category,
  base,
}: Attribute): string | null | undefined {
  if (expression === null) return null;
  if (category === "N" && /^\d+$/.test(expression)) return expression;
  if (base === "bool" && /^(?:true|false)$/.test(expression)) return expression;
  const text = /^'((?:[^'\\]|'')*)'::(?:text|character varying|jsonb?)$/.exec(expression)?.[1];
  return category === "S" || KINDS[base] === "json" ? text?.replaceAll("''", "'") : undefined;
}
