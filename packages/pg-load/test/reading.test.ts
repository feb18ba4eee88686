import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { usePostgres } from "../../../test/support/postgres.ts";
import { lines } from "../../../test/support/tools.ts";

const server = usePostgres();
const TABLE = "create table t (id int, note text, amount numeric, day date)";
const CLEAN = lines(
  "id,note,amount,day",
  "1,Zürich à,1234.50,2026-03-01",
  '2,"a, ""b""",,2026-01-02',
);
const LOADED = ["1|Zürich à|1234.50|2026-03-01", '2|a, "b"|∅|2026-01-02'];
const separated = (sign) => CLEAN.replace(/,(?! )/g, sign);
const utf16 = (text) => Buffer.from(text, "utf16le");

async function loaded(input, args = [], table = TABLE) {
  const { load, sql } = await server.database(table);
  const result = await load(input, ...args);
  return { ...result, table: await sql("table t") };
}

describe("loads as the clean file does", () => {
  const SAVED = {
    itself: CLEAN,
    "a BOM and CRLF": `\ufeff${CLEAN.replaceAll("\n", "\r\n")}`,
    "CR alone": CLEAN.replaceAll("\n", "\r"),
    "mixed and doubled line ends": CLEAN.replace("\n", "\r\n").replace("01\n", "01\r\r\n"),
    "no last line end": CLEAN.trimEnd(),
    "UTF-16 with tabs": utf16(`\ufeff${separated("\t")}`),
    "UTF-16 without a BOM": utf16(CLEAN),
    semicolons: separated(";"),
    bars: separated("|"),
    "a sep= line": `sep=;\r\n${separated(";")}`,
    "a last column that is empty": CLEAN.replaceAll("\n", ",\n"),
    "every value in quotes": lines(
      '"id","note","amount","day"',
      '"1","Zürich à","1234.50","2026-03-01"',
      '"2","a, ""b""","","2026-01-02"',
    ),
    gzip: gzipSync(CLEAN),
  };
  test.each(Object.keys(SAVED))("with %s", async (name) => {
    const { load, sql } = await server.database(TABLE);
    for (const flag of ["--header", "--skip-header"]) {
      const result = await load(SAVED[name], flag, "--truncate");
      expect(result).toEqual({ status: 0, err: "", rows: 2, skipped: 0, rejected: 0 });
      expect(await sql("table t")).toEqual(LOADED);
    }
  });
});

describe("names the cause, and loads with the flag that it names", () => {
  const UNCLEAR = {
    "a code page": [
      Buffer.from(CLEAN, "latin1"),
      /line 2: .*not UTF-8.*--encoding/,
      "--encoding=windows-1252",
    ],
    "decimal commas": [
      separated(";").replace("1234.50", "1.234,50"),
      /line 2: .*decimal comma, give --decimal comma/,
      "--decimal=comma",
    ],
    "thousands commas": [
      CLEAN.replace("1234.50", '"1,234.50"'),
      /thousands, give --decimal point/,
      "--decimal=point",
    ],
    "day-first dates": [
      CLEAN.replace("2026-03-01", "01/03/2026"),
      /line 2: day is "01\/03\/2026".*--date-order/,
      "--date-order=dmy",
    ],
    "short dates": [CLEAN.replace("2026-03-01", "3.1.26"), /--date-order/, "--date-order=mdy"],
    "a title": [
      `Sales, "May\n\n${CLEAN}`.replace('"May', "May"),
      /title.*--header-line-count 3/,
      "--header-line-count=3",
    ],
    "a title over semicolons": [
      `Sales;;;\n${separated(";")}`,
      /--header-line-count 2/,
      "--header-line-count=2",
    ],
    "an extra column": [
      CLEAN.replaceAll("\n", ",x\n"),
      /no column "x".*--ignore-extra/,
      "--ignore-extra",
    ],
    "an index without a name": [
      CLEAN.replace(/^(\d?)(?=.)/gm, "$1,$1"),
      /line 2: .*no name.*--ignore-extra/,
      "--ignore-extra",
    ],
    "a word for NULL": [
      CLEAN.replace(",,", ",NA,"),
      /line 3: .*"NULL 'NA'"/,
      "--copy-options=CSV NULL 'NA'",
    ],
    "backslashes before quotes": [
      CLEAN.replace('""b""', '\\"b\\"'),
      /line 3: .*--escape/,
      "--escape=\\",
    ],
  };
  test.each(Object.keys(UNCLEAR))("%s", async (name) => {
    const [input, message, flag] = UNCLEAR[name];
    const { load, sql } = await server.database(TABLE);
    const refused = await load(input, "--header");
    expect(refused.err).toMatch(message);
    expect([refused.status > 0, await sql("table t")]).toEqual([true, []]);
    expect(await load(input, "--header", flag)).toMatchObject({ status: 0, err: "" });
    expect(await sql("table t")).toEqual(LOADED);
  });
});

test("a header maps by name, whatever the case, spaces and order, and the rest get defaults", async () => {
  const table =
    'create table t (id serial, "Net Total" numeric, note text, twice numeric generated always as ("Net Total" * 2) stored)';
  const { table: rows } = await loaded(lines(" NOTE ,net total", "a,1.5"), ["--header"], table);
  expect(rows).toEqual(["1|1.5|a|3.0"]);
});

test.each([
  ["a header without a flag", "a,b\nx,y\n", [], /line 1 looks like a header; give --header/],
  [
    "a title that --skip-header takes",
    "Report\na,b\nx,y\n",
    ["--skip-header"],
    /--header-line-count 2/,
  ],
  ["a column twice", "a,A\nx,y\n", ["--header"], /names a twice/],
  ["no header", "x,y\n", ["--header"], /names no column/],
  [
    "a header past the end",
    "a,b\nx,y\n",
    ["--header", "--header-line-count", "5"],
    /ends before line 5/,
  ],
  ["two separators that fit", "x,y;z\n", [], /--split ',' or --split ';'/],
  ["a comma and a bar that fit", "Doe, J|Rome\n", [], /--split ',' or --split '\|'/],
  ["a JSON array", '[{"a":1},{"a":2}]\n', [], /jq -c/],
  ["JSON over several lines", '{\n  "a": 1\n}\n', [], /jq -c/],
  ["gzip that is cut short", gzipSync("x,y\n".repeat(50)).subarray(0, -6), [], /cut short/],
  [
    "a header that does not match",
    "b,a\n1,2\n",
    ["--copy-options", "HEADER MATCH"],
    /wants the columns a, b/,
  ],
  ["a mapping to no column", "x,b\n1,2\n", ["--column-mapping", "x:c"], /no column "c"/],
  ["--skip-batch-errors", "1,2\n", ["--skip-batch-errors"], /--rejects/],
  ["SQL as options", "x,y\n", ["--copy-options", "CSV; drop table t"], /cannot use ;/],
])("text columns do not take %s in silence", async (_, input, args, message) => {
  const result = await loaded(input, args, "create table t (a text, b text)");
  expect(result).toMatchObject({ status: 2, err: expect.stringMatching(message), table: [] });
});

test.each([
  ["a quote inside a value", '5" disk,x\n3" disk,y\n', [], ['5" disk|x', '3" disk|y']],
  ["NULL and the empty text", ',""\n', [], ["∅|"]],
  ["backslashes in TSV", "C:\\new\t\\t\n", ["--format", "tsv"], ["C:\\new|\\t"]],
  ["a carriage return in a value", 'x\ry,"z\r\n"\nc,d\ne,f\n', [], ["x\ry|z\r\n", "c|d", "e|f"]],
  ["JSON in a first column", '{"k":1}\tx\n', [], ['{"k":1}|x']],
  [
    "a title in a file whose only line feed is in a value",
    'Title\ra,b\r1,x\r2,"p\nq"\r3,z\r',
    ["--skip-header", "--header-line-count", "2"],
    ["1|x", "2|p\nq", "3|z"],
  ],
  ["sep= in such a file", 'sep=;\ra;b\r1;x\r2;"p\nq"\r', ["--skip-header"], ["1|x", "2|p\nq"]],
  ["--no-header", "a,b\n", ["--no-header"], ["a|b"]],
  ["--no-quote", '"x" y\t"\n', ["--no-quote"], ['"x" y|"']],
  ["--split and --quote", "'x:''y':\"\n", ["--split", ":", "--quote", "'"], ["x:'y|\""]],
  ["--split with \\t", "x,y\tz\n", ["--split", "\\t"], ["x,y|z"]],
  ["--trim", ' à , " y "\n', ["--trim"], ["à| y "]],
  ["--format text", "x\\ty\\\\\\n\\101\t\\N\n", ["--format", "text"], ["x\ty\\\nA|∅"]],
  ["empty texts in that format", "\t\nx\ty\n \t\n", ["--format", "text"], ["|", "x|y", " |"]],
  ["one of them", "\nx\n\n", ["--format", "text", "--columns", "a"], ["|∅", "x|∅", "|∅"]],
  ["--columns", "x,y\n", ["--columns", 'B, "a"'], ["y|x"]],
  ["--columns with --header", "c,b,a\n1,2,3\n", ["--header", "--columns", "b"], ["∅|2"]],
  ["--header-line-count", "Title\n\nx,y\n", ["--skip-header", "--header-line-count", "2"], ["x|y"]],
  [
    "HEADER, which drops one row only",
    "p,q\n1,2\n3,4\n",
    ["--copy-options", "CSV HEADER", "--batch-size", "1"],
    ["1|2", "3|4"],
  ],
  [
    "FORCE NOT NULL",
    "x,\n",
    ["--copy-options", "(FORMAT csv, FORCE_NOT_NULL (b), DELIMITER ',')"],
    ["x|"],
  ],
  ["a path, which is no escape", "C:\\Users\\tom,x\n", [], ["C:\\Users\\tom|x"]],
  ["a CR in quotes, where rows end in one", '1,"a\rb"\r2,"c\nd"\r', [], ["1|a\rb", "2|c\nd"]],
  ["a CR in the only row", '1,"a\rb"', [], ["1|a\rb"]],
  ["JSON whose lines end in CR", '\r{"a":"1"}\r{"a":"2"}\r{"a":"3"}\r', [], ["1|∅", "2|∅", "3|∅"]],
  ["the BOMs of joined files", '\ufeff1,a\n\ufeff"2",b\n"\ufeff3",c\n', [], ["1|a", "2|b", "3|c"]],
  ["the end of a dump", "1\t\\N\n\\.\n\n", ["--format", "text"], ["1|∅"]],
  ["that of a dump in CSV", "1,a\r\n\\.\r\n", [], ["1|a"]],
  ...["E'\\x1f'", "E'\\037'", "e'\\u001F'", "U&'\\001f'", "$$\x1f$$"].map((sign) => [
    `DELIMITER ${JSON.stringify(sign)}`,
    '"x\x1fy,z\n',
    ["--copy-options", `FORMAT csv, DELIMITER ${sign}, QUOTE E'\\b'`],
    ['"x|y,z'],
  ]),
  ["NULL with escapes", "\\é',x\n", ["--copy-options", "NULL E'\\\\\\xc3\\xa9\\''"], ["∅|x"]],
  ["HEADER MATCH", "a,b\n1,2\n", ["--copy-options", "CSV, HEADER MATCH"], ["1|2"]],
  ["--skip-lines", 'A "title\n\n1,2\n', ["--skip-lines", "2"], ["1|2"]],
  [
    "that before a header",
    "Title\rb,a\r1,2\r",
    ["--skip-lines=1", "--auto-column-mapping"],
    ["2|1"],
  ],
  ["--column-mapping", "a,x: y\n1,2\n", ["--column-mapping", 'a:b, "x: y":a'], ["2|1"]],
  ["that as JSON", "X,b\n1,2\n", ["--column-mapping", '{"x":"a"}'], ["1|2"]],
  ["that for JSON lines", '{"@a":1}\n', ["--column-mapping", "@a:b"], ["∅|1"]],
  ["--limit", "1,2\n3,4\n5,6\n", ["--limit", "2"], ["1|2", "3|4"]],
  ["nothing", "", [], []],
])("reads %s", async (_, input, args, table) => {
  const result = await loaded(input, args, "create table t (a text, b text)");
  expect(result).toMatchObject({ status: 0, err: "", rows: table.length, table });
});

test.each([
  [
    "a column that rounds",
    "1,1.50\n2,1.005\n",
    [],
    /line 2: amount is numeric\(9,2\).*rounds.*"1.005"/,
  ],
  ["a skipped header in another order", "amount,id\n1,2\n", ["--skip-header"], /another order/],
])("warns of %s", async (_, input, args, message) => {
  const result = await loaded(input, args, "create table t (id int, amount numeric(9,2))");
  expect(result).toMatchObject({ status: 0, err: expect.stringMatching(message) });
});

test("money is not multiplied by a decimal comma, nor a number by a stray point", async () => {
  const { load, sql } = await server.database("create table t (id int, price money)");
  expect(await load("1;12,5\n")).toMatchObject({
    status: 1,
    err: expect.stringContaining("--decimal comma"),
  });
  expect(await load("1;12.5\n", "--decimal", "comma")).toMatchObject({ status: 1 });
  expect(await load("1;1\u202f012,5\n", "--decimal", "comma")).toMatchObject({ status: 0 });
  expect(await sql("select price::numeric from t")).toEqual(["1012.50"]);
});

test("a byte that the named code page lacks is a bad row", async () => {
  const result = await loaded(Buffer.from("1,\x82\xa0\xff,1,\n", "latin1"), [
    "--encoding",
    "shift_jis",
  ]);
  expect(result).toMatchObject({ status: 1, err: expect.stringContaining("not shift_jis") });
});

test("a long row loads, and one over --max-row is refused by its line", async () => {
  const { load, sql } = await server.database(TABLE);
  const input = `1,a,1,\n2,"${'x""\n'.repeat(1_000_000)}",1,\n`;
  expect(await load(input, "--max-row", "1M")).toMatchObject({
    status: 1,
    err: expect.stringMatching(/line 2: .*over 1M.*quote/),
  });
  expect(await load(input, "--truncate")).toMatchObject({ status: 0 });
  expect(await sql("select length(note) from t order by id")).toEqual(["1", "3000000"]);
});

describe("JSON lines", () => {
  test("keep their digits and their nesting", async () => {
    const table =
      "create table t (big bigint, n numeric, note text, doc jsonb, tags text[], grid int[])";
    const input = lines(
      '{"BIG":9007199254740993," n ":0.10000000000000000001,"note":"a\\t\\"é\\u00e9\\\\"}',
      '{"doc":{"x":[1.10,12345678901234567890]},"tags":["a,b","\\"",null],"grid":[[1,2],[3,4]]}\r',
      "",
      '{"doc":"text","note":""}',
    );
    expect((await loaded(input, [], table)).table).toEqual([
      '9007199254740993|0.10000000000000000001|a\t"éé\\|∅|∅|∅',
      '∅|∅|∅|{"x": [1.10, 12345678901234567890]}|{"a,b","\\"",NULL}|{{1,2},{3,4}}',
      '∅|∅||"text"|∅|∅',
    ]);
  });

  test("keep their strings in an array of jsonb", async () => {
    const result = await loaded('{"docs":["12","a",3]}\n', [], "create table t (docs jsonb[])");
    expect(result.table).toEqual(['{"\\"12\\"","\\"a\\"",3}']);
  });

  test("get a default for a missing key, and NULL for null", async () => {
    const table =
      "create table t (id serial, level text default 'it''s', n int default 1 + 1, note text)";
    const input = lines('{"note":"a"}', '{"id":7,"level":null,"n":null}', '{"n":5}');
    expect((await loaded(input, [], table)).table).toEqual(["1|it's|2|a", "7|∅|∅|∅", "2|it's|5|∅"]);
  });

  test.each([
    ['{"id":2,"nope":1}', /no column "nope".*--ignore-extra/],
    ['{"id":2,"ID":3}', /two keys/],
    ['{"id":2', /not a JSON object/],
    ["[2]", /not an object/],
    ['{"note":"\\ud800"}', /half of a character/],
    ['{"day":"01/02/2026"}', /--date-order/],
    ['{"amount":"1,5"}', /--decimal comma/],
  ])("stop at %s", async (line, message) => {
    const { status, err } = await loaded(lines('{"id":1}', line));
    expect([status, err]).toEqual([
      1,
      expect.stringMatching(new RegExp(`line 2: .*${message.source}`)),
    ]);
  });
});

test.each([
  [
    "a header",
    "name;amount\nDoe;about 12,50\nRoe;about 1,25\n",
    ["--skip-header"],
    /line 2: amount/,
  ],
  ["none", "Doe;€12,50\nRoe;€1,25\n", [], /--split ',' or --split ';'/],
])("a decimal comma is not taken for the separator, with %s", async (_, input, args, message) => {
  const result = await loaded(input, args, "create table t (name text, amount numeric)");
  expect(result).toMatchObject({ err: expect.stringMatching(message), table: [] });
});

test.each(["--header", "--skip-header"])(
  "one column may have decimal commas, with %s",
  async (flag) => {
    const { load, sql } = await server.database("create table t (amount numeric)");
    expect((await load("amount\n1,5\n", flag)).err).toMatch(/line 2: .*--decimal comma/);
    expect(await load("amount\n1,5\n", flag, "--decimal", "comma")).toMatchObject({ status: 0 });
    expect(await sql("table t")).toEqual(["1.5"]);
  },
);

test.each([
  ["quotes", '1,"","",""\n2,"","",""', []],
  ["a word for NULL", "1,,,\n2,,,", ["--copy-options", "NULL 'NA'"]],
])("an empty value with %s is NULL only if its type has none", async (_, input, args) => {
  const result = await loaded(input, args, "create table t (id int, n int, v tsvector, b bytea)");
  expect(result).toMatchObject({ status: 0, table: ["1|∅||\\x", "2|∅||\\x"] });
});

test("a number after a million spaces is judged in time", async () => {
  const result = await loaded(`1,a,${" ".repeat(1_000_000)}x,\n`, ["--decimal", "comma"]);
  expect(result).toMatchObject({ status: 1, err: expect.stringContaining("line 1: amount") });
});

test.each([
  ["date[]", '"{2026-01-01,01/02/2026}"', "{2026-01-01,2026-02-01}"],
  ["daterange", '"[01/02/2026,)"', "[2026-02-01,)"],
])("the order of a date inside a %s is not guessed either", async (type, value, wanted) => {
  const { load, sql } = await server.database(`create table t (days ${type})`);
  expect((await load(value)).err).toContain("--date-order");
  await load(value, "--date-order", "dmy");
  expect(await sql("table t")).toEqual([wanted]);
});
