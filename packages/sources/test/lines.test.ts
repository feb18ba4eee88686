import { Output } from "@pipewright/cli-kit";
import fc from "fast-check";
import { expect, test } from "vitest";
import { scratch } from "../../../test/support/tools.ts";
import { ByteInput } from "../src/index.ts";

test("lines keep every byte, and one that is too long keeps its place", async () => {
  const { path, write } = scratch();
  const text = fc.string({ unit: fc.constantFrom(..."a\r\0\xff\xc3\xa9") });
  const line = fc
    .tuple(text, fc.constantFrom(1, 1, 1, 9000, 90_000))
    .map(([part, times]) => part.repeat(times));
  await fc.assert(
    fc.asyncProperty(fc.array(line), async (lines) => {
      const all = [...lines, "last"];
      write("list", Buffer.from(all.join("\n"), "latin1"));
      const read = [];
      const input = new ByteInput(path("list"), false, { out: new Output(1, () => {}) });
      for await (const bytes of input.lines(new AbortController().signal, 50_000))
        read.push(bytes?.toString("latin1"));
      expect(read).toEqual(all.map((each) => (each.length > 50_000 ? undefined : each)));
    }),
    { numRuns: 30 },
  );
});
