import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { lines, scratch } from "../../../test/support/tools.ts";
import { APP_LOG, asFromOlderSummary, report } from "./support.ts";

const FLAGS = ["--by", "path", "--value", "duration", "--bucket", "1m", "--threshold", "500"];
const FIXTURE = readFileSync(new URL("fixtures/summary-1.json", import.meta.url), "utf8");

function summarise(input, ...args) {
  return scratch().run("log-stats", ["-o", "summary", ...args], { input }).out;
}

test("a summary of format 1 opens whole", () => {
  expect(report(FIXTURE, "--combine")).toEqual(asFromOlderSummary(report(APP_LOG, ...FLAGS)));
  expect(
    report(APP_LOG, "--baseline", new URL("fixtures/summary-1.json", import.meta.url).pathname)
      .baseline,
  ).toMatchObject({ records: 6, new_patterns: 0 });
});

test("a summary of format 2 opens whole, with the details of its slots", () => {
  const fixture = readFileSync(new URL("fixtures/summary-2-details.json", import.meta.url), "utf8");
  expect(report(fixture, "--combine")).toEqual({ ...report(APP_LOG, ...FLAGS), causes: null });
});

test("the summaries of parts combine into the report of the whole, in stages too", () => {
  const names = ["ana", "bo", "cy", "di", "ed"];
  const parts = names.map((name, part) =>
    Array.from({ length: 200 }, (_, index) => {
      const time = new Date(Date.UTC(2026, 4, 1, part, 0, 7 * index)).toISOString();
      return `${time} ${index % 3 ? "INFO" : "ERROR"} no mail for ${name} path=/${index % 4} took=${(index * 37 + part) % 900}\n`;
    }).join(""),
  );
  const summaries = parts.map((part) => summarise(part, ...FLAGS));
  const staged =
    summarise(summaries.slice(0, 2).join(""), "--combine") +
    summaries.slice(2).join("") +
    summarise("", ...FLAGS);
  const rounded = (found) =>
    JSON.stringify(found, (key, value) => (key === "stddev" ? value.toFixed(6) : value));
  const whole = report(parts.join(""), ...FLAGS);
  expect(whole.patterns).toMatchObject([
    { pattern: "no mail for <*> path=<*> took=<*>", count: 335 },
  ]);
  expect(rounded(report(staged, "--combine"))).toBe(rounded({ ...whole, causes: null }));
});

test("buckets can be chosen when combining, where the summaries are fine enough", () => {
  expect(report(summarise(APP_LOG), "--combine", "--bucket", "2m").buckets).toEqual(
    report(APP_LOG, "--bucket", "2m").buckets,
  );
});

test("summaries are read as people save them", () => {
  for (const saved of [
    gzipSync(FIXTURE),
    Buffer.from(`\ufeff\r\n${FIXTURE.trim()}\r\n`, "utf16le"),
  ])
    expect(report(saved, "--combine").records).toBe(6);
});

test.each([
  [APP_LOG, [], "line 2: this is not a summary"],
  [`${FIXTURE.slice(0, 300)}\n`, [], "cut short"],
  [FIXTURE.replace('"version":1', '"version":3'), [], "from a newer pipewright"],
  [FIXTURE.replace('"slow":2', '"slow":"2"'), [], "damaged"],
  [FIXTURE.replace('"threshold_ms":500', '"threshold_ms":9'), [], "with --threshold 500"],
  ["", ["--by", "user"], "with --by user"],
  ["", ["--bucket", "90s"], "with --bucket 1m30s"],
  ["", ["--patterns", "all"], "with --patterns all"],
])("what cannot be combined is named: %#", (second, args, message) => {
  const { status, err } = scratch().run("log-stats", ["--combine", ...args], {
    input: FIXTURE + second,
  });
  expect([status, err]).toEqual([2, expect.stringContaining(message)]);
});

test("an empty file among the summaries is an error", () => {
  const { err, status } = scratch({ a: FIXTURE, b: "" }).run("log-stats", ["--combine", "a", "b"]);
  expect([status, err]).toEqual([2, "log-stats: b holds no summary\n"]);
});

test("a baseline marks what is new, and gives the changes", () => {
  const { path } = scratch({
    before: summarise(
      lines(
        "ERROR unknown user ana was refused took=10",
        "INFO a took=20",
        "INFO a took=30",
        "INFO a",
      ),
    ),
  });
  const after = lines(
    "ERROR unknown user bo was refused took=30",
    "ERROR unknown user bo was refused took=50",
    "ERROR disk is full",
  );
  const found = report(after, "--baseline", path("before"));
  expect(found.patterns.map((pattern) => pattern.new)).toEqual([false, true]);
  expect(found.baseline).toMatchObject({
    error_rate_change: 0.75,
    mean_duration_change_ms: 20,
    new_patterns: 1,
  });
  expect(found.baseline.welch_t).toBeCloseTo(20 / Math.sqrt(200 / 2 + 100 / 3), 10);
  expect(report(after, "--baseline", path("before"), "--top", "1").baseline.patterns).toMatchObject(
    [{ pattern: "disk is full" }],
  );
});

test.each(["missing", "empty", "log"])("a baseline that is %s is refused", (name) => {
  const { run } = scratch({ empty: "", log: APP_LOG });
  expect(run("log-stats", ["--baseline", name])).toMatchObject({ status: 2, out: "" });
});

test.each([
  [["payment failed with 502"], "payment failed with garbage"],
  [
    ["redis", "kafka", "smtp"].map((name) => `could not connect to ${name}`),
    "could not connect to postgres",
  ],
  [['request failed error="disk full"'], 'request failed error="connection refused"'],
])("after %j, %j is new", (before, now) => {
  const { path } = scratch({
    before: summarise(lines(...before.map((message) => `ERROR ${message}`))),
  });
  expect(report(`ERROR ${now}\n`, "--baseline", path("before")).baseline.new_patterns).toBe(1);
});
