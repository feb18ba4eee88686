import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { lines, scratch } from "../../../test/support/tools.ts";
import { APP_LOG, asFromOlderSummary, report } from "./support.ts";

const logAt = (...times) => lines(...times.map((time) => `${time} ERROR a`));
const outline = ({ buckets }) =>
  buckets.map(({ start, records }) => `${start.slice(5, 16)} ${records}`);

// biome-ignore format: a case a line
test.each([
  ["day", "Asia/Tokyo", ["2026-05-01 00:30", "2026-05-01 23:30", "2026-05-03 00:30"], ["04-30T15:00 2", "05-01T15:00 0", "05-02T15:00 1"]],
  ["1d", "Asia/Tokyo", ["2026-05-01 00:30", "2026-05-01 23:30"], ["04-30T00:00 1", "05-01T00:00 1"]],
  ["day", "Europe/Berlin", ["2026-10-25 00:00", "2026-10-25 23:59", "2026-10-26 00:00"], ["10-24T22:00 2", "10-25T23:00 1"]],
  ["day", "America/Havana", ["2026-03-07 12:00", "2026-03-09 12:00"], ["03-07T05:00 1", "03-08T05:00 0", "03-09T04:00 1"]],
  ["hour", "Asia/Kathmandu", ["2026-05-01 12:00", "2026-05-01 12:59", "2026-05-01 13:00"], ["05-01T06:15 2", "05-01T07:15 1"]],
  ["hour", "Europe/Berlin", ["2026-10-25 02:30+02:00", "2026-10-25 02:30+01:00"], ["10-25T00:00 1", "10-25T01:00 1"]],
  ["week", "Europe/Berlin", ["2026-05-03 23:59", "2026-05-04 00:00", "2026-05-10 23:59"], ["04-26T22:00 1", "05-03T22:00 2"]],
])("--bucket %s in %s", (bucket, zone, times, expected) => {
  expect(outline(report(logAt(...times), "--bucket", bucket, "--tz", zone))).toEqual(expected);
});

test("a summary of format 2 opens whole, in the calendar of any zone", () => {
  const fixture = readFileSync(new URL("fixtures/summary-2.json", import.meta.url), "utf8");
  for (const zone of ["UTC", "Asia/Kolkata"])
    expect(report(fixture, "--combine", "--tz", zone)).toEqual(
      asFromOlderSummary(report(APP_LOG, "--bucket", "day", "--tz", zone)),
    );
});

test("a summary whose slots lie across the calendar's is refused", () => {
  const { run } = scratch();
  const input = run("log-stats", ["-o", "summary", "--bucket", "1d"], { input: APP_LOG }).out;
  const combine = (zone) =>
    run("log-stats", ["--combine", "--bucket", "day", "--tz", zone], { input });
  expect(combine("UTC").status).toBe(0);
  expect(combine("Asia/Tokyo")).toMatchObject({
    status: 2,
    err: expect.stringContaining("with --bucket day"),
  });
});
