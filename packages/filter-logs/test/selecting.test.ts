import fc from "fast-check";
import { expect, test } from "vitest";
import { lines, scratch } from "../../../test/support/tools.ts";
import { SeenValues } from "../src/pipeline/seen-values.ts";

const LOG = [
  "banner",
  "2026-05-01T12:00:01Z INFO started id=1",
  "2026-05-01T12:00:02Z ERROR failed id=1\n  at Pool.acquire",
  '{"time":"2026-05-01T12:00:03Z","level":40,"msg":"slow (a.b)","id":2}',
  "time=2026-05-01T12:00:04Z level=debug id=2",
  "2026-05-01T12:00:05Z INFO no error here",
  "2026-05-01T12:00:06Z FATAL gave up id=3\n",
];
const records = (numbers) => lines(...[...numbers].map((number) => LOG[number]));

test.each([
  ["", "26"],
  ["-l warn", "236"],
  ["-l trace", "123456"],
  ["-l all", "0123456"],
  ["--only unknown,debug --only warn", "034"],
  ["-v", "01345"],
  ["-e acquire", "2"],
  ["-e ^\\s+at -e up", "26"],
  ["-ie pool|STARTED", "12"],
  ["-Fe (a.b)", "3"],
  ["-e id=[[:digit:]]$", "1246"],
  ["-ve acquire -l error", "013456"],
  ["-w id>1 -w level>debug", "36"],
  ["--since 2026-05-01T12:00:02Z --until 2026-05-01T12:00:04Z", "23"],
  ["-A 1", "236"],
  ["-B 1", "1256"],
  ["--only warn -C 9", "0123456"],
  ["--only warn -C 2 -A 0", "123"],
  ["-m 1", "2"],
  ["-m 1 -A 2", "234"],
  ["-n 1", "6"],
  ["-n 1 -B 2", "456"],
  ["-n 2 -l info", "56"],
  ["-l all --unique id", "01356"],
])("filter-logs %s", (args, expected) => {
  const { run } = scratch({ log: records("0123456") });
  const words = args.split(" ").filter(Boolean);
  expect(run("filter-logs", [...words, "log"])).toMatchObject({
    status: 0,
    out: records(expected),
    err: "",
  });
  if (!/-[ABC]/.test(args))
    expect(run("filter-logs", ["-c", ...words, "log"]).out).toBe(`${expected.length}\n`);
});

test("the exit status is grep's", () => {
  const { run } = scratch({ bad: "ERROR a\n", calm: "INFO a\n" });
  const filter = (...args) => run("filter-logs", args);
  expect(filter("-q", "bad")).toMatchObject({ status: 0, out: "" });
  expect(filter("calm")).toMatchObject({ status: 1, out: "", err: "" });
  expect(filter("-c", "calm")).toMatchObject({ status: 1, out: "0\n" });
  expect(filter("-m", "0", "bad")).toMatchObject({ status: 1, out: "" });
  expect(filter("--allow-empty", "calm").status).toBe(0);
  expect(filter("--allow-empty", "gone", "bad")).toMatchObject({
    status: 2,
    out: "ERROR a\n",
    err: expect.stringMatching(/gone: no such file/),
  });
});

test("an empty result says when no record had a level or a time", () => {
  const { run } = scratch();
  const complaint = (input, ...args) => run("filter-logs", args, { input }).err;
  expect(complaint("a\nb\n")).toMatch(/no record has a level.*--explain/);
  expect(complaint("INFO a\n", "--since", "1h")).toMatch(/no record has a time.*--explain/);
  expect(complaint("2001-01-01 00:00:00 INFO a\n", "--since", "1h", "-l", "error")).toBe("");
  expect(complaint("a\n", "-e", "b")).toBe("");
  expect(complaint("")).toBe("");
  expect(complaint('[\n  {\n    "level": "error"\n  }\n]\n')).toContain("jq -c");
});

test("no record runs on from one file into the next, and - is standard input", () => {
  const { run } = scratch({ a: "ERROR a", b: "  at b\n" });
  expect(run("filter-logs", ["a", "b", "-"], { input: "ERROR c\n" }).out).toBe(
    lines("ERROR a", "ERROR c"),
  );
  expect(run("filter-logs", ["-H", "-l", "all", "a", "b"]).out).toBe(
    lines("a:ERROR a", "b:  at b"),
  );
});

test("its own output is refused as input", () => {
  const { shell, read } = scratch({ a: "ERROR a\n" });
  expect(shell("filter-logs a >>a")).toMatchObject({
    status: 2,
    err: expect.stringContaining("also the output"),
  });
  expect(read("a")).toBe("ERROR a\n");
});

test("interleaved containers keep the input's order, whatever selects them", () => {
  const log = [
    "a-1 | ERROR a",
    "b-1 | ERROR b",
    "c-1 | INFO c",
    "b-1 |   at x",
    "c-1 |   at y",
    "a-1 |   at x",
  ];
  const { run } = scratch({ log: lines(...log) });
  for (const args of [[], ["-e", "at x"], ["-e", "^ERROR"], ["-m", "2"], ["-n", "2"]]) {
    expect(run("filter-logs", [...args, "log"]).out).toBe(lines(log[0], log[1], log[3], log[5]));
  }
});

test("a merge is by time, and a record with none stays behind the one above it", () => {
  const at = (second, text) => `{"time":${1777636800 + second},"level":"${text}"}`;
  const a = [at(1, "error"), at(4, "info"), "panic: a\n  at b", at(6, "error")];
  const b = [at(1, "fatal"), at(3, "error"), at(5, "error")];
  const { run } = scratch({ a: lines(...a), b: lines(...b) });
  expect(run("filter-logs", ["--merge", "a", "b"]).out).toBe(
    lines(a[0], b[0], b[1], a[2], b[2], a[3]),
  );
  expect(run("filter-logs", ["--merge", "-m", "3", "a", "b"]).out).toBe(lines(a[0], b[0], b[1]));
});

test("a merge of large files is in order, and whole", () => {
  const entry = (index) => `${new Date(1e12 + index).toISOString()} ERROR ${index}\n  at a\n`;
  const all = Array.from({ length: 90_000 }, (_, index) => entry(index));
  const part = (share) => all.filter((_, index) => (index % 7) % 3 === share).join("");
  const { out } = scratch({ a: part(0), b: part(1), c: part(2) }).run("filter-logs", [
    "--merge",
    "a",
    "b",
    "c",
  ]);
  expect(out === all.join("")).toBe(true);
});

test("a record larger than all that may be held comes out whole", () => {
  const log = `ERROR needle\n${"  at some.very.long.Frame\n".repeat(400_000)}`;
  const { run } = scratch({ log: `${log}INFO b\n` });
  expect(run("filter-logs", ["-e", "needle", "log"]).out === log).toBe(true);
  expect(run("filter-logs", ["-n", "1", "log"]).out === log).toBe(true);
});

test("a regex that would backtrack for ever still ends", () => {
  expect(
    scratch().run("filter-logs", ["-e", "(a+)+$"], { input: `${"a".repeat(80)}!\n` }).status,
  ).toBe(1);
});

test("the values of --unique are told apart as a Set does", () => {
  fc.assert(
    fc.property(
      fc.array(fc.string({ maxLength: 3 }), { maxLength: 300, size: "max" }),
      (values) => {
        const seen = new SeenValues();
        expect(values.filter((value) => seen.add(value))).toEqual([...new Set(values)]);
      },
    ),
  );
});

test.each([
  [["-i", "-e", "^(?!DEBUG)(\\w+ ?)+$"]],
  [["-w", "message~'^(?!DEBUG)(\\w+ ?){1,99}$'"]],
  [["--pattern", "^(?!DEBUG)(?<message>(\\w+ ?)+)$"]],
])("a regex that runs away is given up: %j", (args) => {
  const input = `${"several plain words ".repeat(4)}!\n`;
  const { status, err } = scratch().run("filter-logs", args, { input });
  expect([status, err]).toEqual([2, expect.stringContaining("gave up on the regex")]);
});

test("the banners of tail end a record, and only raw output has them", () => {
  const { shell } = scratch({ a: "ERROR a\n", b: "  the end of an older record\nINFO b\n" });
  const out = (command) => shell(`tail a b | ${command}`).out;
  expect(out("filter-logs")).toBe("ERROR a\n\n");
  for (const args of ["-l all", "-l all -m 3", "-e ."])
    expect(out(`filter-logs ${args}`)).toBe(out("cat"));
  expect(out("filter-logs -e '==> b'")).toBe("==> b <==\n");
  for (const command of [
    "filter-logs -l all -c",
    "filter-logs -e . -c",
    "filter-logs -l all -o json | wc -l",
  ])
    expect(out(command)).toBe("3\n");
  for (const args of ["", "-e ."])
    expect(JSON.parse(out(`log-stats -o json ${args}`)).records).toBe(3);
});
