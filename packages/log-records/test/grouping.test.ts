import { expect, test } from "vitest";
import { describe, read, STRATEGIES } from "./support/reading.ts";

const T = "2026-05-01T12:00:00Z";

// Each record is its level and the numbers of its lines.
// biome-ignore format: a case a line
const CASES = [
  ["a traceback under an error", ["ERROR a", "Traceback (most recent call last):", "  File x", "ValueError: b", "INFO c"], "error 0 1 2 3, info 4"],
  ["a traceback under a warning", ["WARN a", "Traceback (most recent call last):", "  File x", "ValueError: b"], "warn 0, error 1 2 3"],
  ["Java's causes", [`${T} ERROR a`, "java.io.IOException: ERROR: b", "\tat c", "Caused by: d.E: f", "\t... 3 more"], "error 0 1 2 3 4"],
  ["a panic after JSON", ['{"level":30}', "panic: a", "", "goroutine 1 [running]:", "main.main()", '{"level":30}'], "info 0, fatal 1 2 3 4, info 5"],
  ["other crashes", ["INFO a", "fatal error: b", "INFO c", 'Exception in thread "main" d', "INFO e", "thread 'main' panicked at f"], "info 0, fatal 1, info 2, error 3, info 4, error 5"],
  ["a crash after a JSON error", ['{"level":50}', "TypeError: a", "    at b"], "error 0, error 1 2"],
  ["only indented lines continue JSON and logfmt", ['{"level":50}', "  a", "b", "level=error", "\tc", "d"], "error 0 1, unknown 2, error 3 4, unknown 5"],
  ["or a headerless line", ["a", " b", "c"], "unknown 0 1, unknown 2"],
  ["a cut first line", ["  at a", "  at b", "ERROR c"], "unknown 0 1, error 2"],
  ["a time alone is a header", ["ERROR a", `${T} b`, "c"], "error 0, unknown 1 2"],
  ["a time in prose is not", ["ERROR a", "Date: Fri, 01 May 2026 12:00:00 GMT", "ended at 12:00:00"], "error 0 1 2"],
  ["an indented level word is no header", ["INFO a", '    error: "b"', "    ERROR c"], "info 0 1 2"],
  ["blank lines", ["ERROR a", "", "  ", "INFO b", ""], "error 0 1 2, info 3 4"],
  ["PostgreSQL's details", [`${T} [1] ERROR:  a`, `${T} [1] DETAIL:  b`, `${T} [1] STATEMENT:  c`, "\td", `${T} [1] LOG:  e`], "error 0 1 2 3, info 4"],
  ["containers that interleave", ["a-1  | ERROR a", "b-1  | INFO b", "a-1  |   at c", "b-1  | d", "a-1  |", "", "a-1  | e"], "error 0 2 4 5 6, info 1 3"],
  ["a level is no container", ["ERROR | a", "INFO  | b", "c"], "error 0, info 1 2"],
  ["CRI's partial lines", [`${T} stdout P {"level":"err`, `${T} stderr F INFO a`, `${T} stdout P o`, `${T} stdout F r"}`, `${T} stdout F b`], "error 0 2 3, info 1, unknown 4"],
  ["a piece that looks like a header", [`${T} stdout P INFO saw an `, `${T} stdout F ERROR a`], "info 0 1"],
  ["a partial line that never ends", ["INFO a", `${T} stdout P ERROR b`], "info 0, error 1"],
  ["a warning's Java exception", [`${T} WARN a`, "java.io.IOException: b", "\tat c", `${T} INFO d`], "warn 0 1 2, info 3"],
  ["a trace in syslog, among other entries", ["May  1 12:00:00 h a[1]: Traceback (most recent call last):", "May  1 12:00:00 h b[2]: ready", 'May  1 12:00:00 h a[1]:   File "c", line 1', "May  1 12:00:00 h a[1]: ValueError: d", "May  1 12:00:00 h a[1]: again"], "error 0 2 3, unknown 1, unknown 4"],
  ["an exception's message of two entries", ["java.sql.SQLException: a", "Position: 5", "\tat b.C(C.java:1)", "ready"].map((text) => `May  1 12:00:00 h a[1]: ${text}`), "error 0 1 2, unknown 3"],
  ["a blank entry before a warning's exception", [`${T} WARN a`, "", "java.io.IOException: b", "\tat c"].map((text) => `May  1 12:00:00 h a[1]: ${text}`), "warn 0 1 2 3"],
  ["an error on a cut line with a header", ["2026-05-01T12:00:00Z INFO basket sa2026-05-01T12:00:09Z ERROR b", "[2026-05-01 12:00:00] app.INFO: sa[2026-05-01 12:00:09] app.CRITICAL: b [] []", "2026-05-01 12:00:00 WARN sending... 2026-05-01 12:00:09 ERROR b"], "error 0, fatal 1, error 2"],
  ["an error that a message only quotes", ["2026-05-01T12:00:00Z INFO replaying 2026-04-30T10:00:00Z ERROR b", '2026-05-01T12:00:00Z INFO body="a\\n2026-05-01 10:00:00 ERROR b"', "2026-05-01T12:00:00Z INFO row 7,2026-05-01 10:00:00,ERROR,b", "2026-05-01T12:00:00Z WARN sa2026-05-01T12:00:09Z INFO b"], "info 0, info 1, info 2, warn 3"],
  ["a crash on an unfinished line", ["INFO a", "Working...panic: b", "INFO c", "Loading... ERROR: d"], "info 0, fatal 1, info 2, error 3"],
  ["a payload that has a level", ["INFO a", "{", '  "level": "error",', '  "file": "b"', "}"], "info 0 1 2 3 4"],
  ["a header of two lines", ["May 01, 2026 12:00:00 PM a.B run", "SEVERE: c", "May 01, 2026 12:00:01 PM a.B run", "INFO: d"], "error 0 1, info 2 3"],
  ["JSON over many lines", ["INFO a", "{", '  "level": "error",', '  "msg": "b"', "}", "INFO c"], "info 0, error 1 2 3 4, info 5"],
  ["a trace with Docker's timestamps", ["2026-05-01T12:00:00.000000001Z ERROR a", "2026-05-01T12:00:00.000000002Z     at b"], "error 0 1"],
];

test.each(CASES)("%s", async (_, texts, expected) => {
  for (const ending of ["\n", "\r\n"]) {
    const all = texts.map((text) => text + ending);
    const wanted = expected.split(", ").map((record) => {
      const [level, ...numbers] = record.split(" ");
      return [level, numbers.map((number) => all[number])];
    });
    for (const strategy of STRATEGIES) {
      const { records, raw } = await read(all.join(""), strategy);
      expect(records.map((record) => [describe(record).level, record.lines])).toEqual(wanted);
      expect(raw).toBe(all.join(""));
    }
  }
});

test("the stack is the later lines without their wrappers", async () => {
  const docker = (log) => `${JSON.stringify({ log, stream: "stderr", time: T })}\n`;
  const long = `ERROR ${"a".repeat(16_378)}`;
  const { records } = await read([long, "b\n", "\tat c\r\n", "\n"].map(docker).join(""));
  expect(records.map(describe)).toMatchObject([{ message: `${long.slice(6)}b`, stack: "\tat c" }]);
});

test("a template of several lines never reads past the input", async () => {
  const query =
    "# Time: 260501 12:00:00\n# User@Host: a[a] @ b []\n# Query_time: 1 Lock_time: 0 Rows_sent: 1 Rows_examined: 0\nselect 1;\n";
  for (const size of [20, 45, 70])
    expect((await read(query.repeat(4), { sizes: [size] })).records).toHaveLength(4);
});

test.each([[[1]], [[7]], [[Infinity]]])(
  "a line over the limit is skipped and named, in chunks of %j",
  async (sizes) => {
    const { raw, errors } = await read(`INFO 67890\nINFO 678901\nINFO b\n${"x".repeat(50)}`, {
      maxLine: 10,
      sizes,
    });
    expect(raw).toBe("INFO 67890\nINFO b\n");
    expect(errors).toEqual(
      [2, 4].map((line) => expect.stringMatching(`line ${line} is over 10 .*--max-line`)),
    );
  },
);
