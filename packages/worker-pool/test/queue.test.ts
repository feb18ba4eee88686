import { existsSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { freePort } from "../../../test/support/servers.ts";
import { lacks, lines, scratch } from "../../../test/support/tools.ts";

async function withRedis() {
  const tools = scratch();
  const port = await freePort();
  const startRedis = async () => {
    const server = tools.start("redis-server", [
      "--port",
      port,
      "--bind",
      "127.0.0.1",
      "--requirepass",
      "p@ss",
      "--save",
      "60 1",
    ]);
    await expect.poll(() => server.out).toContain("Ready to accept");
    return server;
  };
  const queue = ["--queue", `redis://:p%40ss@127.0.0.1:${port}/2`];
  return {
    ...tools,
    port,
    startRedis,
    redis: await startRedis(),
    pool: (input, ...args) => tools.run("worker-pool", [...queue, ...args], { input }),
    worker: (...args) => tools.start("worker-pool", [...queue, ...args]),
    status: (...args) => JSON.parse(tools.run("worker-pool", [...queue, "--status", ...args]).out),
  };
}

test("an unreachable Redis is an error that does not show the password", async () => {
  const port = await freePort();
  for (const args of [["--submit"], ["--status"], ["echo"]]) {
    expect(
      scratch().run("worker-pool", ["--queue", `redis://:secret@127.0.0.1:${port}`, ...args]),
    ).toMatchObject({
      status: 2,
      err: `worker-pool: cannot use Redis at 127.0.0.1:${port}: connection refused\n`,
    });
  }
  expect(scratch().run("worker-pool", ["--queue", "redis://:se/cret@", "echo"]).err).not.toContain(
    "cret",
  );
});

describe.skipIf(lacks("redis-server"))("with Redis", () => {
  test("items travel as bytes, --drain ends, and --status shows what failed", async () => {
    const { pool, status } = await withRedis();
    expect(pool(Buffer.from("a\0b\nc\xe9\0bad\0", "latin1"), "-0", "--submit")).toMatchObject({
      status: 0,
      err: "",
    });
    expect([status().waiting, status("--queue-name", "other").waiting]).toEqual([3, 0]);
    const worked = pool("", "--drain", "-P1", "--shell", '[ "$1" != bad ] && echo "$1"');
    expect([worked.status, worked.bytes.toString("latin1")]).toEqual([123, "a\nb\nc\xe9\n"]);
    expect(status()).toMatchObject({
      waiting: 0,
      active: 0,
      completed: 2,
      failed: 1,
      failures: [{ item: "bad", error: "failed with status 1" }],
    });
  });

  test("a failure that is run again leaves the list, or stands in it once", async () => {
    const { pool, status } = await withRedis();
    const failures = () =>
      status()
        .failures.map(({ item }) => item)
        .sort();
    const many = Array.from({ length: 250 }, (_, index) => `old${index}`);
    pool(lines("a", "b", ...many), "--submit");
    pool("", "--drain", "false");
    pool(lines("a", "b"), "--submit");
    pool("", "--drain", "test", "a", "=");
    expect(failures()).toEqual(["b", ...many].sort());
  });

  test("a warning about Redis comes once, in our own format", async () => {
    const { pool, run, port } = await withRedis();
    run("redis-cli", [
      "-p",
      port,
      "-a",
      "p@ss",
      "config",
      "set",
      "maxmemory-policy",
      "allkeys-lru",
    ]);
    expect(JSON.parse(pool("", "--drain", "--log-format", "json", "echo").err)).toMatchObject({
      level: "warn",
      message: expect.stringContaining("noeviction"),
    });
  });

  test("an item of format 1 is worked on", async () => {
    const { pool, run, port } = await withRedis();
    pool("x\n", "--submit");
    const stored = readFileSync(new URL("fixtures/queued-item-1.json", import.meta.url), "utf8");
    run("redis-cli", [
      "-p",
      port,
      "-a",
      "p@ss",
      "-n",
      "2",
      "hset",
      "pipewright:default:1",
      "data",
      stored,
    ]);
    expect(pool("", "--drain", "echo").out).toBe("stored\n");
  });

  test("a wrong password or database is a prompt error", async () => {
    const { run, port } = await withRedis();
    for (const url of [`redis://:wrong@127.0.0.1:${port}`, `redis://:p%40ss@127.0.0.1:${port}/99`])
      expect(run("worker-pool", ["--queue", url, "--status"])).toMatchObject({
        status: 2,
        err: expect.stringMatching(/^worker-pool: cannot use Redis.*\n$/),
      });
  });

  test("a stop or --halt leaves the other items in the queue", async () => {
    const { pool, worker, status, path, write } = await withRedis();
    pool(lines(1, 2, 3, 4), "--submit");
    const running = worker(
      "-P2",
      "--rate",
      "1/h",
      "--shell",
      "touch began; until [ -e go ]; do sleep 0.02; done",
    );
    await expect.poll(() => existsSync(path("began"))).toBe(true);
    running.child.kill();
    await expect.poll(() => status().active).toBe(1);
    write("go", "");
    expect([await running.ended, status()]).toMatchObject([
      "SIGTERM",
      { waiting: 3, active: 0, completed: 1 },
    ]);
    expect([pool("", "-P1", "--halt", "1", "false").status, status()]).toMatchObject([
      123,
      { waiting: 2, failed: 1 },
    ]);
  });

  test("--halt also counts the items that a worker cannot use", async () => {
    const { pool, status } = await withRedis();
    pool(lines(1, 2, 3), "--submit");
    pool("", "--drain", "-P1", "--halt", "1", "--json", "echo", "{id}");
    expect(status()).toMatchObject({ waiting: 2, failed: 1 });
  });

  test("an outage is ridden out", async () => {
    const { pool, worker, redis, startRedis } = await withRedis();
    const running = worker("echo");
    pool("before\n", "--submit");
    await expect.poll(() => running.out).toBe("before\n");
    redis.child.kill();
    await expect.poll(() => running.err).toContain("trying again");
    await redis.ended;
    await startRedis();
    pool("after\n", "--submit");
    await expect.poll(() => running.out + running.err).toMatch(/after\n.*answers again/s);
  });

  test("a killed worker's item runs again elsewhere", async () => {
    const { pool, worker, path } = await withRedis();
    pool("a\n", "--submit");
    const doomed = worker("--shell", "touch began; sleep 99");
    await expect.poll(() => existsSync(path("began"))).toBe(true);
    doomed.child.kill("SIGKILL");
    expect(pool("", "--drain", "echo")).toMatchObject({ status: 0, out: "a\n" });
  });
});
