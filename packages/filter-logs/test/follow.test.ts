import { expect, test } from "vitest";
import { lines, scratch } from "../../../test/support/tools.ts";

function follow(files, ...args) {
  const folder = scratch(files);
  const filter = folder.start("filter-logs", ["-f", ...args]);
  let expected = "";
  const gets = (...texts) => {
    expected += lines(...texts);
    return expect.poll(() => filter.out).toBe(expected);
  };
  // While it is stopped, everything happens between two of its looks at the file.
  const unseen = (script) =>
    folder.shell(`kill -STOP ${filter.child.pid}; ${script}; kill -CONT ${filter.child.pid}`);
  return { ...folder, filter, gets, unseen };
}

test("whole lines come as they are written", async () => {
  const { append, gets } = follow({ f: "ERROR a\nERROR ha" }, "f");
  await gets("ERROR a");
  append("f", "lf\n  at b\n");
  await gets("ERROR half", "  at b");
});

test("after a rename, the old file is finished first, and still watched", async () => {
  const { unseen, append, gets, filter } = follow({ f: "ERROR a\n" }, "f");
  await gets("ERROR a");
  unseen("echo ERROR b >>f; mv f f.1; echo ERROR c >f");
  await gets("ERROR b", "ERROR c");
  append("f.1", "ERROR late");
  await gets("ERROR late");
  expect(filter.err).toBe("");
});

test.each([
  ["copytruncate", "cp f f.1; echo ERROR c and longer than before >f"],
  ["copytruncate and gzip", "gzip <f >f.1.gz; echo ERROR c and longer than before >f"],
  ["rename and gzip", "mv f f.1; gzip f.1; echo ERROR c and longer than before >f"],
  ["removal", "rm f; echo ERROR c and longer than before >f"],
  ["two rotations", "mv f f.2; echo ERROR c and longer than before >f.1; : >f"],
])("%s loses and repeats nothing", async (_, rotation) => {
  const { unseen, append, gets } = follow({ f: "ERROR a\n" }, "f");
  await gets("ERROR a");
  unseen(`echo ERROR b >>f; ${rotation}`);
  await gets("ERROR b", "ERROR c and longer than before");
  append("f", "ERROR d\n");
  await gets("ERROR d");
});

test("an empty file that is written, copied and truncated unseen loses nothing", async () => {
  const { unseen, gets } = follow({ f: "", g: "ERROR g\n" }, "f", "g");
  await gets("ERROR g");
  unseen("printf 'ERROR a\\n' >f; cp f f.1; echo ERROR b >f");
  await gets("ERROR a", "ERROR b");
});

test("old files among the operands are read once, however they are rotated on", async () => {
  const { unseen, gets } = follow({ f: "ERROR b\n", "f.1": "ERROR a\n" }, "f", "f.1");
  await gets("ERROR b", "ERROR a");
  unseen("mv f.1 f.2; gzip f.2; echo ERROR c >>f; cp f f.1; echo ERROR d >f");
  await gets("ERROR c", "ERROR d");
});

test("-n gives the last matches of all files, and then every new one", async () => {
  const files = { a: lines("ERROR 1", "ERROR 2", "INFO 3"), b: lines("ERROR 4") };
  const { append, gets } = follow(files, "-n", "2", "a", "b");
  await gets("ERROR 2", "ERROR 4");
  append("a", lines("ERROR 5", "ERROR 6", "ERROR 7"));
  await gets("ERROR 5", "ERROR 6", "ERROR 7");
});

test("UTF-16 is followed too", async () => {
  const utf16 = (text) => Buffer.from(text, "utf16le");
  const { append, gets } = follow({ f: utf16("\ufeffERROR é\nERROR \u0a05") }, "f");
  await gets("ERROR é");
  append("f", utf16("\n"));
  await gets("ERROR \u0a05");
});

test("with a cursor, a restart goes on where it stopped, even after a kill", async () => {
  const { filter, gets, read, append, run } = follow({ f: "ERROR a\n" }, "--cursor", "c", "f");
  await gets("ERROR a");
  await expect.poll(() => read("c")).toContain('"offset":8');
  filter.child.kill("SIGKILL");
  await filter.ended;
  append("f", "ERROR b\n");
  expect(run("filter-logs", ["-f", "-m", "1", "--cursor", "c", "f"]).out).toBe("ERROR b\n");
  expect(run("filter-logs", ["--cursor", "c", "f"]).status).toBe(1);
});

test("a file that is not there is an error, not a wait", () => {
  expect(scratch().run("filter-logs", ["-f", "gone"])).toMatchObject({
    status: 2,
    err: expect.stringContaining("gone"),
  });
});

test.each(["filter-logs -f f | head -n 1", "log-stats -f f | echo ERROR a"])(
  "%s ends, though it is idle",
  async (script) => {
    const running = scratch({ f: "ERROR a\n" }).start("bash", ["-o", "pipefail", "-c", script]);
    expect([await running.ended, running.out, running.err]).toEqual([0, "ERROR a\n", ""]);
  },
);

test("it also ends when a reader on a socket has gone", async () => {
  const { filter, gets } = follow({ f: "ERROR a\n" }, "f");
  await gets("ERROR a");
  filter.child.stdout.destroy();
  expect(await filter.ended).toBe(0);
});

test("a link to a file in another folder is followed among many files", async () => {
  const names = Array.from({ length: 300 }, (_, index) => `f${index}`);
  const { shell, start } = scratch(Object.fromEntries(names.map((name) => [name, "INFO a\n"])));
  shell("mkdir far; echo ERROR a >far/x; ln -s far/x link");
  const filter = start("filter-logs", ["-f", ...names, "link"]);
  await expect.poll(() => filter.out).toBe("ERROR a\n");
  shell("echo ERROR b >>far/x; echo ERROR b >>f299");
  await expect.poll(() => filter.out).toBe(lines("ERROR a", "ERROR b", "ERROR b"));
});
