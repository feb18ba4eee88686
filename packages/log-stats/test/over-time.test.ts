import { expect, test } from "vitest";
import { lines, scratch } from "../../../test/support/tools.ts";
import { report } from "./support.ts";

const at = (second) => new Date(Date.UTC(2026, 4, 1, 12, 0, second)).toISOString();
const run = (input, ...args) => scratch().run("log-stats", args, { input });

/** Forty minutes, with a burst in minute 10 and a sevenfold slowdown in minute 30. */
const SHOP = Array.from({ length: 2400 }, (_, second) => {
  const minute = Math.floor(second / 60);
  const served = `${at(second)} INFO served duration=${(minute === 30 ? 7 : 1) * (20 + (second % 10))}ms\n`;
  const usual = second % 20 === 0 ? `${at(second)} ERROR card declined\n` : "";
  return (
    served +
    usual +
    (minute === 10 ? `${at(second)} ERROR <b>pool</b> has ${second} waiting\n` : "")
  );
}).join("");

test("a bucket has the figures of a report on its records, and an anomaly has what made it", () => {
  const flags = ["--bucket", "1m", "--value", "duration"];
  const { buckets } = report(SHOP, ...flags);
  const { duration_ms, values } = report(SHOP, "--since", at(1800), "--until", at(1860), ...flags);
  expect(buckets[30]).toMatchObject({ duration_ms, values });
  const patterns = [{ pattern: "<b>pool</b> has <*> waiting", count: 60 }];
  expect(buckets.flatMap((bucket) => bucket.patterns ?? [])).toEqual(patterns);
  const summary = run(SHOP, "-o", "summary", "--value", "duration").out;
  const combined = report(summary, "--combine", "--bucket", "1m").buckets;
  expect(combined[10].patterns).toEqual(patterns);
  expect(combined[30].values.duration).toEqual({
    ...duration_ms,
    stddev: expect.closeTo(duration_ms.stddev),
  });
});

test("the text and the page show the slowdown and name the burst", () => {
  const { out } = run(SHOP);
  expect(out).toMatch(/p50 +▂{30}█▂{9} +peak 168ms\n {2}p95 +▂{30}█▂{9} +peak 203ms\n/);
  expect(out).toContain("63 errors at 12:10:00: <b>pool</b> has <*> waiting (60)");
  const page = run(SHOP, "-o", "html").out;
  expect(page.match(/<h2>\w+/g).slice(0, 2)).toEqual(["<h2>Timeline", "<h2>Errors"]);
  expect(page).toMatch(/<span style="left: [\d.]+%">12:10<\/span>/);
  expect(page).toContain("p95 203ms");
  expect(page).not.toContain("<b>pool");
});

test("a burst keeps its pattern when there are too many messages to keep", () => {
  const word = (n) =>
    [...n.toString(26)]
      .map((digit) => String.fromCharCode(97 + Number.parseInt(digit, 26)))
      .join("");
  const burst = Array.from({ length: 2000 }, () => `${at(0)} ERROR pool exhausted`);
  const others = Array.from(
    { length: 25_000 },
    (_, n) => `${at(60 + (n >> 2))} ERROR no user ${word(n)}`,
  );
  const { buckets } = report(lines(...burst, ...others), "--bucket", "1m");
  expect(buckets[0].patterns).toEqual([{ pattern: "pool exhausted", count: 2000 }]);
});

const READINGS = lines(
  `time=${at(0)} a=10`,
  `time=${at(60)} b=1`,
  `time=${at(180)} a=40 b=2`,
  `time=${at(240)} note=x`,
);
const FILLING = ["--bucket", "1m", "--value", "a,b", "--fill"];

test.each([
  ["linear", ["10 null false", "20 1 true", "30 1.5 true", "40 2 false", "null null false"]],
  ["previous", ["10 null false", "10 1 true", "10 1 true", "40 2 false", "null null false"]],
])("--fill %s gives a mean between readings only, and changes no total", (method, wanted) => {
  const { buckets, ...rest } = report(READINGS, ...FILLING, method);
  const spell = ({ values: { a, b }, filled }) => `${a?.mean ?? null} ${b?.mean ?? null} ${filled}`;
  expect(buckets.map(spell)).toEqual(wanted);
  expect(buckets[2]).toMatchObject({ records: 0, values: { a: { count: 0, sum: null } } });
  expect(report(READINGS, ...FILLING.slice(0, -1))).toMatchObject(rest);
});

test("--fill shows in CSV, and needs buckets and values", () => {
  expect(run(READINGS, ...FILLING, "linear", "-o", "csv").out).toContain(
    `${at(120)},0,0,false,30,1.5,true\n`,
  );
  expect(run(READINGS, "--fill", "linear")).toMatchObject({
    status: 2,
    err: expect.stringContaining("--bucket and --value"),
  });
});

test("past their limit, the details of buckets are dropped with a message, and the counts stay", () => {
  const input = Array.from(
    { length: 60_000 },
    (_, second) => `time=${at(second)} a=1 b=1 c=1 d=1 e=1 f=1\n`,
  ).join("");
  const { out, err } = run(input, "-o", "json", "--bucket", "1s", "--value", "a,b,c,d,e,f");
  const { buckets, values } = JSON.parse(out);
  expect([buckets.length, buckets[0].values.a, values.a.sum]).toEqual([60_000, null, 60_000]);
  expect(err).toContain("60,000 buckets are not known");
});
