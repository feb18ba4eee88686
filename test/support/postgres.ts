// A real PostgreSQL for one file of tests, with a database for each test.

import pg from "pg";
import { afterAll, beforeAll, beforeEach, onTestFinished } from "vitest";
import { Postgres } from "../../scripts/postgres.ts";
import { freePort } from "./servers.ts";
import { scratch } from "./tools.ts";

const SETTINGS = ["fsync=off", "timezone=UTC", "deadlock_timeout=100ms"];

export function usePostgres() {
  let own;
  let count = 0;
  const server = { start: () => own.start(), stop: () => own.stop() };
  if (process.env.LACKS_POSTGRES) {
    beforeEach(({ skip }) => skip());
    return server;
  }
  beforeAll(async () => {
    own = new Postgres(await freePort(), SETTINGS);
    Object.assign(server, { port: own.port, folder: own.folder });
  }, 120_000);
  afterAll(() => own.remove(), 120_000);

  const connect = async (name) => {
    // Every value stays text.
    const types = { getTypeParser: () => (text) => text };
    const client = new pg.Client({ connectionString: own.urlOf(name), types }).on(
      "error",
      () => {},
    );
    await client.connect();
    return client;
  };
  /** Gives the last statement's rows, each as its values joined by |, with ∅ for NULL. */
  const ask = async (client, text, values) => {
    const { rows } = [await client.query({ text, values, rowMode: "array" })].flat().at(-1);
    return rows.map((row) => row.map((value) => value ?? "∅").join("|"));
  };
  const askOnce = async (name, text, values) => {
    const client = await connect(name);
    return ask(client, text, values).finally(() => client.end());
  };

  /** A new database with these tables, and a scratch folder in which DATABASE_URL names it. */
  server.database = async (tables = "", files = {}, name = `test_${++count}`) => {
    await askOnce("postgres", `create database ${name}`);
    const sql = (text, values) => askOnce(name, text, values);
    await sql(tables);
    const box = scratch(files);
    const env = { DATABASE_URL: own.urlOf(name) };
    const finish = async (running) => {
      const status = await running.ended;
      const { duration_ms, ...counts } = running.out ? JSON.parse(running.out) : {};
      return { status, err: running.err, ...counts };
    };
    const start = (...args) => {
      const running = box.start("pg-load", ["--table", "t", ...args], { env });
      running.result = () => finish(running);
      return running;
    };
    return {
      name,
      url: own.urlOf(name),
      env,
      box,
      sql,
      start,
      /** Into the table t, from standard input. */
      load(input, ...args) {
        const running = start(...args);
        running.child.stdin.end(input);
        return running.result();
      },
      /** A connection that stays, for a transaction. */
      async session() {
        const client = await connect(name);
        onTestFinished(() => client.end());
        return (text) => ask(client, text);
      },
    };
  };
  return server;
}
