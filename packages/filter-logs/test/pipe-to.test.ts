import { once } from "node:events";
import { setTimeout } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { httpServer } from "../../../test/support/servers.ts";
import { lines, scratch } from "../../../test/support/tools.ts";

test.each([
  ["cat >/dev/null; exit 3", "status 3"],
  ["cat >/dev/null; kill -KILL $$", "status 137"],
  ["true", "did not read all"],
  ["no-such-command", "status 127"],
])("the cursor stays when the command is %j", (command, cause) => {
  for (const tool of ["filter-logs", "log-stats"]) {
    const { run } = scratch({ f: "ERROR a\n" });
    const next = (consumer) => run(tool, ["--cursor", "c", "--pipe-to", consumer, "f"]);
    expect(next(command)).toMatchObject({ status: 2, err: expect.stringContaining(cause) });
    expect(next("cat /dev/stdin")).toMatchObject({
      status: 0,
      out: expect.stringMatching(/ERROR a|1 error/),
      err: "",
    });
    expect(next("cat").out).not.toMatch(/ERROR a|1 error/);
  }
});

test("a command that stops reading a long output is a failure", () => {
  const { shell, exists } = scratch({ f: "ERROR a\n".repeat(500_000) });
  expect(shell("filter-logs --cursor c --pipe-to 'head -n 1' f")).toMatchObject({
    status: 2,
    out: "ERROR a\n",
  });
  expect(exists("c")).toBe(false);
  expect(shell("filter-logs --pipe-to 'wc -l' f")).toMatchObject({ status: 0, out: "500000\n" });
});

test("the command runs when there is nothing to print, but not after wrong usage", () => {
  const { shell } = scratch({ f: "INFO a\n" });
  expect(shell("filter-logs --pipe-to 'echo ran' f")).toMatchObject({ status: 1, out: "ran\n" });
  expect(shell("filter-logs -m 0 --pipe-to 'exit 1' f").status).toBe(2);
  expect(shell("filter-logs -e '(' --pipe-to 'echo ran' f")).toMatchObject({ status: 2, out: "" });
});

test("with -f, the cursor moves only when the command has ended well", async () => {
  const { start, run, exists } = scratch({ f: "ERROR a\n" });
  const filter = start("filter-logs", ["-f", "--cursor", "c", "--pipe-to", "cat", "f"]);
  await expect.poll(() => filter.out).toBe("ERROR a\n");
  expect(exists("c")).toBe(false);
  filter.child.kill("SIGTERM");
  await filter.ended;
  expect(run("filter-logs", ["--cursor", "c", "f"]).status).toBe(1);
  expect(run("filter-logs", ["-f", "--pipe-to", "head -n 1; exit 3", "f"]).status).toBe(2);
});

test("a second run on a cursor waits for the first", async () => {
  const log = "ERROR a\n".repeat(400_000);
  const { start, exists } = scratch({ f: log });
  const first = start("filter-logs", ["--cursor", "c", "f"], { readsOutput: false });
  await once(first.child.stdout, "readable");
  const others = [1, 2].map(() => start("filter-logs", ["--cursor", "c", "f"]));
  for (const other of others)
    await expect.poll(() => other.err).toContain("waiting for another run");
  expect(Buffer.concat(await first.child.stdout.toArray())).toHaveLength(log.length);
  for (const other of others) expect([await other.ended, other.out]).toEqual([1, ""]);
  expect(exists("c.lock")).toBe(false);
});

test("no error is lost, wherever the timer's pipeline is killed", async () => {
  const hook = await httpServer();
  const { start, append, shell } = scratch({ f: "" });
  const consumer = `send-alert --allow-spooled --retries 0 --webhook ${hook.url}`;
  const begin = () => {
    const args = ["--allow-empty", "--cursor", "c", "--pipe-to", consumer, "f"];
    return start("filter-logs", args, { detached: true });
  };
  const family = (pid) => [
    pid,
    ...(shell(`cat /proc/${pid}/task/*/children`).out.match(/\d+/g) ?? []).flatMap(family),
  ];
  const written = [];
  const log = () => {
    written.push(`failure-${written.length}-here`);
    append("f", lines(`ERROR ${written.at(-1)}`));
  };

  log();
  const startedAt = Date.now();
  await begin().ended;
  const runMs = Date.now() - startedAt;
  const kill = fc.record({
    percent: fc.noBias(fc.nat(100)),
    victim: fc.nat(),
    isAll: fc.boolean(),
    reply: fc.constantFrom(200, 503),
  });
  for (const { percent, victim, isAll, reply } of fc.sample(kill, 30)) {
    log();
    hook.replies = [reply];
    const running = begin();
    // The point of the kill is the test's input, and no result depends on what has happened by then.
    await setTimeout((runMs * percent) / 100);
    const pids = family(running.child.pid);
    if (running.child.exitCode === null)
      shell(`kill -KILL ${isAll ? `-${pids[0]}` : pids[victim % pids.length]}`);
    await running.ended;
  }
  hook.replies = [200];
  expect(await begin().ended).toBe(0);
  const told = hook
    .accepted()
    .map(({ text }) => text)
    .join("\n");
  expect(written.filter((error) => !told.includes(error))).toEqual([]);
});
