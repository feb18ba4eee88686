import { truncateSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { lines, scratch } from "../../../test/support/tools.ts";
import { readDotenv } from "../src/config/dotenv.ts";

function dotenv(text) {
  const { path } = scratch({ env: text });
  const { variables, warnings } = readDotenv(path("env"));
  return { variables, warnings: warnings.map((warning) => warning.replace(path("env"), "env")) };
}

test.each([
  ["A=plum#tree", "plum#tree"],
  ["A=#fff", "#fff"],
  ["A=north # a comment", "north"],
  ["A= # a comment", ""],
  ["  export A = two words  ", "two words"],
  ["A: value", "value"],
  ['A="say \\"hi\\" # twice" # a comment', 'say "hi" # twice'],
  ['A="one\\ntwo"', "one\ntwo"],
  ['A="C:\\data\\"', "C:\\data\\"],
  ["A='one\\n$B\ntwo'", "one\\n$B\ntwo"],
  ['A=`it\'s "so"`', 'it\'s "so"'],
  ["A=it's", "it's"],
])("a dotenv file reads %j", (line, value) => {
  expect(dotenv(`# first\r\n\r\n${line}\r\nB="b"`)).toEqual({
    variables: { A: value, B: "b" },
    warnings: [],
  });
});

test("any value comes back from double quotes", () => {
  const { path, write } = scratch();
  const values = fc.array(fc.string({ unit: fc.constantFrom(..."a #\"'`=\n$é") }));
  fc.assert(
    fc.property(values, (all) => {
      write("env", lines(...all.map((value, n) => `V${n}="${value.replaceAll('"', '\\"')}"`)));
      expect(Object.values(readDotenv(path("env")).variables)).toEqual(all);
    }),
  );
});

test("a dotenv line that cannot be read is named by its number, and never shown", () => {
  const { run } = scratch({
    env: lines("A='x", "y'", "PASSWORD hunter2", 'B="open', "FILTER_LOGS_LEVEL=warn"),
  });
  expect(run("filter-logs", ["--dotenv", "env"], { input: "WARN a\n" })).toMatchObject({
    status: 0,
    out: "WARN a\n",
    err: lines(
      "filter-logs: env:3: this line is not NAME=value, so it is skipped",
      "filter-logs: env:4: no quote closes the value of B, so it is taken as written",
    ),
  });
});

test.each(["--config", "--dotenv"])("%s refuses a huge file, and one without an end", (flag) => {
  const { run, path } = scratch({ huge: "" });
  truncateSync(path("huge"), 2 ** 33);
  for (const name of ["huge", "/dev/zero"])
    expect(run("filter-logs", [flag, name])).toMatchObject({
      status: 2,
      err: `filter-logs: ${name} is over 4M, too large for settings\n`,
    });
});

test("an anchor may be used thousands of times, and a key of one's own beats a merged one", () => {
  const jobs = Array.from({ length: 5000 }, (_, n) => `  job${n}: {run: echo $A ${n}, <<: *usual}`);
  const config = lines("usual: &usual {run: 'false', env: {A: a}}", "jobs:", ...jobs);
  const result = scratch({ config }).run("run-job", ["--config", "config", "job4999"]);
  expect(result).toMatchObject({ status: 0, out: "a 4999\n" });
});

test.each([
  [
    "a0: &a0 [x]\n" +
      Array.from({ length: 12 }, (_, n) => `a${n + 1}: &a${n + 1} [${`*a${n},`.repeat(9)}]\n`).join(
        "",
      ),
    /config:\d+: with \*a\d+, the aliases of this file expand to over 16M/,
  ],
  ["a: &a [*a]", /config:1: "a" is nested more than 16 deep/],
  ["a: 1\nb: *c", /config:2: \*c names no anchor/],
  ["filter-logs:\n  level: warn\n  level: info", /config:3: "level" is given twice/],
])("a config is refused: %#", (config, message) => {
  const { status, err } = scratch({ config }).run("filter-logs", ["--config", "config"]);
  expect([status, err]).toEqual([2, expect.stringMatching(message)]);
});
