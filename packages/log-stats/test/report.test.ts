import { expect, test } from "vitest";
import { lines, scratch } from "../../../test/support/tools.ts";
import { APP_LOG, report } from "./support.ts";

test("the report counts records, levels, times and durations", () => {
  expect(report(APP_LOG)).toEqual({
    causes: { errors: [], slow: [] },
    records: 6,
    levels: { trace: 0, debug: 0, info: 2, warn: 1, error: 2, fatal: 0, unknown: 1 },
    error_rate: 1 / 3,
    first: "2026-05-01T09:00:05.000Z",
    last: "2026-05-01T09:04:40.000Z",
    duration_ms: {
      count: 3,
      min: 200,
      max: 2000,
      sum: 3000,
      mean: 1000,
      stddev: Math.sqrt(840_000),
      p50: 800,
      p95: 2000,
      p99: 2000,
    },
    slow: { threshold_ms: 1000, count: 1 },
    distinct_patterns: 1,
    patterns: [
      {
        level: "error",
        pattern: "no route to <*> after <*> tries",
        count: 2,
        example: "no route to 192.0.2.1 after 3 tries",
        first: "2026-05-01T09:04:10.000Z",
        last: "2026-05-01T09:04:40.000Z",
      },
    ],
    folded: { patterns: null, groups: null, buckets: null },
  });
});

test("no input is a report of nothing, in every form", () => {
  expect(report("")).toMatchObject({ records: 0, error_rate: 0, first: null, duration_ms: null });
  for (const output of ["text", "html", "csv", "prometheus", "summary"]) {
    const { status, out } = scratch().run("log-stats", ["-o", output, "--bucket", "1m"]);
    expect([status, out]).toEqual([0, expect.not.stringMatching(/NaN|undefined|Infinity|^$/)]);
  }
});

test.each([
  [["--threshold", "800"], { slow: { threshold_ms: 800, count: 1 } }],
  [["--threshold", "0.5s"], { slow: { threshold_ms: 500, count: 2 } }],
  [["-l", "warn"], { records: 3 }],
  [["-w", "path=/a"], { records: 2 }],
  [["-e", "Pool.java"], { records: 1, levels: { error: 1 } }],
  [["-v", "-e", "Pool.java"], { records: 5 }],
  [["--since", "2026-05-01T09:04Z"], { records: 2 }],
  [["--patterns", "off"], { patterns: [] }],
  [["--patterns", "warn"], { distinct_patterns: 2 }],
  [["--patterns", "all", "--top", "1"], { distinct_patterns: 4, patterns: [{ level: "error" }] }],
])("%j", (args, expected) => {
  expect(report(APP_LOG, ...args)).toMatchObject(expected);
});

test("every layout of the same events gives the same figures", () => {
  const events = [
    ["2026-05-01T09:00:01.250Z", "info", "served 1", 20],
    ["2026-05-01T09:00:59.000Z", "error", "lost 7 rows", 1500],
    ["2026-05-01T09:01:00.000Z", "error", "lost 9 rows", 30],
  ];
  const text = ([time, level, message, ms]) =>
    `${time} ${level.toUpperCase()} ${message} took=${ms}ms`;
  const bare = (event) => text(event).slice(25);
  const layouts = [
    text,
    ([time, level, msg, ms]) =>
      JSON.stringify({ level, msg, time: Date.parse(time), elapsed_us: 1000 * ms }),
    ([time, level, msg, ms]) => `ts=${time} level=${level} msg="${msg}" duration=${ms / 1000}s`,
    (event) => `web-1  | ${text(event)}`,
    (event) => `${event[0]} stdout F ${bare(event)}`,
    (event) => JSON.stringify({ log: `${bare(event)}\n`, stream: "stdout", time: event[0] }),
    (event) =>
      JSON.stringify({
        PRIORITY: "6",
        MESSAGE: bare(event),
        __REALTIME_TIMESTAMP: `${Date.parse(event[0])}000`,
      }),
    ([time, level, msg, ms]) =>
      `<${level === "info" ? 14 : 11}>1 ${time} host app 1 - - ${msg} took=${ms}`,
    (event) => text(event).replaceAll("-", "/").replace("T", " ").replace("Z", ""),
  ];
  for (const layout of layouts) {
    expect(report(lines(...events.map(layout))), layout(events[0])).toMatchObject({
      levels: { info: 1, error: 2 },
      first: events[0][0],
      last: events[2][0],
      duration_ms: { sum: 1550 },
      patterns: [
        { pattern: expect.stringMatching(/^lost <\*> rows/), count: 2, first: events[1][0] },
      ],
    });
  }
});

test("groups come largest first, and keep a missing value apart from an empty one", () => {
  const log = lines(
    "a=1 b=x level=error",
    '{"a":1,"b":"x","dur":5}',
    '{"a":"007","b":""}',
    '{"a":null}',
    "b=",
    '{"__proto__":true}',
  );
  const { groups } = report(log, "--by", "a", "--by", "b");
  expect(groups[0]).toMatchObject({
    key: { a: 1, b: "x" },
    records: 2,
    error_rate: 0.5,
    duration_ms: { max: 5 },
  });
  expect(groups.slice(1).map(({ key }) => key)).toEqual(
    [
      { a: "007", b: "" },
      { a: null, b: "" },
      { a: null, b: null },
    ].toSorted((x, y) => (y.b === null) - (x.b === null)),
  );
  expect(JSON.stringify(report(log, "--by", "__proto__").groups[1].key)).toBe('{"__proto__":true}');
});

test("access logs are grouped by their own fields", () => {
  const line = (path, status, rest) =>
    `192.0.2.1 - - [01/May/2026:12:00:0${status[2]} +0200] "GET ${path} HTTP/1.1" ${status} 10 "-" "x rt=9"${rest}`;
  const log = lines(line("/a", "200", " rt=0.5"), line("/a", "503", ""), line("/b", "404", ""));
  expect(report(log, "--by", "path", "--value", "bytes")).toMatchObject({
    last: "2026-05-01T10:00:04.000Z",
    groups: [
      { key: { path: "/a" }, error_rate: 0.5, duration_ms: { count: 1, max: 500 } },
      { records: 1 },
    ],
    values: { bytes: { sum: 30 } },
  });
});

test("values that are no numbers, and fields that no record has, get a message", () => {
  const input = lines("n=0.1", "n=0.2", 'n="1,5"', "n=-3e+2", "n=1e+999");
  const { out, err, status } = scratch().run(
    "log-stats",
    ["--value", "n,m", "--by", "usr", "-o", "json"],
    { input },
  );
  expect(JSON.parse(out).values).toMatchObject({
    n: { count: 3, sum: -299.7, min: -300 },
    m: null,
  });
  expect(err).toMatch(/"1,5" is neither.*--by usr: no record.*--value m: no record/s);
  expect(status).toBe(0);
});

function errorsByMinute(counts) {
  const minute = (index) => new Date(Date.UTC(2026, 4, 1, 0, index)).toISOString();
  return counts
    .map((count, index) => `${minute(index)} INFO a\n${`${minute(index)} ERROR b\n`.repeat(count)}`)
    .join("");
}

test.each([
  [[1, 2, 3, 4, 5], "increasing", []],
  [[9, 7, 8, 3, 2, 0], "decreasing", []],
  [[100, 101, 102], "stable", []],
  [[2, 2, 2, 2, 2, 2, 40, 2, 2, 2], "stable", [6]],
  [[0, 0, 3, 0], "stable", []],
  [[0, 0, 4, 0], "stable", [2]],
  [[50], "stable", []],
])("errors of %j are %s, with anomalies at %j", (counts, trend, anomalies) => {
  const found = report(errorsByMinute(counts), "--bucket", "1m");
  expect(found.trend).toBe(trend);
  expect(found.buckets.flatMap(({ anomaly }, index) => (anomaly ? [index] : []))).toEqual(
    anomalies,
  );
});

test("empty buckets are listed, until a stray time makes them too many", () => {
  const { buckets, gaps } = report(APP_LOG, "--bucket", "1m");
  expect(buckets.map(({ records }) => records)).toEqual([3, 0, 0, 0, 2]);
  expect(gaps).toEqual([{ from: "2026-05-01T09:01:00.000Z", to: "2026-05-01T09:04:00.000Z" }]);

  const stray = report(
    `${errorsByMinute([9, 9, 9, 9, 9])}1970-01-01T00:00:00Z INFO a\n`,
    "--bucket",
    "1m",
  );
  expect(stray).toMatchObject({ anomalies: 0, gaps: [{ from: "1970-01-01T00:01:00.000Z" }] });
  expect(stray.buckets).toHaveLength(6);
});

test("past the limits the totals stay exact, and a late frequent key is still found", () => {
  const word = (index) => [...String(index)].map((digit) => "ghijklmnop"[digit]).join("");
  const line = (index, name) =>
    `{"time":${1.8e9 + index},"level":"error","msg":"${name}","user":"${name}"}\n`;
  const rare = Array.from({ length: 110_000 }, (_, index) => line(index, word(index)));
  const found = report(
    rare.join("") + line(0, "late").repeat(50),
    "--by",
    "user",
    "--bucket",
    "1s",
    "--top",
    "99999",
  );
  const sum = (items, name) => items.reduce((total, item) => total + item[name], 0);
  expect(found.groups[0]).toMatchObject({ key: { user: "late" }, records: 50 });
  expect(found.patterns[0]).toMatchObject({ pattern: "late", count: 50 });
  expect(sum(found.groups, "records") + found.folded.groups.records).toBe(110_050);
  expect(sum(found.patterns, "count") + found.folded.patterns.records).toBe(110_050);
  expect([sum(found.buckets, "records"), found.folded.buckets]).toEqual([
    110_050,
    { width_ms: 10_000 },
  ]);
});
