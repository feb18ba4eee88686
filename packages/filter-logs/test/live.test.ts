import { expect, test } from "vitest";
import { jsonLines, lines, scratch } from "../../../test/support/tools.ts";

function live(...args) {
  const filter = scratch().start("filter-logs", args);
  return Object.assign(filter, {
    send: (...texts) => filter.child.stdin.write(lines(...texts)),
    shows: (text) => expect.poll(() => filter.out).toContain(text),
    async finish() {
      filter.child.stdin.end();
      await filter.ended;
      return filter.out;
    },
  });
}

test.each([[[]], [["-e", "ERROR"]], [["-H"]]])(
  "late lines follow their record's verdict, with %j",
  async (args) => {
    const filter = live(...args);
    filter.send("b-1 | INFO b", "a-1 | ERROR a");
    await filter.shows("ERROR a");
    filter.send("b-1 |   at dropped", "a-1 |   at kept");
    await filter.shows("at kept");
    expect(await filter.finish()).not.toContain("dropped");
  },
);

test("a record comes out while its writer is silent, and its late lines as a continuation", async () => {
  const filter = live("-o", "json");
  filter.send("ERROR a", "  at b");
  await filter.shows("at b");
  filter.send("  at c", "  at d");
  expect(jsonLines(await filter.finish())).toEqual([
    { time: null, level: "error", message: "a", stack: "  at b" },
    { time: null, level: "error", message: "a", continued: true, stack: "  at c\n  at d" },
  ]);
});

test.each([
  [[], ["b-1 | INFO needle", "a-1 | INFO a", "a-1 |   at needle"]],
  [
    ["-A", "1"],
    ["b-1 | INFO needle", "a-1 | INFO a", "a-1 |   at needle"],
  ],
  [
    ["-B", "1"],
    ["a-1 | INFO a", "b-1 | INFO needle", "a-1 |   at needle"],
  ],
])("a pause does not hide a record whose match comes late, with %j", async (args, expected) => {
  const filter = live("-e", "needle", ...args);
  // The second record can come out only once the first has been judged.
  filter.send("a-1 | INFO a", "b-1 | INFO needle");
  await filter.shows("INFO needle");
  filter.send("a-1 |   at needle");
  expect(await filter.finish()).toBe(lines(...expected));
});

test("a silent container does not hold back a busy one", async () => {
  const filter = live("-o", "logfmt");
  filter.send("a-1 | ERROR a");
  const chatter = setInterval(() => filter.send("b-1 | ERROR b"), 5);
  await filter.shows("message=b").finally(() => clearInterval(chatter));
});

test("a partial line that gets no end still comes out", async () => {
  const filter = live();
  filter.send("2026-05-01T12:00:00Z stdout P ERROR a");
  await filter.shows("ERROR a");
});

test.each([
  [["-m", "1"], lines("ERROR a", "  at b")],
  [["-q"], ""],
])("%j ends it while the input is still open", async (args, expected) => {
  const filter = live(...args);
  filter.send("ERROR a", "  at b");
  expect(await filter.ended).toBe(0);
  expect(filter.out).toBe(expected);
});

test("a pipe is waited on, as standard input or by name", async () => {
  const { start, shell } = scratch();
  shell("mkfifo pipe");
  const named = start("filter-logs", ["pipe"]);
  shell("echo ERROR a >pipe");
  expect([await named.ended, named.out]).toEqual([0, "ERROR a\n"]);

  const piped = start("sh", ["-c", "cat | filter-logs"]);
  for (const text of ["ERROR b\n", "ERROR c\n"]) {
    piped.child.stdin.write(text);
    await expect.poll(() => piped.out).toContain(text);
  }
  piped.child.stdin.end();
  expect(await piped.ended).toBe(0);
});
