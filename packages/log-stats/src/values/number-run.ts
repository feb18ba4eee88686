import { binOf } from "./sketch.ts";

/** The extremes, the sum and the bins of some numbers, worked out once for all the distributions that take them. */
export class NumberRun {
  count = 0;
  min = Infinity;
  max = -Infinity;
  sum = 0;
  /** What rounding has taken from the sum. */
  lost = 0;
  readonly numbers: Float64Array;
  readonly bins: Int32Array;

  constructor(longest: number) {
    this.numbers = new Float64Array(longest);
    this.bins = new Int32Array(longest);
  }

  /** Takes `values[from, to)` in place of the last numbers. A missing one is NaN. */
  read(values: Float64Array, from: number, to: number): void {
    const { numbers, bins } = this;
    let count = 0;
    let min = Infinity;
    let max = -Infinity;
    let sum = 0;
    let lost = 0;
    for (let index = from; index < to; index++) {
      const value = values[index] as number;
      if (Number.isNaN(value)) continue;
      if (value < min) min = value;
      if (value > max) max = value;
      lost += roundingError(sum, value);
      sum += value;
      numbers[count] = value;
      bins[count++] = binOf(value);
    }
    this.count = count;
    this.min = min;
    this.max = max;
    this.sum = sum;
    this.lost = lost;
  }
}

/** What `a + b` lacks of the true sum, by Knuth's method. For 1e16 and 1 it is 1. */
export function roundingError(a: number, b: number): number {
  const sum = a + b;
  const added = sum - a;
  return a - (sum - added) + (b - added);
}
