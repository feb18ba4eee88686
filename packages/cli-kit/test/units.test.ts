import fc from "fast-check";
import { expect, test } from "vitest";
import { escapeControls } from "../src/text/terminal.ts";
import { formatSize, parseDuration, parseSize } from "../src/text/units.ts";

test("durations", () => {
  expect(["300ms", "1.1s", "1h30m", "7d", "2 min"].map(parseDuration)).toEqual([
    300, 1100, 5_400_000, 604_800_000, 120_000,
  ]);
  expect(["", "30", "1x", "s", "-1s", "1s!"].map(parseDuration)).toEqual(Array(6).fill(undefined));
});

test("sizes", () => {
  expect(["512", "100k", "4M", "1.5GiB", "4x"].map(parseSize)).toEqual([
    512,
    102_400,
    4_194_304,
    1_610_612_736,
    undefined,
  ]);
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 5000 }), fc.nat(3), (count, power) => {
      expect(parseSize(formatSize(count * 1024 ** power))).toBe(count * 1024 ** power);
    }),
  );
});

test("no control character survives escaping", () => {
  expect(escapeControls("é\t\x1b[2J\r\x9b\u202e😀")).toBe("é\t\\x1b[2J\\r\\x9b\\u202e😀");
  fc.assert(
    fc.property(
      fc.string({ unit: "binary" }),
      (text) => !/(?!\t)\p{Cc}/u.test(escapeControls(text)),
    ),
  );
});
