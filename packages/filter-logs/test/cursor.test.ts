import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { lines, scratch } from "../../../test/support/tools.ts";

function setUp(content = "ERROR a\n") {
  const folder = scratch({ f: content });
  const next = (args = "f") => folder.shell(`filter-logs --cursor c ${args}`);
  return { ...folder, next };
}

test("only whole new lines are read", () => {
  const { next, append } = setUp("ERROR a\nERROR ha");
  expect(next().out).toBe("ERROR a\n");
  expect(next()).toMatchObject({ status: 1, out: "", err: "" });
  append("f", "lf\n");
  expect(next().out).toBe("ERROR half\n");
});

test("a stack trace that spans two runs follows its record", () => {
  const { next, append } = setUp("a-1 | ERROR a\nb-1 | INFO b\n");
  next();
  append("f", "b-1 |   at dropped\na-1 |   at kept\n");
  expect(next()).toMatchObject({ out: "a-1 |   at kept\n", err: "" });
});

test.each([
  ["a rename", "mv f f.1"],
  ["a rename to any name", "mv f old"],
  ["a rename and gzip", "mv f f-20260501; gzip f-20260501"],
  ["copytruncate", "cp f f.1"],
  ["copytruncate and gzip", "gzip <f >f.1.gz"],
])("after %s the old file is finished first", (_, rotation) => {
  const { next, shell } = setUp();
  next();
  shell(`printf 'ERROR b' >>f; ${rotation}; echo ERROR c and longer than before >f`);
  expect(next()).toMatchObject({
    out: lines("ERROR b", "ERROR c and longer than before"),
    err: "",
  });
  expect(next()).toMatchObject({ out: "", err: "" });
});

test.each([
  ["gzip is at work", "cp f f.1; gzip <f.1 | head -c 20 >f.1.gz; :>f", "b"],
  ["another log has a like name", "echo ERROR x >f2; mv f f.1", "b"],
  ["the files are numbered in their own way", "mv f f2; echo ERROR c >f1", "bc"],
  [
    "a later file starts with the same lines",
    "mv f f.2; { cat f.2; echo ERROR c; } | gzip >f.1.gz",
    "babc",
  ],
])("each line comes once when %s", (_, rotation, expected) => {
  const { next, shell } = setUp();
  next();
  shell(`echo ERROR b >>f; ${rotation}; echo ERROR z >f`);
  const wanted = lines(...[...`${expected}z`].map((letter) => `ERROR ${letter}`));
  expect(next()).toMatchObject({ out: wanted, err: "" });
});

test("a link that moves from one dated file to the next skips none", () => {
  const { next, shell } = setUp();
  shell("mv f x-20260501; ln -s x-20260501 f");
  next();
  shell(
    "echo ERROR b >>f; echo ERROR c >x-20260502; echo ERROR d >x-20260503; ln -sf x-20260503 f",
  );
  expect(next().out).toBe(lines("ERROR b", "ERROR c", "ERROR d"));
});

test("a partial line waits for the run that has its last piece", () => {
  const [first, last] = ['P {"msg":"a', 'F b","level":"error"}'].map(
    (piece) => `2026-05-01T12:00:00Z stdout ${piece}\n`,
  );
  const { next, append, shell } = setUp(`ERROR a\n${first}`);
  shell("touch -t 209901010000 f");
  expect(next().out).toBe("ERROR a\n");
  append("f", last);
  expect(next().out).toBe(first + last);
});

test("a new file with the same content is still new", () => {
  const { next, shell } = setUp();
  next();
  shell("mv f f.1; echo ERROR a >f");
  expect(next().out).toBe("ERROR a\n");
});

test("a file that is gone for good is said to be", () => {
  const { next, write } = setUp();
  next();
  write("f", "ERROR b\n");
  expect(next()).toMatchObject({
    status: 2,
    out: "ERROR b\n",
    err: expect.stringContaining("gone or truncated"),
  });
  expect(next()).toMatchObject({ status: 1, err: "" });
});

const ROTATE =
  "for n in 8 7 6 5 4 3 2 1; do for z in '' .gz; do [ ! -e f.$n$z ] || mv f.$n$z f.$((n + 1))$z; done; done";
const ACTIONS = {
  rename: `${ROTATE}; [ ! -e f.2 ] || gzip f.2; mv f f.1; : >f`,
  copy: `${ROTATE}; [ ! -e f.2 ] || gzip f.2; cp f f.1; : >f`,
  none: ":",
};

test.each(["f", "f*"])("through any run of rotations, %s gives each line once", (operands) => {
  const step = fc.tuple(
    fc.constantFrom(...Object.keys(ACTIONS)),
    fc.constantFrom("", "", "-m 1", undefined, undefined),
  );
  fc.assert(
    fc.property(fc.array(step, { minLength: 3, maxLength: 7 }), (steps) => {
      const { next, shell } = setUp("ERROR first\n");
      const written = ["ERROR first"];
      let seen = next(operands).out;
      for (const [index, [action, args]] of steps.entries()) {
        written.push(`ERROR ${index} a`, `ERROR ${index} b`);
        shell(`printf '${lines(...written.slice(-2))}' >>f; ${ACTIONS[action]}`);
        if (args !== undefined) seen += next(`${args} ${operands}`).out;
      }
      const all = (seen + next(operands).out).trim().split("\n");
      expect(operands === "f" ? all : all.sort()).toEqual(
        operands === "f" ? written : written.sort(),
      );
    }),
    { numRuns: Number(process.env.RUNS ?? 8) },
  );
});

test("-m leaves the rest for the next run, and -q does not", () => {
  const { next } = setUp(lines("ERROR a", "  at b", "ERROR c", "ERROR d", "ERROR e"));
  expect(next("-m 1 f").out).toBe(lines("ERROR a", "  at b"));
  expect(next("-m 1 -o logfmt f").out).toBe("level=error message=c\n");
  expect([next("-q f").status, next("-q f").status]).toEqual([0, 1]);
});

test("lines in another encoding come once each", () => {
  const { next, append } = setUp();
  const wide = (text) => Buffer.from(text, "utf16le");
  append("f", wide("ERROR 上\r\nERROR c\r\n"));
  expect(next("-m 2 f").out).toBe("ERROR a\nERROR 上\r\n");
  expect(next().out).toBe("ERROR c\r\n");
  append("f", Buffer.concat([wide("ERROR é\r\n"), Buffer.from("ERROR e\n")]));
  expect(next().out).toBe("ERROR é\r\nERROR e\n");
});

test("it does not move when the output is not written", async () => {
  const { next, start, path } = setUp("ERROR a\n".repeat(400_000));
  if (existsSync("/dev/full")) expect(next("f >/dev/full").status).toBe(2);
  expect(next("f | head -n 1").out).toBe("ERROR a\n");
  const stuck = start("filter-logs", ["--cursor", "c", "f"], { readsOutput: false });
  await once(stuck.child.stdout, "readable");
  stuck.child.kill("SIGKILL");
  await stuck.ended;
  expect(existsSync(path("c"))).toBe(false);
});

test("a stop moves it exactly as far as the output got", async () => {
  const log = Array.from({ length: 400_000 }, (_, line) => `ERROR ${line}\n`).join("");
  const { next, start } = setUp(log);
  const { child, ended } = start("filter-logs", ["--cursor", "c", "f"], { readsOutput: false });
  await once(child.stdout, "readable");
  child.kill("SIGTERM");
  const first = Buffer.concat(await child.stdout.toArray()).toString();
  expect(await ended).toBe("SIGTERM");
  expect(first + next().out === log).toBe(true);
});

test("an empty log is not taken for a new cursor", () => {
  const { shell, read } = scratch({ "app.log": "" });
  expect(shell("filter-logs --cursor app.log ./app.log").status).toBe(2);
  expect(read("app.log")).toBe("");
});

test("a cursor of format 1 opens, also on a copy of its log", () => {
  const { next, write, path } = setUp(lines("ERROR a", "ERROR b"));
  const fixture = readFileSync(new URL("fixtures/cursor-1.json", import.meta.url), "utf8");
  write("c", fixture.replaceAll("/var/log/app.log", path("f")));
  expect(next()).toMatchObject({ out: "ERROR b\n", err: "" });
});

test.each([
  ["ERROR this is a log\n", "is not a cursor"],
  ['{"version":1,"logs":{"/a":{"marks":[{}]}}}', "is not a cursor"],
  ['{"version":3,"logs":{}}', "newer pipewright"],
])("the cursor %j is refused and left alone", (content, problem) => {
  const { next, write, read } = setUp();
  write("c", content);
  expect(next()).toMatchObject({ status: 2, out: "", err: expect.stringContaining(problem) });
  expect(read("c")).toBe(content);
});

test("a cursor that could not work is refused before any output", () => {
  const { shell, next } = setUp();
  expect(shell("filter-logs --cursor gone/c f")).toMatchObject({ status: 2, out: "" });
  expect(next("<f")).toMatchObject({
    status: 2,
    out: "",
    err: expect.stringContaining("standard input"),
  });
});
