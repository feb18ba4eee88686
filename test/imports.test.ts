import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, normalize } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./support/tools.ts";

// Each may import only those before it.
const ORDERS = {
  "watch-dir": "flags.ts disk.ts selecting writers record watching reporter.ts watch.ts main.ts",
  "pg-load":
    "within.ts options flags.ts usage.ts connecting database reading writing loading main.ts",
  sources:
    "bytes compression text inputs finding cursor tracking journal flags.ts sources.ts index.ts",
  "log-records":
    "line-code.ts text vocabulary shapes matching time layouts grammar kernel templates records query collecting parallel printing reading index.ts",
};

function importsOf(name) {
  const source = join(ROOT, "packages", name, "src");
  const files = readdirSync(source, { recursive: true }).filter((path) => path.endsWith(".ts"));
  return files.map((file) => {
    const found = readFileSync(join(source, file), "utf8").matchAll(/(?:from |import\()"([^"]+)"/g);
    return { file, paths: Array.from(found, ([, path]) => path) };
  });
}

test.each(Object.entries(ORDERS))("the folders of %s import one way", (name, order) => {
  const rank = (path) => order.split(" ").indexOf(path.split("/")[0]);
  const files = importsOf(name);
  const backwards = files.flatMap(({ file, paths }) =>
    paths
      .filter((path) => /^\..*\.ts$/.test(path))
      .map((path) => normalize(join(dirname(file), path)))
      .filter((path) => rank(path) > rank(file))
      .map((path) => `${file} imports ${path}`),
  );
  expect(files.filter(({ file }) => rank(file) < 0)).toEqual([]);
  expect(backwards).toEqual([]);
});

test("sources knows nothing of logs", () => {
  const ours = importsOf("sources").flatMap(({ paths }) => paths.filter((path) => path[0] === "@"));
  expect(new Set(ours)).toEqual(new Set(["@pipewright/cli-kit"]));
});
