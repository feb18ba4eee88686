import fc from "fast-check";
import { expect, test } from "vitest";
import { RecordView } from "../src/records/record-view.ts";
import { KernelColumns } from "../src/templates/columns.ts";
import { readMoment } from "../src/time/moment.ts";
import { parseZone } from "../src/time/zone.ts";
import { feed, NOW, originOf, read } from "./support/reading.ts";

function iso(text, options) {
  const time = originOf(options).clock.read(text);
  return time === undefined ? undefined : new Date(time).toISOString();
}

test.each([
  "2026-05-13T12:00:00.250Z",
  "2026-05-13t12:00:00.250999999z",
  "2026-05-13 14:00:00,250 +0200",
  "2026-05-13T06:30:00.25-05:30",
  "2026-05-13 08:00:00.250 EDT",
  "2026-05-13 14:00:00.25 +0200 CEST",
  "2026/05/13 12:00:00:250",
  "13/May/2026:12:00:00.250 +0000",
  "Wed, 13 May 2026 12:00:00.250 GMT",
  "13-MAY-26 12:00:00.250",
  "May 13, 2026 12:00:00.250 PM",
  "Wed May 13 12:00:00.250 UTC 2026",
  "May 13 12:00:00.250",
  "13.05.2026 12:00:00.250",
  "13/05/2026 12:00:00.250",
  "5/13/2026, 12:00:00.250 pm",
  "20260513T120000.250Z",
  "20260513120000250",
  "2026-5-13 12:0:0.25",
  "2026-05-13 13:00:00.250 GMT+1",
  "13-May-2026 14:00:00.250 Europe/Berlin",
  "Wed May 13 14:00:00.250 2026 CEST",
  "13 Mai 2026 12:00:00.250",
  "13May2026 12:00:00.250",
  "2026年05月13日 12:00:00.250",
  "2026-05-13-12.00.00.250000",
  "2026-05-13\u00a012:00:00.250",
  "2026-05-13][12:00:00.250",
  "2026:05:13 12:00:00.250",
  "May-13-26 12:00:00.250",
  "PDT May 13 05:00:00.250",
  "13/5/2026 -- 12:00:00.250",
  "1778673600.25",
  "1778673600250",
  "1778673600250000",
  "1778673600250000000",
])("%s", (text) => expect(iso(text)).toBe("2026-05-13T12:00:00.250Z"));

test.each([
  "2026-02-30T12:00:00Z",
  "2026-13-01 12:00:00",
  "2026-05-01 12:61:00",
  "0001-01-01T00:00:00Z",
  "42",
  "soon",
  "13 Xyz 2026 12:00:00",
])("%s is no time", (text) => expect(iso(text)).toBeUndefined());

test("a missing year is the latest that is not in the future", () => {
  const writtenAt = Date.parse("2027-01-01T00:10:00Z");
  expect(iso("Dec 31 23:59:59", { writtenAt })).toBe("2026-12-31T23:59:59.000Z");
  expect(iso("Jan  1 00:00:01", { writtenAt })).toBe("2027-01-01T00:00:01.000Z");
  expect(iso("Jan  1 09:00:00", { writtenAt: writtenAt - 3_600_000 })).toBe(
    "2027-01-01T09:00:00.000Z",
  );
  expect(iso("Feb 29 00:00:00", { writtenAt })).toBe("2024-02-29T00:00:00.000Z");
  expect(iso("23:59:00", { writtenAt })).toBe("2026-12-31T23:59:00.000Z");
});

test("a date that reads two ways is reported, unless a flag or an earlier date settles it", () => {
  const reported = [];
  const onAmbiguousDate = (date) => reported.push(date);
  expect(iso("01/02/2026 00:00", { onAmbiguousDate, dateOrder: "dmy" })).toBe(
    "2026-02-01T00:00:00.000Z",
  );
  const { clock } = originOf({ onAmbiguousDate });
  clock.read("31/01/2026 00:00");
  expect(clock.read("01/02/2026 00:00")).toBe(Date.parse("2026-02-01"));
  expect(reported).toEqual([]);
  expect(iso("01/02/2026 00:00", { onAmbiguousDate })).toBe("2026-01-02T00:00:00.000Z");
  expect(reported).toEqual(["01/02/2026"]);
});

test("summer time", () => {
  const inBerlin = (text) => iso(text, { tz: "Europe/Berlin" });
  expect(inBerlin("2026-03-29 01:59:00")).toBe("2026-03-29T00:59:00.000Z");
  expect(inBerlin("2026-03-29 03:00:00")).toBe("2026-03-29T01:00:00.000Z");
  expect(inBerlin("2026-10-25 02:30:00")).toBe("2026-10-25T00:30:00.000Z");
  expect(inBerlin("2026-10-25 03:00:00")).toBe("2026-10-25T02:00:00.000Z");
  expect(() => parseZone("Mars/Base")).toThrow('unknown time zone "Mars/Base"');
});

test("any instant is read back, by the kernel as by the grammar", async () => {
  const instants = fc.date({
    min: new Date("1971-01-01"),
    max: new Date("2200-01-01"),
    noInvalidDate: true,
  });
  await fc.assert(
    fc.asyncProperty(instants, async (date) => {
      const text = `${date.toISOString()} INFO a\n`;
      const { records } = await read(text, { select: { where: [`time = ${date.toISOString()}`] } });
      expect(records.map(({ time }) => time)).toEqual([date.getTime()]);
    }),
  );
});

test("the times that users type", () => {
  const moment = (text) =>
    new Date(readMoment(text, originOf({ tz: "+02:00" }).clock, NOW)).toISOString();
  expect(["1h30m", "2 days ago", "today", "2026-05-01"].map(moment)).toEqual([
    "2026-06-15T10:30:00.000Z",
    "2026-06-13T12:00:00.000Z",
    "2026-06-14T22:00:00.000Z",
    "2026-04-30T22:00:00.000Z",
  ]);
  expect(() => moment("2026-05-01 noon")).toThrow("is not a time");
});

test("a time that is worked out from another of its quarter hour equals one that is read", async () => {
  const two = fc.constantFrom("00", "07", "14", "15", "59", "60");
  const spelling = fc.constantFrom(
    "01/May/2026:M:M:S +0200",
    "Oct 25 02:M:S",
    "2026/05/01 12:M:S.F",
    "2026/05/01 12:M:S:F",
    "05-01 12:M:S,FF",
    "2026/05/01 12:M",
    "17780000S.F",
  );
  const suffix = fc.constantFrom("", "", " UTC", " PST", " 2025", " PM", "1");
  const parts = fc.array(fc.tuple(two, two, fc.constantFrom("5", "250", "999"), suffix), {
    minLength: 1,
  });
  const timesOf = async (text, options) => {
    const [columns, times] = [new KernelColumns(), []];
    const view = new RecordView(columns);
    const take = (batch) => {
      for (let index = 0; index < batch.count; index++) {
        view.showLine(batch, index);
        times.push(view.time());
      }
    };
    await feed(text, { take }, columns, { tz: "Europe/Berlin", ...options });
    return times;
  };
  await fc.assert(
    fc.asyncProperty(spelling, parts, async (layout, times) => {
      const text = times
        .map(
          ([M, S, F, end]) =>
            `${layout.replace(/[SF]|M(?!a)/g, (part) => ({ M, S, F })[part])}${end} INFO a\n`,
        )
        .join("");
      expect(await timesOf(text, {})).toEqual(await timesOf(text, { grammarOnly: true }));
    }),
  );
});
