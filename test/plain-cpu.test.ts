// Without SSE4.1, V8 has no SIMD, and the tools load the kernel that was compiled without it.

import fc from "fast-check";
import { expect, test } from "vitest";
import { SAMPLES } from "../packages/log-records/test/support/lines.ts";
import { lines, ROOT, scratch } from "./support/tools.ts";

const shuffled = fc.sample(fc.constantFrom(...SAMPLES), 5000);
const LOG = lines(...SAMPLES.flatMap((sample) => Array(8).fill(sample)), ...shuffled);

test
  .skipIf(process.arch !== "x64")
  .each([
    "filter-logs",
    "filter-logs -l all -o json --since 2001-01-01 --until 2030-01-01",
    "filter-logs -i -e refused -e timeout -e fail",
    "filter-logs -F -e connection",
    "filter-logs -w status>=400 -o logfmt",
    "log-stats -o json --by status",
  ])("%s gives the same on a CPU without SIMD", (line) => {
  const { run } = scratch({ "a.log": LOG });
  const [tool, ...args] = line.split(" ");
  const usual = run(tool, [...args, "a.log"]);
  const plain = run("node", ["--no-enable-sse4-1", `${ROOT}bin/${tool}`, ...args, "a.log"]);
  expect(usual.out).not.toBe("");
  expect(plain).toMatchObject({ status: usual.status, out: usual.out, err: usual.err });
});
