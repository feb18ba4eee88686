import type { LogRecord, RecordView } from "@pipewright/log-records";

const MOST_BYTES = 6 * 1024 * 1024;
const LONGEST_RECORD = 256 * 1024;
/** Above any lot. Lots have 30 bits, since V8 would put larger numbers in a box. */
const NO_LIMIT = 2 ** 30;

interface SampledRecord {
  readonly lot: number;
  readonly record: LogRecord;
  readonly bytes: number;
}

/** The records of one kind that have the lowest lots, which is a fair sample of all of them. */
class Sample {
  /** No record with this lot or a higher one is wanted. */
  limit = NO_LIMIT;
  private drawn: SampledRecord[] = [];
  private bytes = 0;

  constructor(private readonly size: number) {}

  add(lot: number, record: LogRecord): void {
    const bytes = record.lines.reduce((sum, line) => sum + line.length, 0);
    if (bytes > LONGEST_RECORD) return;
    this.bytes += bytes;
    this.drawn.push({ lot, record, bytes });
    // Lots are spread evenly, so this drops about a fifth, and needs no sorting.
    while (this.drawn.length > 1.4 * this.size || this.bytes > MOST_BYTES) {
      this.limit = Math.floor(0.8 * this.limit);
      this.drawn = this.drawn.filter((each) => each.lot < this.limit);
      this.bytes = this.drawn.reduce((sum, each) => sum + each.bytes, 0);
    }
  }

  records(): LogRecord[] {
    const lowest = this.drawn.toSorted((a, b) => a.lot - b.lot).slice(0, this.size);
    return lowest.map(({ record }) => record);
  }
}

/**
 * A sample of each side of the two questions: which records fail, and which are slow. A record's lot
 * comes from its number alone, so the samples do not depend on how the input was cut, and they share records.
 */
export class Samples {
  readonly errors = new Sample(400);
  readonly nonErrors = new Sample(600);
  readonly slow = new Sample(400);
  /** Of those that have a duration. */
  readonly fast = new Sample(600);
  private state = 0;

  /** `isSlow` is undefined for a record without a duration. */
  add(view: RecordView, isError: boolean, isSlow: boolean | undefined): void {
    // A Weyl sequence through MurmurHash3's finalizer.
    this.state = (this.state + 0x9e3779b9) | 0;
    let lot = Math.imul(this.state ^ (this.state >>> 16), 0x85ebca6b);
    lot = Math.imul(lot ^ (lot >>> 13), 0xc2b2ae35);
    lot = (lot ^ (lot >>> 16)) >>> 2;
    const byLevel = isError ? this.errors : this.nonErrors;
    if (lot < byLevel.limit) byLevel.add(lot, view.record);
    if (isSlow === undefined) return;
    const byDuration = isSlow ? this.slow : this.fast;
    if (lot < byDuration.limit) byDuration.add(lot, view.record);
  }
}
