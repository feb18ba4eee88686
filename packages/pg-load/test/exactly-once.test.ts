import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import net from "node:net";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { usePostgres } from "../../../test/support/postgres.ts";
import { lines } from "../../../test/support/tools.ts";

const server = usePostgres();
const TABLE = "create table t (id int, note text)";
const COUNT = "select count(*), count(distinct id) from t";
const ID = ["--import-id", "may"];
const numbered = (count) =>
  Array.from({ length: count }, (_, index) => `${index + 1},x\n`).join("");

/** Passes traffic on, but cuts the line once, at the `nth` message that has `word`: before it, or after. */
async function cutter(url, word, nth, isDelivered) {
  let seen = 0;
  const proxy = net.createServer((client) => {
    const backend = net.connect(server.port, "127.0.0.1").on("error", () => {});
    backend.pipe(client);
    client.on("error", () => {}).on("close", () => backend.end());
    client.on("data", (bytes) => {
      const cuts = bytes.includes(word) && ++seen === nth;
      if (!cuts || isDelivered) backend.write(bytes);
      if (cuts) client.destroy();
    });
  });
  await new Promise((resolve) => proxy.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => proxy.close());
  return [
    "--connection",
    url.replace(`:${server.port}/`, `:${proxy.address().port}/`),
    "--batch-size",
    "10",
  ];
}

test("kills and crashes at random points leave each row in once, and each bad row set aside once", async () => {
  const total = 60_000;
  const input = numbered(total).replace(/^\d*777,/gm, "bad$&");
  const { start, load, sql, box } = await server.database(
    `${TABLE}; insert into t values (0, 'old')`,
    { "a.csv": input },
  );
  const flags = [...ID, "a.csv", "--truncate", "--rejects", "bad"];
  const blow = fc.tuple(
    fc.nat(5000),
    fc.integer({ min: 20, max: 400 }),
    fc.integer({ min: 1, max: 4 }),
  );
  const rowsIn = async () => Number(await sql("select count(*) from t"));
  for (const [index, [more, size, workers]] of fc
    .sample(blow, { numRuns: 8, unbiased: true })
    .entries()) {
    const point = Math.min(total - 1000, (await rowsIn()) + more);
    const running = start(...flags, "--batch-size", `${size}`, "--workers", `${workers}`);
    await expect.poll(rowsIn, { interval: 1 }).toBeGreaterThan(point);
    if (index % 3 === 1) {
      server.stop();
      server.start();
    }
    running.child.kill("SIGKILL");
    await running.ended;
  }
  const { status, rows, skipped, rejected } = await load("", ...flags);
  expect([status, rows + skipped, rejected]).toEqual([1, total - 60, 60]);
  expect(await sql(COUNT)).toEqual([`${total - 60}|${total - 60}`]);
  expect(box.read("bad")).toBe(lines(...input.match(/^bad.*/gm)));
});

test("a load with an id rides out a crash of the server", async () => {
  const { start, sql } = await server.database(TABLE);
  const running = start(...ID, "--batch-size", "50", "--workers", "3");
  const input = numbered(40_000);
  running.child.stdin.write(input.slice(0, -10));
  await expect.poll(() => sql(COUNT), { interval: 1 }).not.toEqual(["0|0"]);
  server.stop();
  server.start();
  running.child.stdin.end(input.slice(-10));
  expect(await running.result()).toMatchObject({ status: 0, rows: 40_000 });
  expect(await sql(COUNT)).toEqual(["40000|40000"]);
});

describe("a connection that is lost", () => {
  test.each([true, false])(
    "at a commit (made: %s) is settled by the records of an id",
    async (isMade) => {
      const { load, sql, url } = await server.database(TABLE);
      const result = await load(numbered(50), ...(await cutter(url, "commit\0", 3, isMade)), ...ID);
      expect(result).toMatchObject({
        status: 0,
        rows: 50,
        err: expect.stringContaining("trying again"),
      });
      expect(await sql(COUNT)).toEqual(["50|50"]);
    },
  );

  test("at a commit without an id ends the load, and names the lines in doubt", async () => {
    const { load, sql, url } = await server.database(TABLE);
    const result = await load(numbered(50), ...(await cutter(url, "commit\0", 3, true)));
    expect(result).toMatchObject({
      status: 2,
      rows: 20,
      err: expect.stringMatching(/lines 21 to 30 .*unknown/),
    });
    expect(result.err).not.toContain("as it was");
    await expect.poll(() => sql(COUNT)).toEqual(["30|30"]);
  });

  test("at a commit of --truncate is not settled by the records of an earlier run", async () => {
    const { load, sql, url } = await server.database(TABLE);
    await load(numbered(5), ...ID);
    await sql("truncate t");
    const flags = [...(await cutter(url, "commit\0", 1, false)), ...ID, "--truncate"];
    expect(await load(numbered(5), ...flags)).toMatchObject({ status: 2, rows: 0 });
    expect(await load(numbered(5), ...flags)).toMatchObject({ status: 0, rows: 5 });
    expect(await sql(COUNT)).toEqual(["5|5"]);
  });

  test("before a commit is made again, even without an id", async () => {
    const { load, sql, url } = await server.database(TABLE);
    const result = await load(numbered(50), ...(await cutter(url, "from stdin", 3, true)));
    expect([result.status, await sql(COUNT)]).toEqual([0, ["50|50"]]);
  });

  test.each([[[]], [["--replace"]]])(
    "at the only commit of %j does not claim that nothing has changed",
    async (flags) => {
      const { load, url } = await server.database(TABLE);
      const { status, err } = await load(
        numbered(5),
        ...(await cutter(url, "commit\0", 1, true)),
        ...flags,
      );
      expect([status, err]).toEqual([2, expect.stringContaining("no answer")]);
      expect(err).not.toContain("as it was");
    },
  );
});

describe("an id", () => {
  test.each([
    ["a changed row", `id,note\n${numbered(30).replace("25,x", "25,y")}`, /lines 22 to 31/],
    ["fewer rows", `id,note\n${numbered(20)}`, /ends after 20 rows/],
    ["another header", `note,id\n${numbered(30)}`, /header/],
  ])("refuses %s, and changes nothing", async (_, input, message) => {
    const { load, sql } = await server.database(TABLE);
    await load(`id,note\n${numbered(30)}`, ...ID, "--header", "--truncate", "--batch-size", "10");
    for (const flags of [[], ["--truncate"], ["--replace"]])
      expect(await load(input, ...ID, "--header", ...flags)).toMatchObject({
        status: 2,
        err: expect.stringMatching(message),
      });
    expect(await sql(COUNT)).toEqual(["30|30"]);
  });

  test.each(["--truncate", "--replace"])(
    "refuses other content with %s, though it was first loaded without",
    async (flag) => {
      const { load, sql } = await server.database(TABLE);
      await load(numbered(30), ...ID, "--batch-size", "10");
      const result = await load(numbered(30).replace("25,x", "25,y"), ...ID, flag);
      expect(result).toMatchObject({
        status: 2,
        rows: 0,
        err: expect.stringContaining("21 to 30"),
      });
      expect(await sql("select count(*) from t where note = 'x'")).toEqual(["30"]);
    },
  );

  test("goes on after a bad row is put right, after --limit, and when the file has grown", async () => {
    const { load, sql } = await server.database(TABLE);
    expect(
      await load(numbered(30).replace("15,", "oops,"), ...ID, "--batch-size", "10"),
    ).toMatchObject({ status: 1, rows: 10 });
    expect(await load(numbered(30), ...ID, "--limit", "25")).toMatchObject({
      status: 0,
      rows: 15,
      skipped: 10,
    });
    expect(await load(numbered(30).trimEnd(), ...ID)).toMatchObject({
      status: 0,
      rows: 5,
      skipped: 25,
    });
    expect(await load(numbered(40), ...ID)).toMatchObject({ status: 0, rows: 10, skipped: 30 });
    expect(await sql(COUNT)).toEqual(["40|40"]);
  });

  test.each(["--truncate", "--replace"])(
    "with %s always leaves just its own rows",
    async (flag) => {
      const { load, sql } = await server.database(TABLE);
      const again = async () => {
        expect(await load(numbered(3), ...ID, flag)).toMatchObject({ status: 0, err: "" });
        expect(await sql(COUNT)).toEqual(["3|3"]);
      };
      await load("9,old\n");
      await load(numbered(3), ...ID);
      await again();
      await again();
      await sql("truncate t");
      await again();
      await load("9,other\n", flag);
      await again();
      expect(await load("", "--import-id", "june", flag)).toMatchObject({ status: 2 });
      await again();
    },
  );

  test("keeps --truncate from emptying the table until a row is good", async () => {
    const { load, sql, box } = await server.database(`${TABLE}; insert into t values (9, 'old')`);
    const flags = [...ID, "--truncate", "--rejects", "bad", "--batch-size", "1"];
    const bad = "x,a\ny,b\n";
    expect(await load(bad, ...flags)).toMatchObject({
      status: 1,
      rejected: 2,
      err: expect.stringMatching(/no good row\n.*as it was/),
    });
    expect([await sql("table t"), box.read("bad")]).toEqual([["9|old"], bad]);
    for (const [rows, skipped] of [
      [2, 0],
      [0, 2],
    ]) {
      expect(await load(bad + numbered(2), ...flags)).toMatchObject({ rows, skipped, rejected: 2 });
      expect([await sql("table t order by id"), box.read("bad")]).toEqual([["1|x", "2|x"], bad]);
    }
  });

  test("gives a long bad row back as it was, when the batches have become smaller", async () => {
    const bad = `x,${"b".repeat(9000)}\n`;
    const input = `${bad}1,5" disk\n${`2,${"g".repeat(9000)}\n`.repeat(100)}`;
    const { load, box } = await server.database(TABLE, { "a.csv": input });
    for (const workers of ["1", "64"]) {
      await load("", "a.csv", ...ID, "--rejects", "bad", "--workers", workers);
      expect(box.read("bad")).toBe(bad);
    }
  });

  test("belongs to one table, and not to a new one of the same name", async () => {
    const { load, sql } = await server.database(TABLE);
    await load(numbered(3), ...ID);
    await sql(`alter table t rename to kept; ${TABLE}`);
    expect(await load(numbered(3), ...ID)).toMatchObject({ rows: 3 });
    expect(await load(numbered(3), ...ID, "--table", "kept")).toMatchObject({
      rows: 0,
      skipped: 3,
    });
  });

  test("makes a second load wait for the first", async () => {
    const { start, sql } = await server.database(TABLE, { "a.csv": numbered(20) });
    const first = start(...ID, "--flush", "1ms");
    first.child.stdin.write(numbered(10));
    await expect.poll(() => sql(COUNT)).toEqual(["10|10"]);
    const second = start(...ID, "a.csv");
    await expect.poll(() => second.err).toContain("waiting for another load");
    first.child.stdin.end();
    expect(await second.result()).toMatchObject({ status: 0, rows: 10, skipped: 10 });
  });

  // The hashes are those of format 1, which counts every line end of such a file as LF, and these lines as rows.
  test.each([
    ['1,"a\rb"\r2,c\r', '1,"a\nb"\n2,c\n', 2, "3,d\r", []],
    [
      "id,note\n1,a\n\ufeffid,note\n\ufeff\n",
      "1,a\n\ufeffid,note\n\ufeff\n",
      3,
      "3,d\n",
      ["--skip-header"],
    ],
  ])("goes on after %j by the rules of its records", async (input, hashed, count, more, flags) => {
    const { load, sql } = await server.database(TABLE);
    await load("0,x\n", "--import-id", "other");
    const hash = createHash("sha256").update(`\n${hashed}`).digest("hex");
    await sql("insert into pg_load_imports values ('t', 'may', 0, $1, $2, '{}', false, now(), 1)", [
      count,
      hash,
    ]);
    expect(await load(input + more, ...ID, ...flags)).toMatchObject({ status: 0, rows: 1 });
    expect(await sql("table t")).toEqual(["0|x", "3|d"]);
  });

  test("goes on past a \\. that its records have as a bad row", async () => {
    const { load, sql, box } = await server.database(TABLE);
    await load("0,x\n", "--import-id", "other");
    const hash = createHash("sha256").update("\n1,a\n\\.\n2,b\n").digest("hex");
    await sql("insert into pg_load_imports values ('t', 'may', 0, 3, $1, '{1}', false, now(), 1)", [
      hash,
    ]);
    const result = await load("1,a\n\\.\n2,b\n3,c\n", ...ID, "--rejects", "bad");
    expect([result, box.read("bad")]).toMatchObject([
      { rows: 1, skipped: 2, rejected: 1 },
      "\\.\n",
    ]);
  });

  test("resumes from records of format 1, and leaves those of a later format alone", async () => {
    const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), "utf8");
    const { load, sql, box } = await server.database(fixture("imports-1.sql"));
    const resume = () =>
      load(fixture("imports-1.csv"), ...ID, "--header", "--truncate", "--rejects", "bad");
    expect(await resume()).toMatchObject({ status: 1, rows: 1, skipped: 3, rejected: 1 });
    expect([await sql(COUNT), box.read("bad")]).toEqual([["4|4"], "oops,c\n"]);
    await sql("update pg_load_imports set version = 2");
    expect(await resume()).toMatchObject({
      status: 2,
      err: expect.stringContaining("newer pipewright"),
    });
  });
});
