import fc from "fast-check";
import { expect, test } from "vitest";
import { Distribution } from "../src/values/distribution.ts";
import { NumberRun } from "../src/values/number-run.ts";

const number = fc.oneof(
  fc.integer({ min: -50, max: 20_000 }),
  fc.double({ min: 1e-3, max: 1e4, noNaN: true }),
  fc.double({ min: 1e-300, max: 1e100, noNaN: true }),
);
const numbers = fc.array(number, { minLength: 1, maxLength: 400, size: "max" });

function distributionOf(values) {
  const distribution = new Distribution();
  for (const value of values) distribution.add(value);
  return distribution;
}

test("percentiles are nearest-rank within 1%", () => {
  fc.assert(
    fc.property(numbers, (values) => {
      const figures = distributionOf(values).figures();
      const sorted = values.toSorted((a, b) => a - b);
      for (const percent of [50, 95, 99]) {
        const exact = sorted[Math.ceil((percent * sorted.length) / 100) - 1];
        expect(Math.abs(figures[`p${percent}`] - exact)).toBeLessThanOrEqual(
          0.01 * Math.abs(exact),
        );
      }
    }),
  );
});

test("stored parts merge into the figures of the whole", () => {
  fc.assert(
    fc.property(fc.array(numbers, { minLength: 1, maxLength: 4 }), (parts) => {
      const merged = new Distribution();
      for (const part of parts)
        merged.merge(JSON.parse(JSON.stringify(distributionOf(part).store())));
      const { sum, mean, stddev, ...exact } = distributionOf(parts.flat()).figures();
      const figures = merged.figures();
      expect(figures).toMatchObject(exact);
      const scale = Math.max(-exact.min, exact.max);
      expect(Math.abs(figures.mean - mean)).toBeLessThanOrEqual(1e-12 * scale);
      expect(Math.abs(figures.stddev - stddev)).toBeLessThanOrEqual(1e-9 * scale + 1e-150);
    }),
  );
});

test("runs give the deviation of single numbers, to the last digit", () => {
  fc.assert(
    fc.property(fc.array(numbers, { minLength: 1, maxLength: 4 }), (parts) => {
      const [total, run] = [new Distribution(), new NumberRun(400)];
      for (const part of parts) {
        run.read(Float64Array.of(NaN, ...part), 0, part.length + 1);
        total.addRun(run);
      }
      const { sum, mean, ...exact } = distributionOf(parts.flat()).figures();
      expect(total.figures()).toMatchObject(exact);
    }),
  );
});

test("round numbers stay round, and sums and deviations keep their digits", () => {
  expect(distributionOf([0.1, 0.3, 0.7]).figures().p50).toBe(0.3);
  expect(distributionOf([1, 1500, 9000]).figures().p50).toBe(1500);
  expect(distributionOf(Array(10).fill(0.1)).figures()).toMatchObject({
    sum: 1,
    mean: 0.1,
    stddev: 0,
  });
  expect(distributionOf([1e12 + 1, 1e12 + 2, 1e12 + 3]).figures().stddev).toBe(1);
});
