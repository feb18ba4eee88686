import fc from "fast-check";
import { expect, test } from "vitest";
import { scratch } from "../../../test/support/tools.ts";
import { logChance } from "../src/causes/fisher.ts";
import { report } from "./support.ts";

/** `describe` gets the record's number, and a function that draws a whole number below its argument. */
function logOf(count, describe, seed = 1) {
  let state = seed * 7919;
  const draw = (below) => {
    state = (state * 48271) % 2147483647;
    return state % below;
  };
  const spell = ({ fails, ...fields }) =>
    JSON.stringify({ level: fails ? "error" : "info", msg: "m", ...fields });
  return Array.from({ length: count }, (_, n) => `${spell(describe(n, draw))}\n`).join("");
}

const pairsIn = (causes) => causes.map(({ field, value }) => `${field}=${value}`);
const errorCauses = (...args) => pairsIn(report(logOf(...args)).causes.errors);

test("the test gives the exact chance", () => {
  const choose = (all, some) => (some === 0 ? 1 : (choose(all - 1, some - 1) * all) / some);
  fc.assert(
    fc.property(
      fc.nat(12),
      fc.nat(12),
      fc.nat(12),
      fc.nat(12),
      (hits, misses, otherHits, otherMisses) => {
        const [total, otherTotal] = [hits + misses, otherHits + otherMisses];
        let ways = 0;
        for (let own = hits; own <= Math.min(total, hits + otherHits); own++)
          ways += choose(total, own) * choose(otherTotal, hits + otherHits - own);
        const chance = ways / choose(total + otherTotal, hits + otherHits);
        expect(Math.exp(logChance({ hits, total, otherHits, otherTotal }))).toBeCloseTo(chance, 9);
      },
    ),
  );
});

test("it names what errors and slow records have in common, and not what goes with that or says it again", () => {
  const input = logOf(20_000, (n, draw) => {
    const [host, path] = [draw(5), draw(4)];
    const fails = draw(100) < (host === 3 ? 16 : 1);
    const duration_ms = draw(100) < (path === 1 ? 20 : 1) ? 3000 : 20;
    const outcome = {
      status: fails ? 502 : 200,
      res: { statusCode: fails ? 502 : 200 },
      ok: !fails,
      bytes: fails ? 157 : draw(9),
    };
    const place = {
      server: { host: `web ${host}` },
      zone: host >> 1,
      ip: `10.0.0.${host}`,
      path: `/${path}`,
    };
    return { fails, ...outcome, ...place, duration_ms, id: n, ...(fails && { upstream: "db" }) };
  });
  const { causes } = report(input);
  expect(causes).toEqual({
    errors: [
      {
        field: "server.host",
        value: "web 3",
        share: expect.closeTo(0.8, 0.9),
        share_elsewhere: expect.closeTo(0.17, 1),
      },
    ],
    slow: [
      {
        field: "path",
        value: "/1",
        share: expect.closeTo(0.87, 1),
        share_elsewhere: expect.closeTo(0.21, 1),
      },
    ],
  });
  const box = scratch({ "a.log": input });
  expect(JSON.parse(box.run("log-stats", ["-o", "json", "a.log"]).out).causes).toEqual(causes);
  expect(box.run("log-stats", ["a.log"]).out).toMatch(
    /In common\n {2}errors {2}server.host="web 3" {3}\d\d% of them, \d\d% of the others\n {2}slow {4}path=\/1 /,
  );
  expect(box.run("log-stats", ["--fail-if", "causes.slow.0.field = path", "a.log"]).status).toBe(1);
});

test.each([1, 2, 3, 4, 5, 6])("chance is no cause, however many fields are tried (%i)", (seed) => {
  const describe = (_, draw) => ({
    fails: draw(300) < seed ** 2,
    ...Object.fromEntries(
      Array.from({ length: 100 }, (_, field) => [`f${field}`, draw(2 + field)]),
    ),
  });
  expect(errorCauses(3000, describe, seed)).toEqual([]);
});

test.each([
  ["two hosts", ({ host }) => host < 2, ["host=0", "host=1"]],
  [
    "a host and a path together",
    ({ host, path }) => host === 0 && path === 0,
    ["host=0", "path=0"],
  ],
  ["a flag that few records have", ({ canary }) => canary, ["canary=true"]],
])("it finds %s", (_, isBad, wanted) => {
  const describe = (_, draw) => {
    const fields = { host: draw(8), path: draw(4), canary: draw(10) === 0 || undefined };
    return { fails: draw(1000) < (isBad(fields) ? 400 : 2), ...fields };
  };
  expect(errorCauses(20_000, describe).sort()).toEqual(wanted);
});

test("a few errors at the end of a long log are all seen", () => {
  const describe = (n, draw) => (n < 100_000 ? { host: draw(10) } : { fails: true, host: 4 });
  expect(report(logOf(100_012, describe)).causes.errors).toMatchObject([{ value: "4", share: 1 }]);
});

test("in a mixed log, what all requests have is no cause", () => {
  const describe = (n, draw) =>
    n % 5 ? {} : { fails: draw(10) === 0, method: draw(10) ? "GET" : "POST" };
  expect(errorCauses(20_000, describe)).toEqual([]);
});
