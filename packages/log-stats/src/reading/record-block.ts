import type { Level } from "@pipewright/log-records";
import { ERROR } from "../summary/record-totals.ts";
import { DURATIONS, type TimeSlot } from "../summary/slot.ts";
import type { Summary } from "../summary/summary.ts";
import { Distribution } from "../values/distribution.ts";
import { NumberRun } from "../values/number-run.ts";

/** Fixed, so that no figure's last digit depends on how the input was cut. */
const BLOCK_RECORDS = 512;

/**
 * The levels, times and numbers of some records, on their way into a summary's totals and timeline.
 * Neighbours mostly share a slot, and cost far less when they are added together.
 */
export class RecordBlock {
  private count = 0;
  private readonly levels = new Uint8Array(BLOCK_RECORDS);
  private readonly times = new Float64Array(BLOCK_RECORDS);
  /** The durations, and then the numbers of each --value, as in a slot. */
  private readonly numbers: Float64Array;
  private readonly values: readonly Distribution[];
  private readonly run = new NumberRun(BLOCK_RECORDS);

  constructor(private readonly summary: Summary) {
    this.values = [...summary.values.values()];
    this.numbers = new Float64Array((1 + this.values.length) * BLOCK_RECORDS);
  }

  /** Gives the next record a number. A missing one is NaN. */
  setNumber(place: number, value: number): void {
    this.numbers[place * BLOCK_RECORDS + this.count] = value;
  }

  /** Call this once all of the record's numbers are set. */
  add(level: Level, time: number): void {
    this.levels[this.count] = level;
    this.times[this.count] = time;
    if (++this.count === BLOCK_RECORDS) this.flush();
  }

  /** Brings the summary up to date. */
  flush(): void {
    const { timeline } = this.summary;
    for (let from = 0, to = 0; from < this.count; from = to) {
      const time = this.times[from] as number;
      const slot = Number.isNaN(time) ? undefined : timeline.slotAt(time);
      to = slot ? this.addToSlot(slot, from) : this.passUntimed(from);
      this.addNumbers(slot, from, to);
    }
    this.summary.total.addLevels(this.levels.subarray(0, this.count));
    timeline.noteAdded(this.count);
    this.count = 0;
  }

  /** Counts the records from this one on that lie in the slot. Returns where they end. */
  private addToSlot(slot: TimeSlot, from: number): number {
    const { levels, times, count, summary } = this;
    const { start } = slot;
    const end = start + summary.timeline.widthMs;
    let first = times[from] as number;
    let last = first;
    let errors = Number((levels[from] as number) >= ERROR);
    let to = from + 1;
    for (; to < count; to++) {
      const time = times[to] as number;
      if (!(time >= start && time < end)) break;
      if (time < first) first = time;
      if (time > last) last = time;
      if ((levels[to] as number) >= ERROR) errors++;
    }
    summary.span.include(first);
    summary.span.include(last);
    slot.records += to - from;
    slot.errors += errors;
    return to;
  }

  private passUntimed(from: number): number {
    let to = from;
    while (to < this.count && Number.isNaN(this.times[to])) to++;
    return to;
  }

  private addNumbers(slot: TimeSlot | undefined, from: number, to: number): void {
    const { run, values } = this;
    const { total } = this.summary;
    for (let place = DURATIONS; place <= values.length; place++) {
      run.read(this.numbers, place * BLOCK_RECORDS + from, place * BLOCK_RECORDS + to);
      if (run.count === 0) continue;
      if (place === DURATIONS) total.durations ??= new Distribution();
      (place === DURATIONS ? total.durations : values[place - 1])?.addRun(run);
      slot?.numbersAt(place)?.addRun(run);
    }
  }
}
