import { expect, test } from "vitest";
import { scratch } from "../../../test/support/tools.ts";
import { APP_LOG } from "./support.ts";

function gate(expression, input = APP_LOG) {
  return scratch().run("log-stats", ["--by", "path", "--value", "a.b", "--fail-if", expression], {
    input,
  });
}

test.each([
  ["error_rate>0.3", 1],
  ["error_rate>0.5 or levels.fatal>0", 0],
  ["duration_ms.p99>=2s and not slow.count=0", 1],
  ["duration_ms.p99>2000", 0],
  ["last<1h or last>now", 1],
  ["first=2026-05-01T09:00:05Z", 1],
  ["patterns.0.pattern ~ route and patterns.0.level>=warn", 1],
  ["exists(patterns.1)", 0],
  ["groups.1.key.path in (/a, /c)", 1],
  ["values.a.b.max!=1", 0],
  ["exists(folded.groups)", 0],
])("--fail-if %j exits with %i, and still prints", (expression, status) => {
  expect(gate(expression)).toMatchObject({
    status,
    out: expect.stringContaining("2 errors in 6 records"),
  });
});

test("a comparison with a null is false", () => {
  expect(gate("duration_ms.p99>1 or first<now", "").status).toBe(0);
});

test.each([
  ["eror_rate>1", "did you mean error_rate?"],
  ["p99>1", "did you mean duration_ms.p99?"],
  ["trend=increasing", "it comes with --bucket"],
  ["baseline.new_patterns>0", "it comes with --baseline"],
  ["duration_ms>1", "has several parts"],
  ["error_rate>5%", "write 5% as 0.05"],
  ["records>5m", "is not a number"],
  ["constructor=1", "has no field"],
])("--fail-if %j is refused before anything is read", (expression, message) => {
  expect(gate(expression)).toMatchObject({
    status: 2,
    out: "",
    err: expect.stringContaining(message),
  });
});

test("a reader that goes away does not open the gate", () => {
  const { run } = scratch({ log: "2026-05-01T00:00:00Z ERROR a\n2026-05-01T02:00:00Z ERROR a\n" });
  const script =
    "set -o pipefail; log-stats --bucket 1s -o csv --fail-if 'records>1' log | head -c 1";
  expect(run("bash", ["-c", script]).status).toBe(1);
});

test.each([
  ["--patterns off --fail-if distinct_patterns>0", "says nothing with --patterns off"],
  ["--top 3 --fail-if patterns.3.count>0", "past --top 3"],
  ["--combine -f --fail-if bogus>1 log", "has no field"],
])("a gate that could never shut is refused: %s", (args, message) => {
  expect(scratch({ log: "" }).run("log-stats", args.split(" "))).toMatchObject({
    status: 2,
    err: expect.stringContaining(message),
  });
});
