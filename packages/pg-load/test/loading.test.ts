import { describe, expect, test } from "vitest";
import { usePostgres } from "../../../test/support/postgres.ts";
import { servedBy } from "../../../test/support/servers.ts";
import { lacks, lines } from "../../../test/support/tools.ts";

const server = usePostgres();
const TABLE = "create table t (id int primary key, note text)";
const WITH_A_ROW = `${TABLE}; insert into t values (1, 'old')`;
const numbered = (count) => Array.from({ length: count }, (_, index) => `${index + 1},x`);

describe("a bad row", () => {
  test("stops the load at its line, with the rows of the batches before it in", async () => {
    const { load, sql } = await server.database(TABLE);
    const input = lines(
      "id,note",
      '1,"two\nlines"',
      "",
      "2,b",
      "3,c",
      "oops,d",
      "5,e",
      "worse,f",
      "7,g",
    );
    const { err, ...result } = await load(input, "--header", "--batch-size", "2", "--workers", "4");
    expect(result).toEqual({ status: 1, rows: 2, skipped: 0, rejected: 0 });
    expect(err).toMatch(
      /1 blank row.*\npg-load: standard input: line 7: id: invalid input syntax .*"oops"\n.*2 rows are in/,
    );
    expect(await sql("select id from t order by id")).toEqual(["1", "2"]);
  });

  test.each([
    ["a key that an earlier batch has", TABLE, "2,x", /duplicate key.*\(2\)/],
    [
      "a foreign key that is checked late",
      "create table t (id int primary key, note text, up int references t deferrable initially deferred generated always as (nullif(id / 9000, 0) * -1) stored)",
      "9000,x",
      /foreign key/,
    ],
    ["a value too many", TABLE, "9000,x,y", /extra data/],
    ["a value too few", TABLE, "9000", /missing data for column "note"/],
    ["a NUL", TABLE, "9000,a\0b", /0x00/],
  ])("is found among thousands: %s", async (_, table, line, message) => {
    const { load } = await server.database(table);
    const input = lines(...numbered(5000).with(4320, line));
    const result = await load(input, "--batch-size", "3000");
    expect(result).toMatchObject({ status: 1, rows: 3000, err: expect.stringMatching(message) });
    expect(result.err).toContain("line 4321:");
  });

  test("is set aside as it was, in place of what the file had", async () => {
    const { load, sql, box } = await server.database(TABLE, { bad: "stale\n" });
    const bad = ['x,"é\r\n"""\r\n', "3,\xff\r\n", '4,"a"b\r\n', '6,"never closed'];
    const input = Buffer.from(
      `1,a\r\n${bad[0]}2,b\r\n${bad[1]}${bad[2]}5,c\r\n${bad[3]}`,
      "latin1",
    );
    const result = await load(input, "--rejects", "bad");
    expect(result).toMatchObject({ status: 1, rows: 3, rejected: 4 });
    expect(result.err.match(/line \d+/g)).toEqual(["line 2", "line 5", "line 6", "line 8"]);
    expect(box.shell("cat bad").bytes.toString("latin1")).toBe(`${bad.join("")}\r\n`);
    expect(await sql("select id from t")).toEqual(["1", "2", "5"]);

    expect(await load("9,z\n", "--rejects", "bad")).toMatchObject({ status: 0 });
    expect(box.read("bad")).toBe("");
  });

  test("is not lost to a rejects file that is the input, or cannot be written", async () => {
    const { load, sql, box } = await server.database(TABLE, { "a.csv": "1,a\nx,b\n" });
    for (const path of ["./a.csv", "gone/bad", "/dev/full"])
      expect(await load("", "a.csv", "--rejects", path)).toMatchObject({ status: 2 });
    expect([box.read("a.csv"), await sql("table t")]).toEqual(["1,a\nx,b\n", []]);
  });

  test("is not what a missing right is taken for", async () => {
    const { load, url } = await server.database(`${TABLE}; create role reader login`);
    const result = await load(
      "1,a\n",
      "--rejects",
      "bad",
      "--connection",
      url.replace("postgres@", "reader@"),
    );
    expect(result).toMatchObject({
      status: 2,
      rejected: 0,
      err: expect.stringContaining("permission denied"),
    });
  });
});

describe("--on-conflict", () => {
  test("update keeps what the input does not name, and every row whose key is NULL", async () => {
    const { load, sql } = await server.database(
      "create table t (id int generated always as identity primary key, code text unique, a int, b int default 9)",
    );
    await load(lines("x,1,1"), "--columns", "code,a,b");
    const input = lines(
      '{"code":"x","a":2}',
      '{"code":null,"a":3}',
      '{"code":null,"a":4}',
      '{"code":"x","a":5}',
    );
    expect(await load(input, "--on-conflict", "update")).toMatchObject({ status: 0, rows: 4 });
    expect(await sql("select code, a, b from t order by a")).toEqual(["∅|3|9", "∅|4|9", "x|5|1"]);
  });

  test("update warns of an input without the key, which each run adds again", async () => {
    const { load } = await server.database("create table t (id serial primary key, note text)");
    expect(await load("note\na\n", "--header", "--on-conflict", "update")).toMatchObject({
      status: 0,
      rows: 1,
      err: expect.stringMatching(/key \(id\).*added as new/),
    });
  });

  test("skip counts what it skips", async () => {
    const { load } = await server.database(WITH_A_ROW);
    const result = await load(lines("1,a", "2,b", "2,c"), "--on-conflict", "skip");
    expect(result).toMatchObject({ status: 0, rows: 1, skipped: 2 });
  });

  test("asks which key to use, and says when there is none", async () => {
    const { load, sql } = await server.database(
      "create table t (a int, b int); insert into t values (1, 1)",
    );
    const update = (...more) => load("1,2\n", "--on-conflict", "update", ...more);
    expect(await update()).toMatchObject({
      status: 2,
      err: expect.stringContaining("unique index"),
    });
    await sql("alter table t add unique (a), add unique (b)");
    expect(await update()).toMatchObject({
      status: 2,
      err: expect.stringContaining("--conflict-key a"),
    });
    expect(await update("--conflict-key", "a")).toMatchObject({ status: 0 });
    expect(await sql("table t")).toEqual(["1|2"]);
  });
});

describe("--replace", () => {
  test("shows readers the old rows and then the new, through a view and an old snapshot", async () => {
    const { start, sql, session } = await server.database(
      `${WITH_A_ROW}; create view v as select note from t`,
    );
    const early = await session();
    await early("begin isolation level repeatable read; select 1");
    const running = start("--replace", "--flush", "1ms", "--reporting-period", "10ms");
    running.child.stdin.write("1,new\n");
    await expect.poll(() => running.err).toMatch(/: 1 row, \d+ a second/);
    expect(await sql("table v")).toEqual(["old"]);
    running.child.stdin.end("2,newer\n");
    expect(await running.result()).toMatchObject({ status: 0, rows: 2 });
    expect([await sql("table v"), await early("table v")]).toEqual([["new", "newer"], ["old"]]);
  });

  test.each(["SIGTERM", "SIGKILL"])("leaves the table as it was after %s", async (signal) => {
    const { start, sql } = await server.database(WITH_A_ROW);
    const running = start("--replace", "--flush", "1ms", "--reporting-period", "10ms");
    running.child.stdin.write("2,new\n");
    await expect.poll(() => running.err).toContain(": 1 row,");
    running.child.kill(signal);
    expect([await running.ended, await sql("table t")]).toEqual([signal, ["1|old"]]);
  });

  test.each([
    ["a bad row", "2,a\n2,b\n", [], 1, /line 2: .*\n.*is as it was/],
    ["no rows", "", [], 2, /has no rows/],
    ["no good rows", "x,a\n", ["--rejects", "bad"], 1, /no good row/],
  ])("leaves it so after %s", async (_, input, flags, status, message) => {
    const { load, sql } = await server.database(WITH_A_ROW);
    const result = await load(input, "--replace", "--batch-size", "1", ...flags);
    expect(result).toMatchObject({ status, rows: 0, err: expect.stringMatching(message) });
    expect(await sql("table t")).toEqual(["1|old"]);
  });

  test("never empties another table, and works under a key that can wait", async () => {
    const { load, sql } = await server.database(
      `${WITH_A_ROW}; create table child (id int references t on delete cascade); insert into child values (1)`,
    );
    expect(await load("1,new\n", "--replace")).toMatchObject({
      status: 2,
      err: expect.stringContaining("child"),
    });
    await sql(
      "alter table child drop constraint child_id_fkey, add foreign key (id) references t deferrable",
    );
    expect(await load("2,new\n", "--replace")).toMatchObject({ status: 1, rows: 0 });
    expect(await load("1,a\n1,new\n", "--replace", "--on-conflict", "update")).toMatchObject({
      status: 0,
    });
    expect(await sql("select * from child join t using (id)")).toEqual(["1|new"]);
  });
});

test("--truncate waits for a first batch that is good", async () => {
  const { load, sql } = await server.database(WITH_A_ROW);
  expect(await load("x,a\n", "--truncate")).toMatchObject({ status: 1 });
  expect(await load("", "--truncate", "gone.csv")).toMatchObject({ status: 2 });
  expect(await sql("table t")).toEqual(["1|old"]);
  expect(await load("", "--truncate")).toMatchObject({ status: 0 });
  expect(await sql("table t")).toEqual([]);
});

test("names stay names, and partitions work", async () => {
  const { load, sql } = await server.database(`
    create schema "a.b"; create table "a.b"."T""; x" ("id); --" int primary key, "Ü" text) partition by hash ("id); --");
    create table part partition of "a.b"."T""; x" for values with (modulus 1, remainder 0)`);
  const flags = [
    "--schema",
    "a.b",
    "--table",
    'T"; x',
    "--header",
    "--on-conflict",
    "update",
    "--import-id",
    "'",
  ];
  expect(await load("ü,id); --\n'); --,1\n", ...flags)).toMatchObject({ status: 0, err: "" });
  expect(await sql("table part")).toEqual(["1|'); --"]);
  expect((await load("", "--table", "PART")).err).toContain(
    "did you mean --schema public --table part?",
  );
});

test("the workers are all the connections there are", async () => {
  const { load, sql, url } = await server.database(`
    create table t (id int, note text, pid int default pg_backend_pid());
    create role limited login connection limit 3; grant all on t to limited; grant all on schema public to limited`);
  const flags = [
    "--connection",
    url.replace("postgres@", "limited@"),
    "--columns",
    "id,note",
    "--import-id",
    "a",
  ];
  const result = await load(
    lines(...numbered(2000)),
    ...flags,
    "--workers",
    "3",
    "--batch-size",
    "10",
  );
  expect(result).toMatchObject({ status: 0, err: "" });
  expect(await sql("select count(distinct pid) from t")).toEqual(["3"]);
});

test("a sequence numbers the rows in the order of the input", async () => {
  const { load, sql } = await server.database("create table t (place serial, id int, note text)");
  await load(lines(...numbered(5000)), "--columns", "id,note", "--batch-size", "500");
  expect(await sql("select count(*) from t where place = id")).toEqual(["5000"]);
});

test("a live stream is loaded as it comes, and a stop loads the whole rows that were read", async () => {
  const { start, sql } = await server.database(TABLE);
  const running = start("--header", "--flush", "20ms", "--listen", "0");
  running.child.stdin.write('id,note\n1,a\n2,"half\n');
  await expect.poll(() => sql("table t")).toEqual(["1|a"]);
  await sql(
    "select pg_terminate_backend(pid) from pg_stat_activity where application_name = 'pg-load'",
  );
  running.child.stdin.write('done"\n3,cut sh');
  await expect
    .poll(async () => (await servedBy(running, "/metrics")).text)
    .toContain('pg_load_rows_total{result="loaded"} 2');
  running.child.kill("SIGTERM");
  expect(await running.result()).toMatchObject({ status: "SIGTERM", rows: 2 });
  expect(await sql("table t")).toEqual(["1|a", "2|half\ndone"]);
});

test.skipIf(lacks("script"))("a terminal gets a progress bar", async () => {
  const { box, env, session } = await server.database(TABLE, { "a.csv": "1,a\n" });
  const holder = await session();
  await holder("begin; lock t");
  const running = box.start("script", ["-qec", "pg-load --table t a.csv", "/dev/null"], { env });
  await expect.poll(() => running.out).toMatch(/\[[#.]{20}\] \d+%, 0 rows/);
  await holder("commit");
  expect(await running.ended).toBe(0);
});

test("a live stream that never pauses is loaded from its start", async () => {
  const { start, sql } = await server.database("create table t (id int, note text)");
  const running = start("--flush", "20ms");
  const drip = setInterval(() => running.child.stdin.write("1,\n"), 20);
  try {
    await expect.poll(() => sql("select id from t limit 1")).toEqual(["1"]);
  } finally {
    clearInterval(drip);
  }
  running.child.stdin.end();
  expect(await running.result()).toMatchObject({ status: 0, err: "" });
});

test.each([
  [["password=hunter2"]],
  [["--db-name", "postgres://me:hunter2@127.0.0.1/x"]],
  [["--db-name", "dbname=x password=hunter2"]],
])("a connection in the wrong place, %j, is not repeated", async (args) => {
  const { load } = await server.database(TABLE);
  const { status, err } = await load("", ...args);
  expect([status, err]).toEqual([2, expect.stringContaining("--connection")]);
  expect(err).not.toContain("hunter2");
});

test.skipIf(lacks("script"))("rows that are typed get no bar over them", async () => {
  const { box, env, sql } = await server.database(TABLE);
  const command = "pg-load --table t --reporting-period 1s";
  const running = box.start("script", ["-qec", command, "/dev/null"], { env });
  running.child.stdin.write("1,a\n");
  await expect.poll(() => running.out.match(/after /g)?.length).toBeGreaterThan(1);
  running.child.stdin.write("\x04");
  expect([await running.ended, await sql("table t")]).toEqual([0, ["1|a"]]);
  expect(running.out.replace(/after .*/g, "")).not.toContain("a second");
});
