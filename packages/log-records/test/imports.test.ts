import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, normalize } from "node:path";
import { expect, test } from "vitest";

const SOURCE = join(import.meta.dirname, "../src");

// Each may import only those before it.
const ORDER =
  "line-code.ts text vocabulary matching time layouts grammar kernel templates input tracking records query collecting parallel printing reading index.ts".split(
    " ",
  );

test("the folders import one way", () => {
  const rank = (path) => ORDER.indexOf(path.split("/")[0]);
  const files = readdirSync(SOURCE, { recursive: true }).filter((path) => path.endsWith(".ts"));
  const backwards = files.flatMap((file) =>
    [...readFileSync(join(SOURCE, file), "utf8").matchAll(/(?:from |import\()"(\.[^"]+\.ts)"/g)]
      .map(([, path]) => normalize(join(dirname(file), path)))
      .filter((path) => rank(path) > rank(file))
      .map((path) => `${file} imports ${path}`),
  );
  expect(files.filter((file) => rank(file) < 0)).toEqual([]);
  expect(backwards).toEqual([]);
});
