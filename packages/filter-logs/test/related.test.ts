import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { jsonLines, lines, scratch } from "../../../test/support/tools.ts";

const LOG = lines(
  "INFO begun req=a",
  "INFO begun req=b",
  "ERROR alone",
  "ERROR failed req=a",
  "  at pay",
  "INFO begun req=c",
  "ERROR failed req=b",
  "INFO done req=c",
  "INFO undone req=a",
);
const only = (pattern) => lines(...LOG.split("\n").filter((line) => pattern.test(line)));
const WAYS = {
  "a file": "filter-logs $ARGS a.log",
  "standard input": "filter-logs $ARGS <a.log",
  "a pipe": "cat a.log | filter-logs $ARGS",
};

test.each(Object.keys(WAYS))("from %s, it prints what has a selected id, in order", (way) => {
  const id = fc.constantFrom(
    "a",
    "b",
    "é",
    "12345678901234567890",
    "12345678901234567891",
    null,
    undefined,
  );
  const record = fc.record({ id, isError: fc.nat(9).map((n) => n === 0), form: fc.nat(3) });
  const spell = ({ id, isError, form }, n) => {
    const level = isError ? "error" : "info";
    const json = /^\d/.test(id) ? id : JSON.stringify(id)?.replace("é", "\\u00e9");
    if (form === 0)
      return `{"level":"${level}","msg":"${n}"${json ? `,"trace":{"id":${json}}` : ""}}\n`;
    const pair = id === undefined ? "" : ` trace_id=${id}`;
    return form === 1
      ? `level=${level} msg=${n}${pair}\n`
      : `${level.toUpperCase()} step ${n}${pair}\n${form === 3 ? "  at pay\n" : ""}`;
  };
  const box = scratch();
  fc.assert(
    fc.property(fc.array(record, { minLength: 5, maxLength: 25 }), (records) => {
      box.write("a.log", records.map(spell).join(""));
      const ids = records.flatMap(({ id, isError }) => (isError && id) || []);
      const wanted = records.map((own, n) =>
        own.isError || ids.includes(own.id) ? spell(own, n) : "",
      );
      const ARGS =
        way === "a pipe" ? "--related trace.id,trace_id" : "--related trace.id --related trace_id";
      const { out } = box.shell(WAYS[way], { env: { ARGS } });
      expect(out).toBe(wanted.join(""));
    }),
    { numRuns: 25 },
  );
});

test.each([
  ["-m 2", only(/req=a|alone|pay/), Object.keys(WAYS)],
  ["--unique level -e failed", only(/req=a|pay/), Object.keys(WAYS)],
  ["-e pay", only(/req=a|pay/), Object.keys(WAYS)],
  ["-c", "6\n", Object.keys(WAYS)],
  ["-n 1", only(/req=b/), ["a file", "standard input"]],
  ["-n 1", only(/undone/), ["a pipe"]],
  ["-m 1 -A 1", only(/alone|failed req=a|pay/), ["a file"]],
])("%s chooses among the selected records", (flags, out, ways) => {
  const box = scratch({ "a.log": LOG });
  for (const way of ways)
    expect(box.shell(WAYS[way], { env: { ARGS: `--related req ${flags}` } }).out, way).toBe(out);
});

test("it crosses files, formats and times, and says each problem once", () => {
  const box = scratch({
    "gateway.gz": gzipSync(
      lines(
        ...[0, 4].map(
          (second) => `{"time":"2026-05-01T12:00:0${second}Z","msg":"s${second}","pid":7}`,
        ),
      ),
    ),
    "pay.log": "May  1 12:00:02 web1 pay[7]: ERROR declined\n".replace(
      "May  1 12:00:02",
      "2026-05-01T12:00:02+00:00",
    ),
  });
  const flags = [
    "--related",
    "pid",
    "--merge",
    "-o",
    "json",
    "-e",
    "declined",
    "--since",
    "2026-05-01T12:00:01Z",
  ];
  const { out, err, status } = box.run("filter-logs", [...flags, "gateway.gz", "pay.log", "gone"]);
  expect(jsonLines(out).map(({ message }) => message)).toEqual([
    "s0",
    expect.stringContaining("declined"),
    "s4",
  ]);
  expect([status, err]).toEqual([2, "filter-logs: gone: no such file or directory\n"]);
});

test("a field that no selected record has gets a warning", () => {
  const { err } = scratch().run("filter-logs", ["--related", "rq"], { input: LOG });
  expect(err).toContain("no selected record has rq");
});

test("with a cursor, it looks at what is new, and moves the cursor once", () => {
  const box = scratch({ "a.log": LOG });
  const run = () => box.run("filter-logs", ["--related", "req", "--cursor", "c", "a.log"]).out;
  expect(run()).toBe(only(/req=[ab]|alone|pay/));
  box.append("a.log", lines("INFO begun req=d", "INFO begun req=e", "ERROR failed req=d"));
  expect([run(), run()]).toEqual([lines("INFO begun req=d", "ERROR failed req=d"), ""]);
});

test("no distance in a file is too far, and a pipe says when it has been", () => {
  const between = Array.from({ length: 120_000 }, (_, n) => `INFO served req=${n}\n`).join("");
  const [begun, near] = ["INFO begun req=x\n", "INFO served req=90000\nERROR failed req=90000\n"];
  const box = scratch({ "a.log": `${begun}${between}ERROR failed req=90000\n` });
  const run = (way) => box.shell(WAYS[way], { env: { ARGS: "--related req" } });
  expect(run("a pipe")).toMatchObject({ out: near, err: "" });
  box.append("a.log", "ERROR failed req=x\n");
  expect(run("a file")).toMatchObject({ out: `${begun}${near}ERROR failed req=x\n`, err: "" });
  expect(run("a pipe").err).toMatch(/50,000 records.* of x .*may be missed/);
});

test.each([[[]], [["-f", "a.log"]], [["-o", "logfmt"]]])(
  "on a live stream with %j, the past comes out with the error, and the rest as it comes",
  async (flags) => {
    const box = scratch({ "a.log": "" });
    const running = box.start("filter-logs", ["--related", "req", ...flags]);
    const write = (text) =>
      flags[0] === "-f" ? box.append("a.log", text) : running.child.stdin.write(text);
    const seen = () => running.out.match(/begun|failed|done/g);
    write(lines("INFO begun req=a", "INFO begun req=b", "ERROR failed req=a"));
    await expect.poll(seen).toEqual(["begun", "failed"]);
    write(lines("INFO done req=a", "ERROR failed req=b"));
    await expect.poll(() => seen().sort()).toEqual(["begun", "begun", "done", "failed", "failed"]);
  },
);
