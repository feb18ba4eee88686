import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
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

// The columns are padded as the formatter pads them, since it checks the page too.
function table(head, rows) {
  const widths = head.map((_, at) => Math.max(...[head, ...rows].map((row) => row[at].length)));
  return [head, widths.map((width) => "-".repeat(width)), ...rows]
    .map((row) => `| ${row.map((cell, at) => cell.padEnd(widths[at])).join(" | ")} |\n`)
    .join("");
}

// After a change to the layouts, `npx vitest run log-records/test/layouts -u` writes the page anew.
test("the manual lists the layouts", async () => {
  const sections = [...files].map(([path, layouts]) => {
    const name = basename(path, ".yaml");
    const about = readFileSync(path, "utf8").match(/^# (.*)/)[1];
    const rows = layouts.map(({ layout, about }) => [`\`${layout.name}\``, about]);
    return `## ${name[0].toUpperCase()}${name.slice(1)}\n\n${about}\n\n${table(["Layout", "Reads"], rows)}`;
  });
  const page = `# Built-in layouts

This page is made from the ${builtIn.length} layouts in \`packages/log-records/layouts\`. Most logs need none of
them, since the [general grammar](records.md#how-a-line-is-read) reads the usual headers, JSON and logfmt.
You can [write your own](layouts.md).

${sections.join("\n")}`;
  await expect(page).toMatchFileSnapshot("../../../docs/built-in-layouts.md");
});
