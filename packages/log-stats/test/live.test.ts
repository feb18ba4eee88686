import { expect, test } from "vitest";
import { jsonLines, lacks, scratch } from "../../../test/support/tools.ts";
import { APP_LOG } from "./support.ts";

test.each(["SIGINT", "SIGTERM"])(
  "--every gives running totals, and %s one last report",
  async (signal) => {
    const running = scratch().start("log-stats", ["--every", "50ms", "-o", "json"]);
    running.child.stdin.write(APP_LOG);
    await expect.poll(() => running.out).toContain('"records":6');
    running.child.stdin.write("ERROR seen\nERROR unfinished");
    await expect.poll(() => running.out).toContain('"records":7');
    running.child.kill(signal);
    expect(await running.ended).toBe(signal);
    expect(jsonLines(running.out).at(-1).records).toBe(8);
  },
);

test("--listen serves the totals of a followed file, and refuses a port in use", async () => {
  const { start, append, run } = scratch({ log: APP_LOG });
  const running = start("log-stats", ["-f", "--listen", "0", "log"]);
  await expect.poll(() => running.err).toMatch(/http:\/\/127.0.0.1:\d+\n/);
  const url = /http\S+/.exec(running.err)[0];
  append("log", "ERROR more\n");
  await expect
    .poll(async () => (await fetch(`${url}/metrics`)).text())
    .toContain('records_total{level="error"} 3');
  expect(await (await fetch(`${url}/health`)).json()).toMatchObject({
    status: "ok",
    version: expect.any(String),
  });
  expect((await fetch(`${url}/other`)).status).toBe(404);
  expect(run("log-stats", ["--listen", new URL(url).port])).toMatchObject({
    status: 2,
    err: expect.stringContaining("already in use"),
  });
  running.child.kill();
  await running.ended;
  expect(running.out).toContain("3 errors in 7 records");
});

test("the health is degraded once some input could not be read", async () => {
  const running = scratch().start("log-stats", ["--listen", "0", "missing", "-"]);
  await expect.poll(() => running.err).toContain("no such file");
  expect((await fetch(`${/http\S+/.exec(running.err)[0]}/health`)).status).toBe(503);
});

test.skipIf(lacks("script"))("on a terminal each report takes the place of the last", async () => {
  const running = scratch({ log: "ERROR a\n" }).start(
    "script",
    ["-qec", "exec log-stats -f --every 50ms log", "/dev/null"],
    { env: { TERM: "xterm" } },
  );
  await expect.poll(() => running.out).toContain("\r\x1b[7A");
  running.child.stdin.write("\x03");
  expect(await running.ended).toBe(130);
});

test("a cursor moves only when the report is out", () => {
  const { shell, append } = scratch({ log: APP_LOG });
  const command = "log-stats --cursor c -o json log";
  expect(shell(`${command} >/dev/full`).status).toBe(2);
  expect(JSON.parse(shell(command).out).records).toBe(6);
  append("log", "\tat more.of.the.last\nINFO new\n");
  expect(JSON.parse(shell(command).out).records).toBe(1);
});
