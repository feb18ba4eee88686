// The authority on what a line of JSON means.

import { describeError, isObject } from "@pipewright/cli-kit";
import { childrenOf, type Field, readObject } from "@pipewright/log-records/json";
import type { Column } from "../../database/table.ts";
import { bytesOf, isText, textOf } from "../bytes.ts";
import type { ReaderContext } from "../mapping.ts";
import { NOT_UTF8, type ValueReader } from "../values.ts";

/** As in the server. */
const DEEPEST_ARRAY = 6;
/** Every escape, so that none is read from its middle. The group has those of a NUL or half a character. */
const ESCAPE = /\\ud[89ab]..\\ud[c-f]..|(\\u(?:0000|d[89a-f]..))|\\./gi;

export class MemberReader {
  private readonly wanted: ReadonlySet<Column>;

  constructor(
    private readonly context: ReaderContext,
    private readonly values: ValueReader,
  ) {
    this.wanted = new Set(context.mapping.columns);
  }

  columnOf(key: string): Column | undefined {
    const column = this.context.mapping.find(key);
    return column && this.wanted.has(column) ? column : undefined;
  }

  /** The value for each column that the line has a key for, and for that of --rest. */
  read(raw: string): Map<Column, string | null> {
    const { values } = this;
    const { mapping, table } = this.context;
    const own = new Map<Column, Field>();
    const extra: Field[] = [];
    for (const field of this.fieldsOf(raw)) {
      const column = this.columnOf(field.key);
      const rival = column && own.get(column);
      if (!column && !mapping.allowsExtra)
        values.problem ??= `${table.lacks(field.key)}; keep such keys with --rest COLUMN, or leave them out with --ignore-extra`;
      if (rival && !mapping.rest) values.problem ??= `two keys stand for ${column.name}`;
      const wins = column && (!rival || (field.key === column.name && rival.key !== column.name));
      const loser = wins ? rival : field;
      if (wins) own.set(column, field);
      if (loser) extra.push(loser);
    }
    if (own.size === 0 && !mapping.rest)
      values.problem ??= `no key here names a column of ${table.name}`;
    const spelt = new Map([...own].map(([column, field]) => [column, this.spell(field, column)]));
    return mapping.rest ? spelt.set(mapping.rest, objectOf(extra)) : spelt;
  }

  explain(raw: string): string | undefined {
    return readObject(textOf(raw).trim())
      ?.map(({ key, text, type }) => {
        const column = this.columnOf(key);
        return column && type === "string"
          ? this.values.explainNumber(bytesOf(text), column)
          : undefined;
      })
      .find(Boolean);
  }

  private fieldsOf(raw: string): Field[] {
    const { values } = this;
    const text = textOf(raw).trim();
    values.problem ??= isText(raw) ? describeFault(text) : NOT_UTF8;
    const storable = this.context.mapping.rest ? this.storable(text) : text;
    // The reader of logs knows no carriage return between values, and a string cannot hold one.
    return (!values.problem && readObject(storable.replaceAll("\r", " "))) || [];
  }

  /** --rest is for logs, where a stray byte should not cost a record. */
  private storable(text: string): string {
    return text.replace(ESCAPE, (whole, unstorable) => {
      if (!unstorable) return whole;
      this.context.feed.warn(
        "PostgreSQL cannot store a NUL or half of a character, so each becomes U+FFFD",
      );
      return "\ufffd";
    });
  }

  private spell(field: Field, column: Column, depth = 0): string | null {
    const { values } = this;
    const { type, text } = field;
    if (type === "literal" && text === "null") return null;
    if (type === "number") return values.number(text, column);
    if (type === "string" && /\p{Cs}/u.test(text))
      values.problem ??= `${column.name} has half of a character, in a \\u escape`;
    if (type === "string")
      return column.kind === "json" || (depth > 0 && holdsJson(column))
        ? bytesOf(JSON.stringify(text))
        : values.read(bytesOf(text), column);
    if (!column.isArray || text[0] !== "[" || depth === DEEPEST_ARRAY) return bytesOf(text);
    const items = childrenOf(field).map((item) => {
      const value = this.spell(item, column, depth + 1);
      if (value === null || (item.type === "nested" && item.text[0] === "["))
        return value ?? "NULL";
      return `"${value.replace(/["\\]/g, "\\$&")}"`;
    });
    return `{${items.join(",")}}`;
  }
}

export function holdsJson({ builtIn }: Column): boolean {
  return /^_?jsonb?$/.test(builtIn);
}

function objectOf(fields: readonly Field[]): string {
  const members = fields.map(
    ({ key, text, type }) =>
      `${JSON.stringify(key)}:${type === "string" ? JSON.stringify(text) : text}`,
  );
  return bytesOf(`{${members.join(",")}}`);
}

/** JSON.parse only judges the line. The numbers that it makes are never used. */
function describeFault(text: string): string | undefined {
  try {
    return isObject(JSON.parse(text)) ? undefined : "this is JSON, but not an object";
  } catch (error) {
    return `this is not a JSON object on one line: ${describeError(error)}`;
  }
}
