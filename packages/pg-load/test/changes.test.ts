// Nothing is left out or changed without a message.

import { closeSync, openSync, writeSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { usePostgres } from "../../../test/support/postgres.ts";
import { lines } from "../../../test/support/tools.ts";

const server = usePostgres();
const TEXTS = "create table t (name text, city text)";

async function loaded(input, args = [], table = TEXTS) {
  const { load, sql } = await server.database(table);
  return { ...(await load(input, ...args)), table: await sql("table t") };
}

test.each([
  ["blank rows", "\na,b\n\n  \n,\n", [], /left out 4 blank rows, from line 1/, ["a|b"]],
  [
    "a header that comes again",
    'name,city\na,b\n\ufeffname,city\nc,d\n"NAME", City\nname,e\n',
    ["--header"],
    /line 3: the header comes again/,
    ["a|b", "c|d", "name|e"],
  ],
  ["a skipped one", "x,y\na,b\nx,y\n", ["--skip-header"], /line 3: the header/, ["a|b"]],
  [
    "a header again, after --skip-lines took the first",
    `name,city\n${"a,b\n".repeat(40)}name,city\n`,
    ["--skip-lines", "1"],
    /line 42: this looks like a header.*--skip-header/,
    [...Array(40).fill("a|b"), "name|city"],
  ],
  [
    "a header in which a column has a new name",
    "name,city,zip\na,b,1\nname,city,code\n",
    ["--header", "--ignore-extra"],
    /line 3: this may be a header with other columns/,
    ["a|b", "name|city"],
  ],
  [
    "a BOM where a file of one column lacked its last line end",
    "\ufeffa\nb\ufeffc\n",
    ["--columns", "name"],
    /line 2: a BOM is loaded inside/,
    ["a|∅", "b\ufeffc|∅"],
  ],
  ["a second sep=", "sep=;\na;b\nsep=;\nc;d\n", [], /line 3: a sep= line/, ["a|b", "c|d"]],
  ["that of one column", "name\nname\n", ["--header"], /but it is loaded/, ["name|∅"]],
  ["escapes", "a\tb\nc\td\\ne\n", [], /line 2: backslashes.*--format text/, ["a|b", "c|d\\ne"]],
  ["what follows a dump", "a,b\n\\.\n\nc,d\ne,f\n", [], /line 4: this follows/, ["a|b"]],
  [
    "an end marker that may be text",
    '\\.\n"a\n\\.\nb"\n',
    ["--columns", "name"],
    /line 1: \\\. is loaded as text/,
    ["\\.|∅", "a\n\\.\nb|∅"],
  ],
])("one message tells of %s", async (_, input, args, message, table) => {
  const result = await loaded(input, args);
  expect(result).toMatchObject({ status: 0, rows: table.length, skipped: 0, table });
  expect(result.err.trimEnd().split("\n")).toEqual([expect.stringMatching(message)]);
});

test.each(["city,name", "zip,name"])("a second header of %s stops the load", async (header) => {
  const table = "create table t (name text, city text, zip text)";
  expect(await loaded(`name,city\na,b\n${header}\nc,d\n`, ["--header"], table)).toMatchObject({
    status: 1,
    err: expect.stringMatching(/line 3: .*other columns/),
  });
});

test("--no-header says that a row of the columns' names is data", async () => {
  expect(await loaded("a,b\nname,city\n", ["--no-header"])).toMatchObject({ rows: 2, err: "" });
});

test("--skip-lines past the end of the input does not empty the table", async () => {
  const table = `${TEXTS}; insert into t values ('a', 'b')`;
  expect(await loaded("c,d\n", ["--skip-lines", "2", "--truncate"], table)).toMatchObject({
    status: 2,
    err: expect.stringContaining("has only 1 line; check --skip-lines"),
    table: ["a|b"],
  });
  for (const input of ["", "c,d\n"])
    expect(await loaded(input, ["--skip-lines", "1"])).toMatchObject({ status: 0, rows: 0 });
});

test("--split takes a constant of SQL", async () => {
  expect((await loaded("a\x1fb\n", ["--split", "E'\\x1f'"])).table).toEqual(["a|b"]);
});

describe.each([
  ["CSV", (value) => `1,"${value}"`],
  ["JSON", (value) => JSON.stringify({ id: 1, at: value })],
])("in %s", (_, spell) => {
  test.each([
    ["timestamp", "2026-05-01T10:00:00", "2026-05-01T10:00:00+09:00", "the offset"],
    ["timestamp", "2026-05-01 10:00 PM", "2026-05-01 10:00 CEST", "the offset"],
    ["timestamp", "2026-05-01", "20260501T101112+0200", "the offset"],
    ["timestamp", "Mon Jan 5 10:00:00 2026", "Mon Jan 5 10:00:00 2026 +0200", "the offset"],
    ["timestamp", "2026-05-01 10:00:00.25", "2026-05-01 10:00:00 Japan", "the offset"],
    ["date", "2026-05-01", "2026-05-01t10:00:00", "the time of day"],
    ["date", "01/May/2026:00:00:00 +0000", "01/May/2026:10:00:00 +0000", "the time of day"],
    ["date", "2026-05-01_00:00:00", "2026-05-01_00:30:00", "the time of day"],
    ["date", "2026-05-01 00:00 UTC", "2026-05-01 00:00 PST", "the offset"],
    ["timestamp", "2026-05-01 Fri", "2026-05-01 EST", "the offset"],
    ["timestamp", "May 1 2026 at 10:00", "May 1 2026 +02", "the offset"],
    ["timestamp[]", "{2026-05-01 10:00}", "{2026-05-01 10:00Z}", "the offset"],
    ["date", "2026-05-01 00:00:00", "2026-05-01 17:45:00", "the time of day"],
    ["date", "2026-05-01T00:00:00.000Z", "2026-05-01T00:00:00-05:00", "the offset"],
    ["time", "10:00:00.5", "10:00:00+02", "the offset"],
    ["timetz", "10:00:00+02", "2026-05-01 10:00:00+02", "the date"],
    ["timestamptz(0)", "2026-05-01T10:00:00.000Z", "2026-05-01T10:00:00.5Z", "part of the second"],
    [
      "timestamptz",
      "2026-05-01T10:00:00.123456Z",
      "2026-05-01T10:00:00.1234567Z",
      "part of the second",
    ],
  ])("a %s keeps %s, and warns once of %s", async (type, whole, cut, what) => {
    const input = lines(...[...Array(50).fill(whole), cut, cut, whole].map(spell));
    const { status, rows, err } = await loaded(input, [], `create table t (id int, at ${type})`);
    expect([status, rows]).toEqual([0, 53]);
    expect(err).toMatch(new RegExp(`^[^\\n]*line 51: at is .* drops ${what} of [^\\n]*\\n$`));
  });
});

test("a whole number with a point or an exponent goes into an integer column, with every digit", async () => {
  const { load, sql, box } = await server.database("create table t (n bigint, list int[])");
  const [good, bad] = [
    ["12.0", "-7.", "9007199254740993.00", "1.5e+16", "120e-1", "-0.0"],
    ["12.5", "1e-1", ".", "1e99"],
  ];
  await load(lines(...good, ...bad), "--columns", "n", "--rejects", "bad");
  expect(await sql("select n from t")).toEqual([
    "12",
    "-7",
    "9007199254740993",
    "15000000000000000",
    "12",
    "0",
  ]);
  expect(box.read("bad")).toBe(lines(...bad));
  await load(
    lines(...Array(3).fill('{"n":1,"list":[1]}'), '{"n":3.0,"list":[1.0,2]}'),
    "--truncate",
  );
  expect((await sql("table t")).at(-1)).toBe("3|{1,2}");
  expect((await load("12.000\n", "--columns", "n")).err).toContain("--decimal comma");
});

test.each([
  ["a,b\nc,Os", "lo\n", "c|Oslo"],
  ['a,b\nc,"x\n', 'y"\n', "c|x\ny"],
  ['{"name":"a","city":"b"}\n{"name":"c"', ',"city":"d"}\n', "c|d"],
])("the unfinished row of %j waits while a writer has the file open", async (start, rest, row) => {
  const { load, sql, box } = await server.database(TEXTS);
  const writer = openSync(box.path("grows"), "a");
  writeSync(writer, start);
  expect(await load("", "grows", "--import-id", "a")).toMatchObject({
    status: 0,
    rows: 1,
    err: expect.stringMatching(/line 2: .*still being written/),
  });
  writeSync(writer, rest.trimEnd());
  closeSync(writer);
  expect(await load("", "grows", "--import-id", "a")).toMatchObject({
    status: 0,
    err: "",
    rows: 1,
  });
  expect(await sql("table t")).toEqual(["a|b", row]);
});

test("a dump without rows does not replace the table", async () => {
  const table = `${TEXTS}; insert into t values ('a', 'b')`;
  const result = await loaded("\\.\n", ["--replace", "--format", "text"], table);
  expect(result).toMatchObject({ status: 2, table: ["a|b"] });
});

test.each([
  ["numeric(5,-2)", "1200", "1234"],
  ["numeric(5,2)[]", '"{1.5,2.250}"', '"{1.5,1.234}"'],
])("a %s keeps %s, and warns of %s", async (type, whole, cut) => {
  const { err } = await loaded(lines(whole, whole, cut), [], `create table t (n ${type})`);
  expect(err).toMatch(/line 3: .*rounds/);
});

test.each([
  (n) => `${n}.0;${n}.0;${n % 3 ? "7.0" : ""}\r`,
  (n) => `{"a":${n}.0,"note":"${n}.0"${n % 3 ? ',"b":7.0' : ""}}\n`,
])("in a run of rows, the points of whole numbers go, and no others", async (spell) => {
  const { load, sql, box } = await server.database(
    "create table t (a int check (a <> 70), note text, b int)",
  );
  await load(Array.from({ length: 100 }, (_, n) => spell(n)).join(""), "--rejects", "bad");
  expect(await sql("select count(*), sum(b) from t where note = a || '.0'")).toEqual(["99|455"]);
  expect(box.read("bad")).toBe(spell(70));
});

test("half a row does not empty the table", async () => {
  const { load, sql, box } = await server.database(`${TEXTS}; insert into t values ('a', 'b')`);
  const writer = openSync(box.path("grows"), "a");
  writeSync(writer, "c,d");
  const { status } = await load("", "grows", "--truncate").finally(() => closeSync(writer));
  expect([status, await sql("table t")]).toEqual([2, ["a|b"]]);
});
