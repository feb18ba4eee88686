import { join } from "node:path";
import { expect, test } from "vitest";
import { Grammar } from "../src/grammar/grammar.ts";
import { readLayoutFolder } from "../src/layouts/layout-folders.ts";
import { checkSamples } from "../src/reading/own-layouts.ts";
import { read, STRATEGIES } from "./support/reading.ts";

const files = await readLayoutFolder(join(import.meta.dirname, "../layouts"));
const builtIn = [...files.values()].flat();
const grammar = new Grammar();

test.each(builtIn.map((described) => [described.layout.name, described]))(
  "%s",
  async (_, described) => {
    expect(described.about).not.toBe("");
    expect(described.samples.length).toBeGreaterThan(0);
    expect(checkSamples(described, grammar)).toEqual([]);
    for (const { text } of described.samples) {
      for (const strategy of STRATEGIES)
        expect((await read(text, strategy)).records).toHaveLength(1);
    }
  },
);

test("no two layouts share a name", () => {
  expect(new Set(builtIn.map(({ layout }) => layout.name)).size).toBe(builtIn.length);
});
