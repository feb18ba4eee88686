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

test.each([
  ["event", "request_failed", "request_done"],
  ["logger", "app.errors", "app"],
  ["tags", ["error", "api"], ["api"]],
  ["class", "5xx", "2xx"],
  ["response", 502, 200],
  ["sev", "E", "I"],
  ["timed_out", true, false],
  ["payment_status", "declined", "paid"],
])("%s=%s restates the failure, and does not hide its cause", (name, bad, good) => {
  const describe = (_, draw) => {
    const version = draw(4);
    const fails = draw(100) < (version === 2 ? 20 : 1);
    return { fails, version, [name]: fails ? bad : good };
  };
  expect(errorCauses(3000, describe)).toEqual(["version=2"]);
});

test.each([
  ["cache_status", "MISS", "HIT"],
  ["customer_level", "gold", "basic"],
  ["message_type", "refund", "order"],
  ["batch_size", 500, 10],
  ["airport_code", "LHR", "AMS"],
  ["time_zone", "Asia/Tokyo", "UTC"],
  ["api_version", "2024-06-20", "2023-10-16"],
  ["timeout", "1s", "30s"],
  ["service", "error-tracker", "shop"],
])("%s=%s is a cause, though it sounds like the failure or a time", (name, bad, good) => {
  const describe = (_, draw) => {
    const isBad = draw(4) === 0;
    return { fails: draw(100) < (isBad ? 20 : 1), [name]: isBad ? bad : good };
  };
  expect(errorCauses(3000, describe)).toEqual([`${name}=${bad}`]);
});

test.each([
  ["its path, where its query never repeats", (n, part) => `/${part}?id=${n}`, "path=/2"],
  ["its query, where the path is the same", (_, part) => `/api?do=${part}`, "path=/api?do=2"],
])("a URL is a cause by %s", (_, pathOf, wanted) => {
  const describe = (n, draw) => {
    const part = draw(4);
    return { fails: draw(100) < (part === 2 ? 20 : 1), path: pathOf(n, part) };
  };
  expect(errorCauses(3000, describe)).toEqual([wanted]);
});

test("a value that all errors have and no others hides only what follows from it", () => {
  const inOtherWords = (_, draw) => {
    const version = draw(4);
    const fails = draw(100) < (version === 2 ? 20 : 1);
    return { fails, ausgang: fails ? "abgelehnt" : "gut", art: fails ? draw(2) : 2, version };
  };
  expect(errorCauses(3000, inOtherWords)).toEqual(["ausgang=abgelehnt", "version=2"]);
  const hostIsDown = (_, draw) => {
    const host = draw(12);
    return { fails: host === 9, host, ip: `10.0.0.${host}`, zone: host >> 2, path: draw(4) };
  };
  expect(errorCauses(3000, hostIsDown)).toEqual(["host=9"]);
});
