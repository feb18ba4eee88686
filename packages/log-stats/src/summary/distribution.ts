import { type Bin, Sketch } from "./sketch.ts";

/** The squares of larger numbers overflow. */
export const LARGEST_NUMBER = 1e100;

export interface StoredDistribution {
  readonly min: number;
  readonly max: number;
  readonly sum: number;
  /** The sum of the squared distances from the mean. */
  readonly squares: number;
  readonly bins: readonly Bin[];
}

export interface Figures {
  readonly count: number;
  readonly min: number;
  readonly max: number;
  readonly sum: number;
  readonly mean: number;
  readonly stddev: number;
  readonly p50: number;
  readonly p95: number;
  readonly p99: number;
}

/** Any amount of numbers, in little room. */
export class Distribution {
  count = 0;
  readonly sketch = new Sketch();
  private min = Infinity;
  private max = -Infinity;
  private sum = 0;
  /** What rounding has taken from the sum. */
  private lost = 0;
  private mean = 0;
  private squares = 0;

  add(value: number): void {
    if (value < this.min) this.min = value;
    if (value > this.max) this.max = value;
    this.addToSum(value);
    // Welford's method, which keeps its digits where the numbers are large and close together.
    const distance = value - this.mean;
    this.mean += distance / ++this.count;
    this.squares += distance * (value - this.mean);
    this.sketch.add(value);
  }

  merge(other: StoredDistribution | null): void {
    if (!other) return;
    const count = other.bins.reduce((total, [, times]) => total + times, 0);
    const distance = other.sum / count - this.mean;
    const share = count / (this.count + count);
    this.squares += other.squares + distance * distance * this.count * share;
    this.mean += distance * share;
    this.count += count;
    this.min = Math.min(this.min, other.min);
    this.max = Math.max(this.max, other.max);
    this.addToSum(other.sum);
    for (const [value, times] of other.bins) this.sketch.add(value, times);
  }

  store(): StoredDistribution | null {
    const { count, min, max, sum, lost, squares } = this;
    return count === 0 ? null : { min, max, sum: sum + lost, squares, bins: this.sketch.bins() };
  }

  figures(): Figures | null {
    const stored = this.store();
    if (!stored) return null;
    const { count } = this;
    const { min, max, sum, squares, bins } = stored;
    const percentile = (percent: number): number => {
      let left = Math.ceil((percent * count) / 100);
      if (left === 1 || left === count) return left === 1 ? min : max;
      const [value = max] =
        bins.find(([, times]) => {
          left -= times;
          return left <= 0;
        }) ?? [];
      return Math.min(max, Math.max(min, value));
    };
    const stddev = min === max ? 0 : Math.sqrt(squares / (count - 1));
    const [p50, p95, p99] = [percentile(50), percentile(95), percentile(99)];
    return { count, min, max, sum, mean: min === max ? min : sum / count, stddev, p50, p95, p99 };
  }

  private addToSum(value: number): void {
    const { sum } = this;
    this.sum = sum + value;
    const added = this.sum - sum;
    this.lost += sum - (this.sum - added) + (value - added);
  }
}
