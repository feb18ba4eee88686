import { describe, expect, test } from "vitest";
import { copyExample } from "./support/examples.ts";
import { usePostgres } from "./support/postgres.ts";
import { lacks, lines, ROOT } from "./support/tools.ts";

const server = usePostgres();

async function example(name) {
  const { box, env, sql } = await server.database();
  const SERVER = await copyExample(box, name);
  const run = (args = [], more = {}) =>
    box.run("./run.sh", args, { env: { ...env, SERVER, ...more } });
  return { box, sql, run };
}

describe.skipIf(["curl", "jq", "psql"].some(lacks))("the example", () => {
  test("api-to-csv prints the orders that pass", async () => {
    const { run } = await example("api-to-csv");
    const out = lines("id,customer.name,total", '48212,"Nuts, Bolts & Co",240.00');
    expect(run()).toMatchObject({ status: 0, out });
  });

  test("sync follows the changes of its source", async () => {
    const { box, run } = await example("sync");
    const source = await server.database(box.read("source.sql"));
    const sync = () => run([], { SOURCE_URL: source.url });
    expect(sync()).toMatchObject({ status: 0, out: expect.stringContaining("Corner Shop,27.40") });
    await source.sql(
      "update orders set total = 300 where id = 48211; insert into orders values (48214, 2, 0.01)",
    );
    expect(sync().out).toBe(
      lines("name,revenue", "Corner Shop,307.50", '"Nuts, Bolts & Co",240.01'),
    );
  });

  test("logs-to-table loads each record of a growing log once", async () => {
    const { box, run, sql } = await example("logs-to-table");
    box.shell(`cp '${ROOT}examples/shop.log' .`);
    expect(run(["shop.log"]).status).toBe(0);
    box.append("shop.log", "2026-05-01T09:20:03Z ERROR late\n");
    expect(run(["shop.log"]).out).toMatch(
      /^start,records,errors\n.*\n2026-05-01 09:20:00\+00,1,1\n$/s,
    );
    expect(await sql("select count(*), count(*) filter (where level = 'error') from logs")).toEqual(
      ["15|4"],
    );
    expect(await sql("select count(*) > 0 from logs where fields ? 'status'")).toEqual(["t"]);
  });

  test("meters loads each file once, and fails until a gap is filled", async () => {
    const { box, run, sql } = await example("meters");
    const out = lines(
      "south has no reading from 2026-05-01T00:15:00.000Z to 2026-05-01T00:30:00.000Z",
      "south is estimated at 1.625 kWh for 2026-05-01T00:15:00.000Z",
    );
    expect(run()).toMatchObject({ status: 123, out });
    box.write("in/south-late.csv", lines("time,meter,kwh", "2026-05-01T00:15:00Z,south,1.000"));
    expect(run()).toMatchObject({ status: 0, out: "" });
    box.shell("sed -i s/1.000/9.000/ in/south-late.csv");
    expect(run().err).toContain("is not what was loaded");
    expect(await sql("select count(*), sum(kwh) from readings")).toEqual(["6|5.000"]);
  });
});
