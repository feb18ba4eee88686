// Streams, signals and terminals, seen through filter-logs.

import { once } from "node:events";
import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { lacks, scratch } from "../../../test/support/tools.ts";

const MANY = Array.from({ length: 400_000 }, (_, line) => `ERROR ${line}\n`).join("");

test("a closed pipe ends it quietly, with 0", () => {
  const { out, err } = scratch().shell("yes ERROR a | { filter-logs; echo $? >&2; } | head -n 1");
  expect({ out, err }).toEqual({ out: "ERROR a\n", err: "0\n" });
});

test.skipIf(!existsSync("/dev/full"))("a full disk is status 2", () => {
  expect(scratch().shell("echo ERROR a | filter-logs >/dev/full")).toMatchObject({
    status: 2,
    err: "filter-logs: cannot write the output: no space left on device\n",
  });
});

test("a reader that stalls holds up the input, and then gets everything", async () => {
  const { child, ended } = scratch().start("filter-logs", [], { readsOutput: false });
  child.stdin.end(MANY);
  await once(child.stdout, "readable");
  expect(child.stdin.writableLength).toBeGreaterThan(0);
  expect(Buffer.concat(await child.stdout.toArray()).toString() === MANY).toBe(true);
  expect(await ended).toBe(0);
});

test("pipes that were left non-blocking lose nothing", () => {
  // Node makes its pipes non-blocking, and leaves them so when it is killed.
  const spoil = `node -e 'process.stdout; process.stdin; process.kill(process.pid, "SIGKILL")' 2>/dev/null`;
  const { out } = scratch({ log: MANY }).shell(`cat log | { ${spoil}; filter-logs; } | cat`);
  expect(out === MANY).toBe(true);
});

test.each(["SIGINT", "SIGTERM"])("%s flushes what is held, and then ends it", async (signal) => {
  const filter = scratch().start("filter-logs", []);
  filter.child.stdin.write("ERROR a\nERROR unfinished");
  await expect.poll(() => filter.out).toBe("ERROR a\n");
  filter.child.kill(signal);
  expect(await filter.ended).toBe(signal);
  expect(filter).toMatchObject({ out: "ERROR a\nERROR unfinished\n", err: "" });
});

test("SIGUSR1 opens no debugger, and ends nothing", async () => {
  const filter = scratch().start("filter-logs", []);
  filter.child.stdin.write("ERROR a\n");
  await expect.poll(() => filter.out).toBe("ERROR a\n");
  filter.child.kill("SIGUSR1");
  filter.child.stdin.write("ERROR b\n");
  await expect.poll(() => filter.out).toBe("ERROR a\nERROR b\n");
  filter.child.stdin.end();
  expect([await filter.ended, filter.err]).toEqual([0, ""]);
});

test("a stuck reader delays a stop only for the grace period", async () => {
  const filter = scratch({ log: MANY }).start("filter-logs", ["--grace", "50ms", "log"], {
    readsOutput: false,
  });
  await once(filter.child.stdout, "readable");
  filter.child.kill("SIGTERM");
  expect(await filter.ended).toBe("SIGTERM");
  await expect.poll(() => filter.err).toContain("--grace");
});

test("a second signal ends it at once", async () => {
  const filter = scratch({ log: MANY }).start("filter-logs", ["--grace", "1h", "log"], {
    readsOutput: false,
  });
  await once(filter.child.stdout, "readable");
  const repeating = setInterval(() => filter.child.kill("SIGINT"), 20);
  expect(await filter.ended.finally(() => clearInterval(repeating))).toBe("SIGINT");
});

test.skipIf(lacks("script") || process.platform !== "linux")(
  "colour is for terminals, which it also says it waits on",
  async () => {
    const { run, start } = scratch({ log: "ERROR a\n" });
    const onTerminal = (command, env) => run("script", ["-qec", command, "/dev/null"], { env }).out;
    expect(onTerminal("filter-logs -o pretty log")).toContain("\x1b[31mERROR");
    expect(onTerminal("filter-logs -o pretty log", { NO_COLOR: "1" })).not.toContain("\x1b");
    expect(onTerminal("filter-logs -o pretty --no-color log")).not.toContain("\x1b");
    expect(run("filter-logs", ["-o", "pretty", "log"]).out).not.toContain("\x1b");
    expect(run("filter-logs", ["-o", "pretty", "--color", "always", "log"]).out).toContain(
      "\x1b[31m",
    );

    const typing = start("script", ["-qec", "filter-logs -o logfmt", "/dev/null"]);
    await expect.poll(() => typing.out).toContain("reading from the terminal");
    typing.child.stdin.write("ERROR typed\n\x04");
    expect(await typing.ended).toBe(0);
    expect(typing.out).toContain("level=error message=typed");
  },
);
