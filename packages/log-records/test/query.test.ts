import { CommandError } from "@pipewright/cli-kit";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compareDecimals } from "../src/query/decimal.ts";
import { compileRegex, requiredTexts } from "../src/query/regex.ts";
import { read, STRATEGIES, selectionOf } from "./support/reading.ts";

const LOG = [
  '{"n":0,"level":"error","status":503,"user":{"name":"ana"},"duration_ms":1500,"id":9007199254740993}',
  'n=1 level=info status=200 user.name="bo b" duration=20ms id=9007199254740992 wait_s=3',
  "2026-05-01T12:00:00Z WARN done n=2 status=404 duration=2.5s code=007\n  at pool.acquire",
  '{"n":3,"status":"ok","ok":true,"msg":"caf\\u00e9"}',
];

test.each([
  ["status>=400", "02"],
  ["status != 503", "123"],
  ["user.name != ana", "1"],
  ["not user.name = ana", "123"],
  ["status in (200, ok)", "13"],
  ["status not in (200, ok)", "02"],
  ["status ~ ^[45]0", "02"],
  ['user.name !~ "^a"', "1"],
  ["user.name = 'bo b'", "1"],
  ["duration > 1s", "02"],
  ["duration <= 20", "1"],
  ["duration_ms >= 1.5s", "0"],
  ["wait_s > 2500ms", "1"],
  ["level >= warning", "02"],
  ["level < warn", "1"],
  ["level = unknown", "3"],
  ["id = 9007199254740993", "0"],
  ["id < 9007199254740993", "1"],
  ["code = 7", "2"],
  ['code = "7"', ""],
  ["ok = true", "3"],
  ["message = café", "3"],
  ["time < 2026-05-02", "2"],
  ["exists(user) or exists(code)", "02"],
  ["exists(time) or exists(stack)", "2"],
  ["exists(level)", "012"],
  ["stack ~ pool", "2"],
  ["n=0 or n=1 and status=404", "0"],
  ["(n=0 OR n=1) AND NOT(status=503)", "1"],
  ["n==0||n==3", "03"],
  ["constructor = x or exists(__proto__)", ""],
])("%s", async (condition, expected) => {
  for (const strategy of STRATEGIES) {
    const { records } = await read(LOG.join("\n"), { ...strategy, select: { where: [condition] } });
    expect(records.map((record) => record.field("n").text).join("")).toBe(expected);
  }
});

test.each([
  ["status >", 9, "expected a value"],
  ["status", 7, "expected =, !="],
  ["a=1 b=2", 5, 'expected "and" or "or"'],
  ["(a=1", 5, 'expected ")"'],
  ['a="b', 3, "never closed"],
  ["a=1 and level>loud", 15, 'unknown level "loud"'],
  ["duration>fast", 10, "not a duration"],
  ["a~'('", 3, "not a valid regex"],
  ["process.exit(1)", 13, "expected =, !="],
])("the error in %s points at column %i", (condition, column, problem) => {
  const build = () => selectionOf({ where: [condition] });
  expect(build).toThrow(problem);
  expect(build).toThrow(`column ${column}:`);
  expect(build).toThrow(`\n  ${condition}\n  ${" ".repeat(column - 1)}^`);
});

test("any text is a query or a clear error", () => {
  const parts = fc.constantFrom(
    ..."a level time ( ) ( \" ' \\ , = < ~ ! 1 1s and or not in exists".split(" "),
    " ",
    " ",
  );
  fc.assert(
    fc.property(fc.array(parts), (all) => {
      try {
        expect(selectionOf({ where: [all.join("")] }).matches).toBeTypeOf("function");
      } catch (error) {
        expect(error).toBeInstanceOf(CommandError);
      }
    }),
  );
  expect(() => selectionOf({ where: ["(".repeat(100_000)] })).toThrow("nested more than");
});

test("decimals compare as big integers do", () => {
  fc.assert(
    fc.property(fc.bigInt(), fc.bigInt({ min: -2n, max: 2n }), (value, step) => {
      expect(Math.sign(compareDecimals(`${value + step}.0`, `${value}0e-1`)) + 0).toBe(
        Math.sign(Number(step)),
      );
    }),
  );
});

test("the text that a regex is said to need is in every match", () => {
  const part = fc.constantFrom(
    ..."a b ab . \\. \\d \\x61 [ab] [|] (a|b) (?:ab) (?!a) | * + ? {0,2} {2} ^ $".split(" "),
  );
  const text = fc.string({ unit: fc.constantFrom(..."ab.1|") });
  fc.assert(
    fc.property(
      fc.array(part, { maxLength: 6 }),
      fc.array(text, { minLength: 20 }),
      (parts, texts) => {
        fc.pre(!/(?:^|[|*+?}^$]|\(\?!a\))[*+?{]/.test(parts.join("").replaceAll("(?", "(")));
        const regex = compileRegex(parts.join(""));
        const needles = requiredTexts(regex) ?? [""];
        expect(
          texts.filter((one) => regex.test(one) && !needles.some((needle) => one.includes(needle))),
        ).toEqual([]);
      },
    ),
  );
});
