// Counts of numbers, each rounded away from zero by less than 1%. The steps are decimal, so whole
// numbers up to 200 and round ones such as 1,500 stay as they are, which a DDSketch cannot offer.

/** A decade runs from 100 to 1,000: by 1 up to 200, by 2 up to 500, and then by 5. */
const BINS_IN_A_DECADE = 350;
const LOWEST_DECADE = -330;
/** Keeps 0.3, which is scaled to 300.00000000000006, in its own bin. */
const FUZZ = 1e-9;

function computeBin(size: number): number {
  const decade = Math.floor(Math.log10(size));
  // In two steps, since 10 to the power of -324 is no double.
  const scaled = (size / 10 ** (decade >> 1) / 10 ** (decade - (decade >> 1))) * 100 - FUZZ;
  const step = scaled <= 200 ? scaled - 100 : scaled <= 500 ? scaled / 2 : 250 + (scaled - 500) / 5;
  return (decade - LOWEST_DECADE) * BINS_IN_A_DECADE + Math.ceil(step);
}

const wholeNumberBins = new Int32Array(16_384);

/** Bins are in the order of their values. */
export function binOf(value: number): number {
  if (value <= 0) return value === 0 ? 0 : -computeBin(-value);
  if ((value & (wholeNumberBins.length - 1)) !== value) return computeBin(value);
  wholeNumberBins[value] ||= computeBin(value);
  return wholeNumberBins[value];
}

function valueOfBin(bin: number): number {
  if (bin <= 0) return bin === 0 ? 0 : -valueOfBin(-bin);
  const step = bin % BINS_IN_A_DECADE;
  const digits = step <= 100 ? 100 + step : step <= 250 ? 2 * step : 500 + 5 * (step - 250);
  return Number(`${digits}e${Math.floor(bin / BINS_IN_A_DECADE) + LOWEST_DECADE - 2}`);
}

const PAGE_BITS = 6;
const PAGE_BINS = 1 << PAGE_BITS;
const PAGE_BYTES = 8 * PAGE_BINS + 250;
/** A typed array of this size takes twenty times as long to make. */
const EMPTY_PAGE = Array.from({ length: PAGE_BINS }, () => 0);
const MOST_LISTED = 128;

export type Bin = readonly [value: number, count: number];

/** Numbers from 0 up, in 7 bits a character. The 8th says that more follow. */
function packNumbers(numbers: readonly number[]): string {
  const bytes: number[] = [];
  for (let number of numbers) {
    for (; number > 127; number = Math.floor(number / 128)) bytes.push(128 + (number % 128));
    bytes.push(number);
  }
  return Buffer.from(bytes).toString("latin1");
}

/** No bin is lower, so that the first step of a packed sketch is upwards too. */
const LOWEST_BIN = 2 * LOWEST_DECADE * BINS_IN_A_DECADE;

function forEachPacked(packed: string, visit: (bin: number, count: number) => void): void {
  let [at, bin] = [0, LOWEST_BIN];
  const next = (): number => {
    let number = 0;
    for (let weight = 1; ; weight *= 128) {
      const byte = packed.charCodeAt(at++) || 0;
      number += (byte & 127) * weight;
      if (byte < 128) return number;
    }
  };
  while (at < packed.length) {
    bin += next();
    visit(bin, next());
  }
}

/** How many numbers a packed sketch has, or NaN if it is none. */
export function countPacked(packed: string): number {
  let total = 0;
  forEachPacked(packed, (bin, count) => {
    total += count > 0 && bin < -LOWEST_BIN ? count : NaN;
  });
  return total;
}

export class Sketch {
  /** Most groups have few numbers, and a list of their bins takes far less room than pages do. */
  private listed: number[] | undefined;
  /** From `firstPage` on, with holes. A Map would take a fifth of a report's time. */
  private pages: (number[] | undefined)[] | undefined;
  private firstPage = 0;
  private pagesInUse = 0;
  /** Apart from the pages, since its bin lies far from those of all usual numbers. */
  private zeros = 0;
  /** The least room of all, for numbers that are no longer added to: each bin's step from the last, and its count. */
  private packed = "";

  /** About how much memory it takes. */
  get bytes(): number {
    const { listed, pages, packed } = this;
    const paged = PAGE_BYTES * this.pagesInUse + 8 * (pages?.length ?? 0);
    return (listed ? 150 + 12 * listed.length : 0) + paged + packed.length;
  }

  add(value: number, count = 1): void {
    this.addToBin(binOf(value), count);
  }

  /** The first `count` of these, which are from `binOf`. */
  addBins(bins: Int32Array, count: number): void {
    for (let index = 0; index < count; index++) this.addToBin(bins[index] as number, 1);
  }

  addSketch(other: Sketch): void {
    other.visitBins((bin, count) => this.addToBin(bin, count));
  }

  addPacked(packed: string): void {
    if (!this.packed) this.packed = packed;
    else forEachPacked(packed, (bin, count) => this.addToBin(bin, count));
  }

  pack(): string {
    if (!this.listed && !this.pages) return this.packed;
    const { bins, counts } = this.sorted();
    const steps: number[] = [];
    for (const [at, bin] of bins.entries())
      steps.push(bin - (bins[at - 1] ?? LOWEST_BIN), counts[at] ?? 0);
    [this.listed, this.pages, this.packed] = [undefined, undefined, packNumbers(steps)];
    [this.pagesInUse, this.zeros] = [0, 0];
    return this.packed;
  }

  /** In rising order. */
  bins(): Bin[] {
    const { bins, counts } = this.sorted();
    return bins.map((bin, at) => [valueOfBin(bin), counts[at] ?? 0]);
  }

  /** The numbers at these places in rising order, which count from 1 and rise too. */
  valuesAt(ranks: readonly number[]): number[] {
    const { bins, counts } = this.sorted();
    let [at, passed] = [0, counts[0] ?? 0];
    return ranks.map((rank) => {
      while (passed < rank && at + 1 < bins.length) passed += counts[++at] ?? 0;
      return valueOfBin(bins[at] ?? 0);
    });
  }

  /** In no order, and a bin may come more than once. */
  private visitBins(visit: (bin: number, count: number) => void): void {
    forEachPacked(this.packed, visit);
    for (const bin of this.listed ?? []) visit(bin, 1);
    if (this.zeros > 0) visit(0, this.zeros);
    this.pages?.forEach((page, at) => {
      const first = (this.firstPage + at) * PAGE_BINS;
      for (let index = 0; page && index < PAGE_BINS; index++)
        if (page[index]) visit(first + index, page[index] ?? 0);
    });
  }

  private sorted(): { bins: number[]; counts: number[] } {
    const all = new Map<number, number>();
    this.visitBins((bin, count) => all.set(bin, (all.get(bin) ?? 0) + count));
    const bins = [...Int32Array.from(all.keys()).sort()];
    return { bins, counts: bins.map((bin) => all.get(bin) ?? 0) };
  }

  private addToBin(bin: number, count: number): void {
    const { pages } = this;
    const at = (bin >> PAGE_BITS) - this.firstPage;
    const page = pages !== undefined && at >= 0 && at < pages.length ? pages[at] : undefined;
    const index = bin & (PAGE_BINS - 1);
    if (page !== undefined) page[index] = (page[index] ?? 0) + count;
    else if (pages === undefined) this.addToList(bin, count);
    else if (bin === 0) this.zeros += count;
    else this.addPage(pages, bin >> PAGE_BITS)[index] = count;
  }

  private addToList(bin: number, count: number): void {
    const listed = this.listed ?? [];
    const length = listed.length + count;
    if (length <= MOST_LISTED) {
      // Many lists stay this short, and `push` would reserve room for 17.
      this.listed = listed.length === 0 ? [bin] : listed;
      while (this.listed.length < length) this.listed.push(bin);
      return;
    }
    [this.listed, this.pages] = [undefined, []];
    for (const earlier of listed) this.addToBin(earlier, 1);
    this.addToBin(bin, count);
  }

  private addPage(pages: (number[] | undefined)[], number: number): number[] {
    if (pages.length === 0) this.firstPage = number;
    if (number < this.firstPage) pages.unshift(...Array<undefined>(this.firstPage - number));
    this.firstPage = Math.min(this.firstPage, number);
    while (pages.length < number - this.firstPage) pages.push(undefined);
    const page = EMPTY_PAGE.slice();
    pages[number - this.firstPage] = page;
    this.pagesInUse++;
    return page;
  }
}
