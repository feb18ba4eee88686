import { describeError, isObject } from "@pipewright/cli-kit";
import { childrenOf, type Field, readObject } from "@pipewright/log-records/json";
import type { Column } from "../database/table.ts";
import { bytesOf, isText, textOf } from "./bytes.ts";
import { PLAIN_CSV, spellRow } from "./dialect.ts";
import type { Head } from "./layout.ts";
import type { Cutter } from "./rows.ts";
import { NOT_UTF8, type ValueReader } from "./values.ts";

const MOST_SHAPES = 1000;
/** As in the server. */
const DEEPEST_ARRAY = 6;

export function cutJsonLines(head: Head, values: ValueReader): Cutter {
  const { feed, table, columns: wanted, ignoresExtra, options } = head;
  const places = new Map(wanted.map((column, index) => [column, index]));
  const shapes = new Map<string, readonly Column[]>();

  /** By their place in `wanted`. */
  const readFields = (raw: string): (Field | undefined)[] => {
    const text = textOf(raw).trim();
    values.problem ??= isText(raw) ? describeFault(text) : NOT_UTF8;
    const fields: (Field | undefined)[] = [];
    // The reader of logs knows no carriage return between values, and a string cannot hold one.
    for (const field of (!values.problem && readObject(text.replaceAll("\r", " "))) || []) {
      const column = table.find(field.key);
      const place = column && places.get(column);
      if (place === undefined) {
        if (!ignoresExtra)
          values.problem ??= `${table.lacks(field.key)}; to leave such keys out, give --ignore-extra`;
      } else if (fields[place]) values.problem ??= `two keys stand for ${column?.name}`;
      else fields[place] = field;
    }
    return fields;
  };

  const spell = (field: Field, column: Column, depth = 0): string | null => {
    const { type, text } = field;
    if (type === "literal" && text === "null") return null;
    if (type === "number") return values.number(text, column);
    if (type === "string" && /\p{Cs}/u.test(text))
      values.problem ??= `${column.name} has half of a character, in a \\u escape`;
    if (type === "string")
      return column.kind === "json" || (depth > 0 && /^_jsonb?$/.test(column.builtIn))
        ? bytesOf(JSON.stringify(text))
        : values.read(bytesOf(text), column);
    if (!column.isArray || text[0] !== "[" || depth === DEEPEST_ARRAY) return bytesOf(text);
    const items = childrenOf(field).map((item) => {
      const value = spell(item, column, depth + 1);
      if (value === null || (item.type === "nested" && item.text[0] === "["))
        return value ?? "NULL";
      return `"${value.replace(/["\\]/g, "\\$&")}"`;
    });
    return `{${items.join(",")}}`;
  };

  /** A column that has no key gets its default, or in an update keeps its value. */
  const spellObject = (raw: string): { data: string; columns: readonly Column[] } => {
    const fields = readFields(raw);
    if (fields.length === 0) values.problem ??= `no key here names a column of ${table.name}`;
    const row: (string | null)[] = [];
    let shape = "";
    for (const [index, column] of wanted.entries()) {
      const field = fields[index];
      const fallback = options.onConflict === "update" ? undefined : column.constantDefault;
      const value = field ? spell(field, column) : fallback && bytesOf(fallback);
      if (value !== undefined) row.push(value);
      shape += value === undefined ? "-" : "+";
    }
    if (shapes.size > MOST_SHAPES) shapes.clear();
    const columns = shapes.get(shape) ?? wanted.filter((_, index) => shape[index] === "+");
    shapes.set(shape, columns);
    return { data: spellRow(row, PLAIN_CSV), columns };
  };

  return {
    dialect: PLAIN_CSV,
    header: "",
    cut() {
      const { text, position, line } = feed;
      const end = feed.findLineEnd();
      if (end === undefined) return undefined;
      feed.checkLength(end - position);
      const raw = text.slice(position, end) + (text[end - 1] === "\n" ? "" : "\n");
      values.startRow(raw);
      const rows = /^[ \t\r]*\n$/.test(raw)
        ? null
        : { line, count: 1, raw, ...spellObject(raw), problem: values.problem };
      feed.advance(end, 1);
      return rows;
    },
    explain: (raw) =>
      readObject(textOf(raw).trim())
        ?.map(({ key, text, type }) => {
          const column = table.find(key);
          return column && type === "string"
            ? values.explainNumber(bytesOf(text), column)
            : undefined;
        })
        .find(Boolean),
  };
}

/** JSON.parse only judges the line. The numbers that it makes are never used. */
function describeFault(text: string): string | undefined {
  try {
    return isObject(JSON.parse(text)) ? undefined : "this is JSON, but not an object";
  } catch (error) {
    return `this is not a JSON object on one line: ${describeError(error)}`;
  }
}
