import fc from "fast-check";
import { expect, test } from "vitest";
import { exportOf } from "../../../test/support/journal.ts";
import { ExportReader } from "../src/journal/export-format.ts";

const value = fc.string({ unit: fc.constantFrom("a", "=", "\n", "\0", "\xff", " ") });
const entry = fc.dictionary(fc.constantFrom("MESSAGE", "_PID", "A"), value, { minKeys: 1 });

function readAll(bytes, sizes) {
  const reader = new ExportReader();
  const entries = [];
  for (let start = 0, index = 0; start < bytes.length; index++) {
    const end = start + sizes[index % sizes.length];
    entries.push(...reader.push(bytes.subarray(start, end)));
    start = end;
  }
  return entries;
}

test("every field is read, wherever the chunks are cut", () => {
  const sizes = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 });
  fc.assert(
    fc.property(fc.array(entry), sizes, (entries, sizes) => {
      expect(readAll(exportOf(entries), sizes)).toEqual(
        entries.map((one) => Object.entries(one).flat()),
      );
    }),
    { numRuns: 300 },
  );
});

test("a huge field is passed over, unless it is the message", () => {
  const huge = "x\n".repeat(600_000);
  const bytes = exportOf([{ COREDUMP: huge, A: "1" }, { MESSAGE: huge }]);
  expect(readAll(bytes, [65_536])).toEqual([
    ["A", "1"],
    ["MESSAGE", huge],
  ]);
});
