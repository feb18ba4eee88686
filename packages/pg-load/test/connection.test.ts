import { readFileSync, writeFileSync } from "node:fs";
import net from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { usePostgres } from "../../../test/support/postgres.ts";
import { certificate, freePort } from "../../../test/support/servers.ts";
import { lacks, scratch, UNPRIVILEGED } from "../../../test/support/tools.ts";
import { resolveParameters } from "../src/connecting/resolve.ts";

const server = usePostgres();
const TABLE = "create table t (id int)";

async function connecting() {
  const database = await server.database(TABLE);
  const load = (args, env) =>
    database.box.finish("pg-load", ["-t", "t", ...args], { input: "1\n", env });
  return { ...database, load };
}

test.each([
  [
    "postgresql://u:p%40:s@[::1]:6543/d%20b?sslmode=require",
    { user: "u", password: "p@:s", host: "::1", port: "6543", dbname: "d b", sslmode: "require" },
  ],
  ["postgres://u:p@/s?#@h/d", { user: "u", password: "p@/s?#", host: "h", dbname: "d" }],
  ["postgres://h:1/d?user=me@corp", { user: "me@corp", host: "h", port: "1", dbname: "d" }],
  ["postgres:///d?host=%2Frun", { host: "/run", dbname: "d" }],
  [
    "host = h password='it\\'s a \\\\' user=u\\ v",
    { host: "h", password: "it's a \\", user: "u v" },
  ],
  ["shop", { dbname: "shop" }],
])("reads %s", (text, parameters) => {
  expect(resolveParameters({ connection: text }, { variables: {} })).toEqual(parameters);
});

test("finds the server by flags, DATABASE_URL, the PG variables or a socket", async () => {
  const { load, sql, name, url } = await connecting();
  const { port, folder } = server;
  const results = [
    await load([
      "--connection",
      `host=127.0.0.1 port=${port} user=postgres sslmode=disable`,
      "--db-name",
      name,
    ]),
    await load(["--connection", url], { DATABASE_URL: url.replace(name, "gone") }),
    await load(["--db-name", name], { DATABASE_URL: url.replace(name, "gone") }),
    await load([], { PGHOST: folder, PGPORT: `${port}`, PGUSER: "postgres", PGDATABASE: name }),
  ];
  expect(results.map(({ err }) => err).join("")).toBe("");
  expect(await sql("select count(*) from t")).toEqual(["4"]);
});

test("takes a password from the URL or ~/.pgpass, and never shows one", async () => {
  const { load, sql, box, url } = await connecting();
  await sql("create role guarded login superuser password 'hunter2'");
  const rules = `${server.folder}/data/pg_hba.conf`;
  writeFileSync(rules, `host all guarded 127.0.0.1/32 scram-sha-256\n${readFileSync(rules)}`);
  server.stop();
  server.start();
  const as = (user) => ["--connection", url.replace("postgres@", `${user}@`)];

  expect(await load(as("guarded:hunter2"))).toMatchObject({ status: 0, err: "" });
  expect(await load(as("guarded"))).toMatchObject({
    status: 2,
    err: expect.stringContaining("wants a password"),
  });
  const slips = [
    as("guarded:hunter22"),
    ["--connection", `postgres://u:hunter2@127.0.0.1:${await freePort()}/d`],
    ["--connection", "u:hunter2@127.0.0.1/d"],
    ["--connection", "password=my hunter2=x"],
    [as("guarded:hunter2")[1]],
  ];
  for (const args of slips)
    expect(await load(args)).toMatchObject({
      status: 2,
      err: expect.stringMatching(/^pg-load: (?!.*hunter2).*\n$/),
    });
  expect((await load([...as("guarded:hunter2"), "--print-config"])).out).not.toContain("hunter2");
  box.shell("umask 077; echo '127.0.0.1:*:*:guarded:hunter2' >.pgpass");
  expect(await load(as("guarded"))).toMatchObject({ status: 0, err: "" });
});

test("a server that never answers is given up on", async () => {
  const silent = net.createServer((socket) => socket.resume());
  await new Promise((resolve) => silent.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => silent.close());
  const connection = `host=127.0.0.1 port=${silent.address().port} connect_timeout=1`;
  const result = await scratch().finish("pg-load", ["-t", "t", "--connection", connection]);
  expect(result).toMatchObject({ status: 2, err: expect.stringContaining("timed out") });
});

test("a missing table is an error before any input comes", async () => {
  const { start } = await server.database();
  expect(await start().result()).toEqual({ status: 2, err: 'pg-load: table "t" does not exist\n' });
});

test.skipIf(lacks("openssl"))("sslmode means what it does to psql", async () => {
  const { load, sql, box, url } = await connecting();
  const status = async (query) => (await load(["--connection", `${url}?${query}`])).status;
  expect(await status("sslmode=require")).toBe(2);
  certificate(box, 2);
  const owner = UNPRIVILEGED.uid ? `-o ${UNPRIVILEGED.uid}` : "";
  box.shell(`install -m 600 ${owner} cert.pem ${server.folder}/data/server.crt
    install -m 600 ${owner} key.pem ${server.folder}/data/server.key`);
  await sql("alter system set ssl = on");
  server.stop();
  server.start();
  expect(await status("sslmode=require")).toBe(0);
  expect(await status("sslmode=verify-full")).toBe(2);
  expect(await status("sslmode=verify-full&sslrootcert=cert.pem")).toBe(0);
});
