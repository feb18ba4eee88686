import { expect, test } from "vitest";
import { lacks, lines, scratch } from "../../../test/support/tools.ts";
import { APP_LOG } from "./support.ts";

const AWKWARD = lines(
  JSON.stringify({
    time: 1.8e9,
    level: "error",
    msg: `<img src=x> \x1b[2J\x9b\u202e ${"长".repeat(90)}`,
    userId: '=1+1,"a"\nb',
    le: "",
    dur: 1e9,
  }),
  JSON.stringify({
    time: 1.8e9 + 90,
    level: "error",
    msg: "x".repeat(5000),
    userId: "y".repeat(200),
    n: 1e40,
  }),
  JSON.stringify({ time: 1.8e9 + 91, level: "info", userId: "\x1b" }),
  JSON.stringify({ time: 1.8e9 + 91, level: "info", userId: "\\x1b" }),
);

function print(input, args, env) {
  return scratch().run("log-stats", args.split(" ").filter(Boolean), { input, env }).out;
}

test("the text leads with what is wrong", () => {
  expect(print(APP_LOG, "--tz +02:00", { LC_ALL: "C" })).toMatchInlineSnapshot(`
    "2 errors in 6 records (33.3%), 1 slow
    From 2026-05-01 11:00:05 to 11:04:40 +02:00 (4.58min)

    Errors
      2  ERROR no route to <*> after <*> tries
               e.g. no route to 192.0.2.1 after 3 tries
               from 11:04:10 to 11:04:40

    Levels
      error    2  33.3%  ########################################
      warn     1  16.7%  ####################
      info     2  33.3%  ########################################
      unknown  1  16.7%  ####################

    Timeline (10s a column)
      records  ###                      #  #  peak 1
      errors                            #  #  peak 1
      p50      _-#                            peak 2s
      p95      _-#                            peak 2s
               11:00:00             11:04:50

    Duration
      p50 800ms, p95 2s, p99 2s, max 2s, mean 1s
      1 of 3 took over 1s
      <= 300ms  1  33.3%  ########################################
      <= 1s     1  33.3%  ########################################
      <= 3s     1  33.3%  ########################################
    "
  `);
});

test("the text fits 80 columns, whatever the log holds", () => {
  const out = print(AWKWARD, "--by userId,le --value n --bucket 1s");
  const widths = out.split("\n").map((line) => line.replaceAll("长", "xx").length);
  expect(Math.max(...widths)).toBeLessThanOrEqual(80);
  expect(out).toContain("<img src=x> \\x1b[2J\\x9b\\u202e");
});

test.each(["text", "json", "html", "csv", "prometheus", "summary"])(
  "-o %s cannot command a terminal",
  (output) => {
    const out = print(AWKWARD, `--by userId -o ${output}`);
    expect(out).toContain("yyyy");
    expect(["\x1b", "\x9b", "\u202e"].filter((control) => out.includes(control))).toEqual([]);
  },
);

test("the page has charts and examples, and neither scripts nor links", () => {
  const page = print(AWKWARD + APP_LOG, "-o html --by userId");
  expect(page).toContain("&lt;img src=x&gt;");
  expect(page).toContain("no route to 192.0.2.1 after 3 tries");
  expect(page).toContain("<svg");
  expect(page).not.toMatch(/<(?:img|script|link)|href=|url\(/);
});

test("CSV has the groups, or else the buckets", () => {
  const groups = print(AWKWARD, "-o csv --by userId --bucket 1m");
  expect(groups).toMatch(
    /^userId,records,trace,debug,info,warn,error,fatal,unknown,error_rate,duration_ms.count,/,
  );
  expect(groups).toContain(`"'=1+1,""a""\nb",1,0,0,0,0,1,0,0,1,1,1000000000,`);
  expect(print(APP_LOG, "-o csv --bucket 5m")).toBe(
    lines("start,records,errors,anomaly", "2026-05-01T09:00:00.000Z,5,2,false"),
  );
});

test("metrics are in seconds, and no series comes twice", () => {
  const out = print(AWKWARD + APP_LOG, "-o prometheus --by userId,le");
  expect(out).toContain('log_stats_records_total{level="error"} 4\n');
  expect(out).toContain('log_stats_duration_seconds{quantile="0.5"} 0.8\n');
  expect(out).toContain(
    'log_stats_group_errors_total{user_id="=1+1,\\"a\\"\\nb",by_le="\\"\\""} 1\n',
  );
  const series = out.match(/^log_stats.* /gm);
  expect(new Set(series).size).toBe(series.length);
});

test.skipIf(lacks("promtool"))("promtool accepts the metrics", () => {
  const input = print(AWKWARD, "-o prometheus --by userId,le,1.x --value n --bucket 1m");
  expect(scratch().run("promtool", ["check", "metrics"], { input })).toMatchObject({
    status: 0,
    err: "",
  });
});

test.each([
  ["-o csv", "add --by FIELD or --bucket"],
  ["-o html --every 1s", "one page"],
  ["--label -o json", "leave out --output"],
  ["--combine -l warn", "give --level when the summaries are made"],
  ["--bucket 0", "out of range"],
  ["--patterns loud", 'unknown level "loud"'],
  ["--listen nowhere", "is not an address"],
])("%s is refused", (args, message) => {
  expect(scratch().run("log-stats", args.split(" "))).toMatchObject({
    status: 2,
    out: "",
    err: expect.stringContaining(message),
  });
});
