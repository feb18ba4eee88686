import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { lines, scratch } from "../../../test/support/tools.ts";

function setUp(files) {
  const box = scratch();
  box.shell("mkdir -p logs/deep/er");
  for (const [name, content] of Object.entries(files)) box.write(`logs/${name}`, content);
  return box;
}

test("a folder stands for its logs, each after its rotations", () => {
  const { shell } = setUp({
    "app.log.2.gz": gzipSync("ERROR a\n"),
    "app.log.1": "ERROR b\n",
    "app.log": "ERROR c\n",
    syslog: "ERROR d\n",
    "app.pid": "ERROR x\n",
    ".hidden": "ERROR x\n",
    core: `${"\x01\x02\x03".repeat(99)}\nERROR x\n`,
    "deep/x.log": "ERROR x\n",
  });
  expect(shell("mkfifo logs/pipe; filter-logs logs/ >logs/z.log; cat logs/z.log")).toMatchObject({
    out: lines("ERROR a", "ERROR b", "ERROR c", "ERROR d"),
    err: "",
  });
  expect(shell("filter-logs logs/deep/er")).toMatchObject({
    status: 2,
    err: expect.stringContaining("no log in this folder"),
  });
});

test.each([
  ["logs/*.log", "a"],
  ["logs/**/*.log", "abc"],
  ["l*/*/?.log", "b"],
  ["logs/{a.log,d.txt}", "ad"],
  ["logs/{a.log,deep/{b.log,er/*.log}}", "abc"],
  ["logs/deep/**", "bc"],
  ["logs/[e].txt", "e"],
])("%s is read as %s", (glob, expected) => {
  const { run } = setUp({
    "a.log": "a\n",
    "deep/b.log": "b\n",
    "deep/er/c.log": "c\n",
    "d.txt": "d\n",
    "[e].txt": "e\n",
    "e.txt": "x\n",
    ".f.log": "x\n",
  });
  expect(run("filter-logs", ["-l", "all", glob])).toMatchObject({
    out: lines(...expected),
    err: "",
  });
});

test("a glob that matches nothing is an error, unless files may yet come", () => {
  const { shell } = setUp({});
  expect(shell("filter-logs 'logs/*.log'")).toMatchObject({
    status: 2,
    err: "filter-logs: logs/*.log: no file matches\n",
  });
  expect(shell("filter-logs --cursor c 'logs/*.log'")).toMatchObject({
    status: 1,
    err: expect.stringContaining("matches yet"),
  });
  expect(shell("filter-logs -f 'lgos/*.log'")).toMatchObject({
    status: 2,
    err: expect.stringContaining("no such file"),
  });
});

test("a cursor takes up new daily files, and forgets the old ones", () => {
  const { shell, read } = setUp({ "day-1.log": "ERROR a\n" });
  const after = (script) => shell(`${script}; filter-logs --cursor logs/place logs`);
  expect(after(":").out).toBe("ERROR a\n");
  expect(
    after("echo ERROR b >>logs/day-1.log; gzip logs/day-1.log; echo ERROR c >logs/day-2.log"),
  ).toMatchObject({ out: lines("ERROR b", "ERROR c"), err: "" });
  expect(after(":")).toMatchObject({ status: 1, out: "", err: "" });
  expect(after("rm logs/day-1.log.gz logs/day-2.log; echo ERROR d >logs/day-3.log")).toMatchObject({
    status: 0,
    out: "ERROR d\n",
    err: "",
  });
  expect(Object.keys(JSON.parse(read("logs/place")).logs)).toEqual([
    expect.stringContaining("day-3"),
  ]);
});

test("-f takes up files and folders that come later, and a restart repeats nothing", async () => {
  const { start, shell } = setUp({});
  const filter = start("filter-logs", ["-f", "-H", "--merge", "--cursor", "c", "logs/*/app*"]);
  await expect.poll(() => filter.err).toContain("no file matches yet");
  let expected = "";
  for (const [script, line] of [
    ["echo ERROR a >logs/deep/app.log", "logs/deep/app.log:ERROR a"],
    [
      "mkdir logs/new; echo ERROR x >logs/new/notes; echo ERROR b >logs/new/app.log",
      "logs/new/app.log:ERROR b",
    ],
    [
      "cd logs/deep; mv app.log app.log.1; gzip app.log.1; echo ERROR c >app.log",
      "logs/deep/app.log:ERROR c",
    ],
    ["echo ERROR d >logs/new/app2.log", "logs/new/app2.log:ERROR d"],
  ]) {
    shell(script);
    expected += `${line}\n`;
    await expect.poll(() => filter.out).toBe(expected);
  }
  filter.child.kill("SIGTERM");
  await filter.ended;
  expect(shell("filter-logs --cursor c 'logs/*/app*'")).toMatchObject({
    status: 1,
    out: "",
    err: "",
  });
});
