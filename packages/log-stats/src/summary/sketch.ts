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
function binOf(value: number): number {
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
const MOST_LISTED = 128;

export type Bin = readonly [value: number, count: number];

export class Sketch {
  /** Most groups have few numbers, and a list of their bins takes far less room than pages do. */
  private listed: number[] | undefined = [];
  private pages: Map<number, Float64Array> | undefined;

  /** About how much memory it takes. */
  get bytes(): number {
    return 12 * (this.listed?.length ?? 0) + PAGE_BYTES * (this.pages?.size ?? 0);
  }

  add(value: number, count = 1): void {
    const { listed } = this;
    if (listed && listed.length + count <= MOST_LISTED) {
      for (let left = count; left > 0; left--) listed.push(binOf(value));
      return;
    }
    if (listed) for (const bin of listed) this.addToPage(bin, 1);
    this.listed = undefined;
    this.addToPage(binOf(value), count);
  }

  /** In rising order. */
  bins(): Bin[] {
    const counts = new Map<number, number>();
    for (const bin of this.listed ?? []) counts.set(bin, (counts.get(bin) ?? 0) + 1);
    for (const [number, page] of this.pages ?? []) {
      page.forEach((count, index) => {
        if (count > 0) counts.set(number * PAGE_BINS + index, count);
      });
    }
    return [...counts].sort(([a], [b]) => a - b).map(([bin, count]) => [valueOfBin(bin), count]);
  }

  private addToPage(bin: number, count: number): void {
    this.pages ??= new Map();
    let page = this.pages.get(bin >> PAGE_BITS);
    if (!page) {
      page = new Float64Array(PAGE_BINS);
      this.pages.set(bin >> PAGE_BITS, page);
    }
    const index = bin & (PAGE_BINS - 1);
    page[index] = (page[index] ?? 0) + count;
  }
}
