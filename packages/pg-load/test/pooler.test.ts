import { describe, expect, test } from "vitest";
import { usePostgres } from "../../../test/support/postgres.ts";
import { freePort } from "../../../test/support/servers.ts";
import { lacks, lines, UNPRIVILEGED } from "../../../test/support/tools.ts";

process.env.PATH += ":/usr/sbin";
const server = usePostgres();
const numbered = (count) =>
  Array.from({ length: count }, (_, index) => `${index + 1},x\n`).join("");

async function pooled(size, mode = "transaction") {
  const database = await server.database("create table t (id int primary key, note text)");
  const { box, name, url } = database;
  const port = await freePort();
  box.write(
    "pooler.ini",
    lines(
      "[databases]",
      `${name} = host=127.0.0.1 port=${server.port} user=postgres`,
      "[pgbouncer]",
      "listen_addr = 127.0.0.1",
      `listen_port = ${port}`,
      "unix_socket_dir =",
      "auth_type = any",
      `pool_mode = ${mode}`,
      `default_pool_size = ${size}`,
    ),
  );
  box.shell("chmod -R a+rX .");
  const pooler = box.start("pgbouncer", ["pooler.ini"], UNPRIVILEGED);
  await expect.poll(() => pooler.err).toContain("listening on");
  const through = url.replace(`:${server.port}/`, `:${port}/`);
  return { ...database, through, via: ["--connection", through] };
}

describe.skipIf(["pgbouncer", "psql"].some(lacks))("through a pooler in transaction mode", () => {
  test.each([1, 2, 20])(
    "with %i sessions, a load works and leaves nothing behind",
    async (size) => {
      const { load, sql, box, through, via } = await pooled(size);
      const settings = () =>
        box.run("psql", [
          "-XAt",
          through,
          "-c",
          "select name, setting from pg_settings where source = 'session' and name <> 'application_name'",
        ]).out;
      const before = settings();
      const flags = [
        ...via,
        "--workers",
        "3",
        "--batch-size",
        "50",
        "--on-conflict",
        "update",
        "--date-order",
        "dmy",
        "--rejects",
        "bad",
      ];
      const input = numbered(400).replace("120,", "x,");
      expect(await load(input, ...flags, "--import-id", "a")).toMatchObject({
        rows: 399,
        rejected: 1,
      });
      expect(await load(`${input}1,y\n`, ...flags, "--import-id", "a")).toMatchObject({
        rows: 1,
        skipped: 399,
      });
      expect(await sql("select count(*), max(note) from t")).toEqual(["399|y"]);
      expect(
        await sql(`select (select count(*) from pg_locks where locktype = 'advisory'),
      (select count(*) from pg_class where relpersistence = 't')`),
      ).toEqual(["0|0"]);
      expect(settings()).toBe(before);
    },
  );

  test("no options reach the pooler where the connection has turned them off", async () => {
    const { box, through } = await pooled(2);
    const args = ["-t", "t", "--connection", `${through}?options=`];
    const env = { PGOPTIONS: "-c work_mem=8MB" };
    expect(await box.finish("pg-load", args, { input: "1,a\n", env })).toMatchObject({ status: 0 });
  });

  test("an id also works where the only session is lent for a whole connection", async () => {
    const { load, via } = await pooled(1, "session");
    expect(await load("1,a\n", ...via, "-P", "1", "--import-id", "a")).toMatchObject({ status: 0 });
  });

  test("a second load with the id waits for the first, and not for one that was killed", async () => {
    const { start, sql, box, via } = await pooled(20);
    box.write("a.csv", numbered(20));
    const first = start(...via, "--import-id", "a", "--flush", "1ms");
    first.child.stdin.write(numbered(10));
    await expect.poll(() => sql("select count(*) from t")).toEqual(["10"]);
    const others = [via, via, []].map((way) => start(...way, "--import-id", "a", "a.csv"));
    for (const other of others)
      await expect.poll(() => other.err).toContain("waiting for another load");
    first.child.kill("SIGKILL");
    const results = await Promise.all(others.map((other) => other.result()));
    expect(results.map(({ status, rows }) => `${status} ${rows}`).sort()).toEqual([
      "0 0",
      "0 0",
      "0 10",
    ]);
  });

  test("a load that has had to give up its lock loads no row twice", async () => {
    const { start, load, sql, via } = await pooled(1);
    await sql("alter table t drop constraint t_pkey");
    const first = start(...via, "--import-id", "a", "--flush", "1ms");
    first.child.stdin.write(numbered(10));
    await expect.poll(() => sql("select count(*) from t")).toEqual(["10"]);
    await load(numbered(20), ...via, "--import-id", "a", "--truncate", "--batch-size", "7");
    await sql(
      "delete from pg_load_imports; insert into pg_load_imports values ('t', 'a', 0, 20, '', '{}', true, now(), 1)",
    );
    first.child.stdin.end("11,x\n");
    expect(await first.result()).toMatchObject({
      status: 2,
      err: expect.stringContaining("another load"),
    });
    expect(await sql("select count(*), count(distinct id) from t")).toEqual(["20|20"]);
  });
});
