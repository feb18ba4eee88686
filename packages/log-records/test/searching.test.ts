// A search passes over the lines that are far from a hit. That must not show in its result.

import fc from "fast-check";
import { expect, test } from "vitest";
import { read } from "./support/reading.ts";

const T = "2026-05-01T12:00:00Z";
const frames = (count) =>
  Array.from({ length: count }, (_, index) => `\tat a.B.c(B.java:${index})`);

// Each has a place, marked %, for a word that may be a hit.
const RECORDS = [
  [`${T} ERROR %`],
  [`${T} ERROR %`, "java.io.IOException: a", ...frames(30), "", "Caused by: b"],
  [`${T} ERROR a`, "java.io.IOException: b", ...frames(40), "Caused by: c.D: %", ...frames(5)],
  [`${T} WARN a`, "Traceback (most recent call last):", '  File "%"', "ValueError: b"],
  [`${T} [1] ERROR:  a`, `${T} [1] DETAIL:  %`, `${T} [1] HINT:  b`],
  ["May 01, 2026 12:00:00 PM a.B run", "SEVERE: %"],
  ["May 01, 2026 12:00:00 PM a.B %", "SEVERE: a"],
  ["{", '  "level": "error",', '  "msg": "%"', "}"],
  ["%"],
];
const WORDS = ["timeout", "TimeOut", "time\x1b[1mout", "timeou", "nothing"];
const PREFIXES = [
  () => "",
  (writer) => `May  1 12:00:00 web1 shop[4${writer}]: `,
  (writer) => `shop-${writer}  | `,
];

const part = fc.record({
  lines: fc.constantFrom(...RECORDS),
  word: fc.constantFrom(...WORDS),
  before: fc.oneof(fc.nat(5), fc.nat(600)),
  // Another writer's lines may come between those of a record.
  between: fc.nat(1),
});

function logOf(parts, prefix) {
  const plain = (count) => Array(count).fill(`${prefix(2)}${T} INFO all is well`);
  const all = parts.flatMap(({ lines, word, before, between }) => [
    ...plain(before),
    ...lines.flatMap((line) => [
      prefix(1) + line.replace("%", word),
      ...plain(prefix(1) ? between : 0),
    ]),
  ]);
  return [...plain(400), ...all].join("\n");
}

const select = { grep: ["timeout|refused"], ignoreCase: true };

test("a search finds the same records when it passes over lines and blocks", async () => {
  const cuts = fc.oneof(
    fc.record({ sizes: fc.array(fc.integer({ min: 500, max: 30_000 }), { minLength: 1 }) }),
    fc.record({
      blocks: fc.record({
        blockBytes: fc.integer({ min: 14_000, max: 20_000 }),
        overlapBytes: fc.integer({ min: 20, max: 200 }),
      }),
    }),
  );
  const parts = fc.array(part, { minLength: 4, maxLength: 16, size: "max" });
  await fc.assert(
    fc.asyncProperty(parts, fc.constantFrom(...PREFIXES), cuts, async (parts, prefix, cuts) => {
      const text = logOf(parts, prefix);
      const outline = ({ raw, records }) => [raw, records.map(({ lines }) => lines)];
      expect(outline(await read(text, { select, skips: true, ...cuts }))).toEqual(
        outline(await read(text, { select })),
      );
    }),
  );
});

test.each([
  ["plain lines", PREFIXES[0], {}, true],
  ["syslog in blocks", PREFIXES[1], { blocks: { blockBytes: 30_000, overlapBytes: 200 } }, true],
  ["containers", PREFIXES[2], {}, false],
  [
    "containers in blocks",
    PREFIXES[2],
    { blocks: { blockBytes: 30_000, overlapBytes: 200 } },
    false,
  ],
])("whether most are passed over: %s", async (_, prefix, cuts, isPassed) => {
  const text = logOf([{ lines: RECORDS[1], word: "timeout", before: 20_000, between: 0 }], prefix);
  const { linesRead, records } = await read(text, { select, skips: true, ...cuts });
  expect([records.length, linesRead < 4000]).toEqual([1, isPassed]);
});
