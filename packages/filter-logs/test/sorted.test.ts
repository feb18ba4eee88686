import fc from "fast-check";
import { expect, test } from "vitest";
import { scratch } from "../../../test/support/tools.ts";

const START = Date.parse("2026-10-24T00:00:00Z");
const RECORDS = 200_000;
const iso = (second) => new Date(START + 1000 * second).toISOString();
const logOf = (line) => Array.from({ length: RECORDS }, (_, second) => line(second)).join("");
const jitter = (second) => second + ((second * 7919) % 240);

const LOGS = {
  "traces, lines out of order and wrong times": (second) =>
    `${iso(second % 1000 === 7 ? -1e8 : jitter(second))} ERROR failed ${second}\n${"\tat frame\n".repeat(second % 50_000 === 9 ? 40_000 : second % 3)}`,
  JSON: (second) => `{"time":"${iso(second)}","level":"error","msg":"failed ${second}"}\n`,
  "local times, on the night when the clocks go back": (second) => {
    const east = second < 25 * 3600 ? 7200 : 3600;
    return `${iso(second + east).slice(0, 19)} ERROR failed ${second}\n`;
  },
};

test.each(Object.keys(LOGS))("--sorted selects the same records in a log with %s", (name) => {
  const { run } = scratch({ f: logOf(LOGS[name]) });
  const edge = fc.option(fc.noBias(fc.integer({ min: -1000, max: RECORDS + 1000 })), { freq: 6 });
  const examples = [
    [24.5 * 3600, 24.6 * 3600],
    [50_000, 50_020],
  ];
  fc.assert(
    fc.property(edge, edge, (since, until) => {
      const range = [
        ["--since", since],
        ["--until", until],
      ].flatMap(([flag, second]) => (second === null ? [] : [flag, iso(second)]));
      const [whole, searched] = [[], ["--sorted"]].map((more) =>
        run("filter-logs", [...range, ...more, "--tz", "Europe/Berlin", "f"]),
      );
      expect([searched.out === whole.out, searched.err]).toEqual([true, ""]);
    }),
    { numRuns: 7, examples },
  );
});

test.each(["filter-logs -c", "filter-logs -c --cursor c", "log-stats -o json"])(
  "%s reads little of it",
  (command) => {
    const { shell } = scratch({
      f: logOf((second) => `${iso(second)} ERROR ${"x".repeat(300)}\n`),
    });
    // A shell's count of the bytes read includes that of its finished children.
    const { out } = shell(
      `${command} --sorted --since ${iso(RECORDS - 600)} f; grep rchar /proc/$$/io`,
    );
    expect(out).toMatch(/^600$|"records":600\b/m);
    expect(Number(/rchar: (\d+)/.exec(out)[1])).toBeLessThan(8e6);
  },
);

test("a log that breaks the promise is read whole", () => {
  const { shell } = scratch({ f: logOf((second) => `${iso(second % 70_000)} ERROR a\n`) });
  expect(shell(`filter-logs -c --sorted --since ${iso(100)} --until ${iso(200)} f`)).toMatchObject({
    out: "300\n",
    err: expect.stringContaining("do not rise"),
  });
});
