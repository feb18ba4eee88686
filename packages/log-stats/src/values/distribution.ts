import { limitGarbage } from "@pipewright/cli-kit";
import { type NumberRun, roundingError } from "./number-run.ts";
import { type Bin, countPacked, Sketch } from "./sketch.ts";

/** The squares of larger numbers overflow. */
export const LARGEST_NUMBER = 1e100;

interface Moments {
  readonly min: number;
  readonly max: number;
  readonly sum: number;
  /** The sum of the squared distances from the mean. */
  readonly squares: number;
}

export interface StoredDistribution extends Moments {
  readonly bins: readonly Bin[];
}

/** The same in less room, for the many of a timeline. The sketch is packed, in Base64. */
export type PackedDistribution = readonly [
  min: number,
  max: number,
  sum: number,
  squares: number,
  sketch: string,
];

export function unpackedSketch(base64: string): string {
  return Buffer.from(base64, "base64").toString("latin1");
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

  /** Takes the numbers in order, so that `stddev` is to its last digit what `add` gives. */
  addRun(run: NumberRun): void {
    let { count, mean, squares } = this;
    for (let index = 0; index < run.count; index++) {
      const value = run.numbers[index] as number;
      const distance = value - mean;
      mean += distance / ++count;
      squares += distance * (value - mean);
    }
    this.count = count;
    this.mean = mean;
    this.squares = squares;
    this.addExtremesAndSum(run);
    this.lost += run.lost;
    this.sketch.addBins(run.bins, run.count);
  }

  merge(other: StoredDistribution | null): void {
    if (!other) return;
    const count = other.bins.reduce((total, [, times]) => total + times, 0);
    this.addMoments(count, other);
    for (const [value, times] of other.bins) this.sketch.add(value, times);
  }

  mergePacked([min, max, sum, squares, base64]: PackedDistribution): void {
    const packed = unpackedSketch(base64);
    this.addMoments(countPacked(packed), { min, max, sum, squares });
    this.sketch.addPacked(packed);
  }

  addAll(other: Distribution): void {
    this.addMoments(other.count, other.moments());
    this.sketch.addSketch(other.sketch);
  }

  store(): StoredDistribution | null {
    return this.count === 0 ? null : { ...this.moments(), bins: this.sketch.bins() };
  }

  storePacked(): PackedDistribution {
    const { min, max, sum, squares } = this.moments();
    return [min, max, sum, squares, Buffer.from(this.sketch.pack(), "latin1").toString("base64")];
  }

  figures(): Figures | null {
    const { count } = this;
    if (count === 0) return null;
    // A report may ask this of a hundred thousand buckets and groups.
    limitGarbage();
    const { min, max, sum, squares } = this.moments();
    const ranks = [50, 95, 99].map((percent) => Math.ceil((percent * count) / 100));
    const values = count > 2 ? this.sketch.valuesAt(ranks) : [];
    const [p50 = max, p95 = max, p99 = max] = ranks.map((rank, at) =>
      rank === 1 ? min : rank === count ? max : Math.min(max, Math.max(min, values[at] ?? max)),
    );
    const stddev = min === max ? 0 : Math.sqrt(squares / (count - 1));
    return { count, min, max, sum, mean: min === max ? min : sum / count, stddev, p50, p95, p99 };
  }

  private moments(): Moments {
    const { min, max, sum, lost, squares } = this;
    return { min, max, sum: sum + lost, squares };
  }

  private addMoments(count: number, other: Moments): void {
    const distance = other.sum / count - this.mean;
    const share = count / (this.count + count);
    this.squares += other.squares + distance * distance * this.count * share;
    this.mean += distance * share;
    this.count += count;
    this.addExtremesAndSum(other);
  }

  private addExtremesAndSum(other: Omit<Moments, "squares">): void {
    this.min = Math.min(this.min, other.min);
    this.max = Math.max(this.max, other.max);
    this.addToSum(other.sum);
  }

  private addToSum(value: number): void {
    this.lost += roundingError(this.sum, value);
    this.sum += value;
  }
}
