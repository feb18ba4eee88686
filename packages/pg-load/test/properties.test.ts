import fc from "fast-check";
import { expect, test } from "vitest";
import { usePostgres } from "../../../test/support/postgres.ts";
import { lines } from "../../../test/support/tools.ts";
import { createRowParser } from "../src/reading/csv/cells.ts";
import { PLAIN_CSV } from "../src/reading/dialect.ts";

const server = usePostgres();
const awkward = fc.string({ unit: fc.constantFrom(...'aN1,;\t"\\. \r\né'), maxLength: 6 });
const cell = fc.oneof(fc.constant(null), awkward, fc.constantFrom("plain", "word", "\\."));

function spell(cells, { delimiter, escape: sign, newline }) {
  const inQuotes = (text) => `"${text.replace(sign === '"' ? /"/g : /["\\]/g, `${sign}$&`)}"`;
  const needsQuotes = (text) => /^ *(?:"|$)|[\r\n]/.test(text) || text.includes(delimiter);
  const spelled = cells.map((text) => (text !== null && needsQuotes(text) ? inQuotes(text) : text));
  return spelled.join(delimiter) + newline;
}

const dialect = fc
  .record({
    delimiter: fc.constantFrom(",", ";", "\t"),
    escape: fc.constantFrom('"', "\\"),
    newline: fc.constantFrom("\n", "\r\n"),
  })
  .map((own) => ({ ...PLAIN_CSV, ...own }));

test("a row is read as it was written, and no part of it is taken for a row", () => {
  fc.assert(
    fc.property(fc.array(cell, { minLength: 1 }), dialect, (cells, own) => {
      const text = spell(cells, own);
      const parse = createRowParser(own);
      const lineCount = text.split("\n").length - 1;
      expect(parse(`${text}next`, 0, false)).toMatchObject({
        cells,
        end: text.length,
        lines: lineCount,
        problem: undefined,
      });
      for (let end = 0; end < text.length; end++)
        expect(parse(text.slice(0, end), 0, false)).toBeUndefined();
    }),
  );
});

test("the table has what the file has, in any dialect and at any batch size", async () => {
  const { load, sql } = await server.database("create table t (id int, a text, b text)");
  const rows = fc.array(fc.tuple(cell, cell), { minLength: 200, maxLength: 400 });
  const property = fc.asyncProperty(
    rows,
    dialect,
    fc.integer({ min: 5, max: 90 }),
    async (pairs, own, size) => {
      const input = pairs.map((pair, id) => spell([`${id}`, ...pair], own)).join("");
      const flags = [
        "--truncate",
        "--split",
        own.delimiter,
        "--escape",
        own.escape,
        "--batch-size",
        `${size}`,
      ];
      expect(await load(input, ...flags)).toMatchObject({ status: 0, rows: pairs.length });
      const [table] = await sql("select json_agg(array[a, b] order by id) from t");
      expect(JSON.parse(table)).toEqual(pairs);
    },
  );
  await fc.assert(property, { numRuns: 15, endOnFailure: true });
});

const digits = (most) => fc.stringMatching(new RegExp(`^[0-9]{1,${most}}$`));
const joined = (...parts) =>
  fc
    .tuple(...parts.map((part) => (Array.isArray(part) ? fc.constantFrom(...part) : part)))
    .map((all) => all.join(""));
const upTo = (max, width = 2) => fc.nat({ max }).map((number) => `${number}`.padStart(width, "0"));
const decimal = (most) =>
  joined(
    ["", "-", "0", "-0", "0000"],
    digits(most),
    fc.oneof(fc.constantFrom("", ".", ".0", "e2"), joined([".", ".0000"], digits(most))),
  );
const day = joined(
  fc.oneof(upTo(9999, 4), fc.constantFrom("1900", "2000", "2024", "2026")),
  fc.oneof(
    joined(["-"], upTo(13), ["-"], upTo(32)),
    fc.constantFrom("-02-29", "-04-31", "-08-31", "-03-01"),
  ),
);
const time = joined(
  day,
  [" ", "T"],
  upTo(24),
  [":"],
  upTo(60),
  [":"],
  upTo(60),
  fc.oneof(fc.constant(""), joined(["."], digits(7))),
  fc.oneof(fc.constantFrom("", "", "Z"), joined(["+", "-"], upTo(16), ["", ":30", ":60", "45"])),
);
const edges = fc.constantFrom(
  ...[15n, 31n, 63n]
    .flatMap((bits) => [2n ** bits - 1n, 2n ** bits, -(2n ** bits), -(2n ** bits) - 1n])
    .map(String),
);
const whole = fc.oneof(edges, joined(["", "-"], digits(5)), joined(["", "-"], digits(19)));
const VALUES = {
  smallint: whole,
  integer: whole,
  bigint: whole,
  numeric: decimal(22),
  "numeric(6,2)": joined(["", "-", "000"], digits(5), ["", ".5", ".05", ".2500"]),
  "double precision": decimal(9),
  boolean: fc.constantFrom("t", "f", "true", "false", "TRUE", "tr", "falsey", "1"),
  date: day,
  timestamp: time,
  timestamptz: time,
  "timestamptz(2)": time,
  "varchar(3)": fc.stringMatching(/^[aé\\][aé \\]{0,4}$/),
  "char(3)": fc.stringMatching(/^[aé][aé ]{0,4}$/),
};

test.each(Object.keys(VALUES))(
  "a %s is the same in binary as the server reads it from text",
  async (type) => {
    const { load, sql } = await server.database(`
    create table t (id int, value ${type}, how text default current_query());
    create table wanted (id int, value ${type});
    create function add(id bigint, text text) returns void language plpgsql as $$ begin
      execute format('insert into wanted values (%s, %L)', id, text);
      exception when data_exception then end $$`);
    const values = fc.sample(VALUES[type], { numRuns: Number(process.env.RUNS ?? 600) });
    await sql("select add(id, text) from unnest($1::text[]) with ordinality given (text, id)", [
      values,
    ]);
    const input = lines(...values.map((value, index) => `${index + 1},${value}`));
    await load(
      input,
      "--columns",
      "id,value",
      "--batch-size",
      "1",
      "--rejects",
      "bad",
      "--date-order",
      "dmy",
    );
    expect(await sql("select id, value from t order by id")).toEqual(
      await sql("table wanted order by id"),
    );
    const [inBinary] = await sql("select count(*) from t where how like '%binary%'");
    expect(Number(inBinary)).toBeGreaterThan(values.length / 10);
  },
);

test("any workers and batch size give what one row after another gives", async () => {
  const { load, sql, box } = await server.database(
    "create table t (id int primary key, place int check (place % 7 > 0), parent int references t)",
  );
  const row = fc.tuple(fc.nat(30), fc.boolean());
  const settings = fc.tuple(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 25 }));
  const property = fc.asyncProperty(
    fc.array(row, { minLength: 40, maxLength: 80 }),
    settings,
    fc.constantFrom("", "skip", "update"),
    async (rows, [workers, size], action) => {
      const table = new Map();
      const [input, bad] = [[], []];
      for (const [index, [id, hasParent]] of rows.entries()) {
        // In an update, a bad row that a later one of its batch replaces is never seen.
        const place = action === "update" ? 7 * index + 1 : index;
        const line = `${id},${place},${hasParent ? ([...table.keys()].at(-1) ?? "") : ""}`;
        input.push(line);
        if (place % 7 === 0 || (table.has(id) && !action)) bad.push(line);
        else if (!table.has(id) || action === "update") table.set(id, `${id}|${place}`);
      }
      const flags = [
        "--workers",
        `${workers}`,
        "--batch-size",
        `${size}`,
        "--rejects",
        "bad",
        "--truncate",
      ];
      const result = await load(
        lines(...input),
        ...flags,
        ...(action ? ["--on-conflict", action] : []),
      );
      expect(box.read("bad")).toBe(lines(...bad));
      expect((await sql("select id, place from t")).sort()).toEqual([...table.values()].sort());
      expect([result.status, result.rows + result.skipped]).toEqual([
        Number(bad.length > 0),
        rows.length - bad.length,
      ]);
    },
  );
  await fc.assert(property, { numRuns: 20, endOnFailure: true });
});
