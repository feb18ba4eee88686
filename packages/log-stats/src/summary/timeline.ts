import { fixedPeriods, type Periods } from "./periods.ts";

/** A stretch of time that has records, by its start in milliseconds since 1970. */
export type Slot = [start: number, records: number, errors: number];

export interface StoredTimeline {
  readonly width_ms: number;
  readonly slots: readonly Readonly<Slot>[];
}

export const MOST_BUCKETS = 100_000;
const MOST_SLOTS = 10_000;
/** Each divides the next, so that timelines of any two can be merged. */
const WIDTHS_MS = [1, 10, 60, 300, 3600, 86_400].map((seconds) => 1000 * seconds);

function greatestDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestDivisor(b, a % b);
}

/** Adds up slots into wider ones. The result is in order of time. */
export function regroup(slots: Iterable<Readonly<Slot>>, periods: Periods): Slot[] {
  const wider = new Map<number, Slot>();
  for (const [time, records, errors] of slots) {
    const start = periods.startOf(time);
    const [, earlierRecords = 0, earlierErrors = 0] = wider.get(start) ?? [];
    wider.set(start, [start, earlierRecords + records, earlierErrors + errors]);
  }
  return [...wider.values()].sort(([a], [b]) => a - b);
}

/** Whether no slot lies across the start of a period. */
export function fitsPeriods({ width_ms, slots }: StoredTimeline, periods: Periods): boolean {
  return slots.every(([start]) => periods.startOf(start + width_ms - 1) <= start);
}

/** Records and errors over time. It grows coarser when too many slots are in use. */
export class Timeline {
  widthMs: number;
  private slots = new Map<number, Slot>();
  private current: Slot = [NaN, 0, 0];

  constructor(private readonly bucketMs: number | undefined) {
    this.widthMs = bucketMs ?? 1000;
  }

  add(time: number, isError: boolean): void {
    let slot = this.current;
    if (!(time >= slot[0] && time < slot[0] + this.widthMs)) slot = this.slotAt(time);
    slot[1]++;
    if (isError) slot[2]++;
  }

  merge({ width_ms, slots }: StoredTimeline): void {
    if (slots.length === 0) return;
    const common = (this.widthMs / greatestDivisor(this.widthMs, width_ms)) * width_ms;
    if (common !== this.widthMs) this.widen(common);
    for (const [start, records, errors] of slots) {
      const slot = this.slotAt(start);
      slot[1] += records;
      slot[2] += errors;
    }
  }

  store(): StoredTimeline {
    return { width_ms: this.widthMs, slots: [...this.slots.values()].sort(([a], [b]) => a - b) };
  }

  private slotAt(time: number): Slot {
    const start = Math.floor(time / this.widthMs) * this.widthMs;
    const known = this.slots.get(start);
    if (!known && this.slots.size >= (this.bucketMs ? MOST_BUCKETS : MOST_SLOTS)) {
      const usual = WIDTHS_MS.find((width) => width > this.widthMs && width % this.widthMs === 0);
      this.widen(usual ?? 2 * this.widthMs);
      return this.slotAt(time);
    }
    this.current = known ?? [start, 0, 0];
    if (!known) this.slots.set(start, this.current);
    return this.current;
  }

  private widen(widthMs: number): void {
    this.widthMs = widthMs;
    this.slots = new Map(
      regroup(this.slots.values(), fixedPeriods(widthMs)).map((slot) => [slot[0], slot]),
    );
    this.current = [NaN, 0, 0];
  }
}
