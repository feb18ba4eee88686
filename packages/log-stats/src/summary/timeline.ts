import { limitGarbage } from "@pipewright/cli-kit";
import type { Shape } from "../patterns/shape-table.ts";
import { fixedPeriods, type Periods } from "./periods.ts";
import { type StoredDetails, TimeSlot } from "./slot.ts";

export interface StoredTimeline {
  readonly width_ms: number;
  readonly slots: readonly (readonly [start: number, records: number, errors: number])[];
  /** One for each slot. Format 1 has none. */
  readonly details?: readonly StoredDetails[];
}

/** What the details of a stored timeline refer to. */
export interface TimelineReferences {
  /** For each of its distributions, the place here, or -1. */
  readonly places: readonly number[];
  readonly shapes: readonly (Shape | undefined)[];
}

export const MOST_BUCKETS = 100_000;
export const MOST_SLOTS = 10_000;
/** Each divides the next, so that timelines of any two can be merged. */
const WIDTHS_MS = [1, 10, 60, 300, 3600, 86_400].map((seconds) => 1000 * seconds);
/** For the details of all slots: what is packed, and what may come on top of that before it is. */
const MOST_BYTES = 48 * 1024 * 1024;
const MOST_UNPACKED_BYTES = 16 * 1024 * 1024;
const MOST_UNPACKED_SLOTS = 400;
const SHAPES_WHEN_FULL = 20;
const LEAST_ADDS_BETWEEN_LOOKS = 30_000;

function greatestDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestDivisor(b, a % b);
}

/** Adds up slots that are in order of time into wider ones, and leaves them as they are. */
export function regroup(slots: readonly TimeSlot[], periods: Periods): TimeSlot[] {
  const wider: TimeSlot[] = [];
  for (let from = 0, to = 1; from < slots.length; from = to++) {
    const first = slots[from] as TimeSlot;
    const start = periods.startOf(first.start);
    while (to < slots.length && periods.startOf(slots[to]?.start ?? NaN) === start) to++;
    const isSame = to === from + 1 && first.start === start;
    const slot = isSame
      ? first
      : slots.slice(from, to).reduce((sum, each) => sum.addAll(each), new TimeSlot(start));
    if (!isSame && wider.length >= MOST_UNPACKED_SLOTS) slot.pack();
    wider.push(slot);
    limitGarbage();
  }
  return wider;
}

/** Whether no slot lies across the start of a period. */
export function fitsPeriods(starts: readonly number[], widthMs: number, periods: Periods): boolean {
  return starts.every((start) => periods.startOf(start + widthMs - 1) <= start);
}

/** The records over time. It grows coarser when too many slots are in use. */
export class Timeline {
  widthMs: number;
  private slots = new Map<number, TimeSlot>();
  private current = new TimeSlot(NaN);
  private addsUntilLook = LEAST_ADDS_BETWEEN_LOOKS;
  private packedBytes = 0;

  constructor(
    widthMs: number | undefined,
    private readonly mostSlots: number,
    /** False where no output needs them, and once they have passed their limit. */
    public keepsDetails: boolean,
  ) {
    this.widthMs = widthMs ?? 1000;
  }

  /** It holds until the next call. */
  slotAt(time: number): TimeSlot {
    const { current } = this;
    return time >= current.start && time < current.start + this.widthMs ? current : this.find(time);
  }

  /** Call this now and then with a count of what was added to the slots, to keep their details within bounds. */
  noteAdded(count: number): void {
    this.addsUntilLook -= count;
    if (this.addsUntilLook <= 0) this.boundDetails();
  }

  /** Those that have records, in order. */
  list(): TimeSlot[] {
    return [...this.slots.values()].sort((a, b) => a.start - b.start);
  }

  /** For after the table of shapes was compacted, so that the old ones can go. */
  renewShapes(): void {
    this.forEachSlot((slot) => slot.renewShapes());
  }

  merge(
    { width_ms, slots, details }: StoredTimeline,
    { places, shapes }: TimelineReferences,
  ): void {
    if (slots.length === 0) return;
    const common = (this.widthMs / greatestDivisor(this.widthMs, width_ms)) * width_ms;
    if (common !== this.widthMs) this.widen(common);
    for (const [index, [start, records, errors]] of slots.entries()) {
      const slot = this.slotAt(start);
      const [numbers = [], counts = []] = details?.[index] ?? [];
      slot.records += records;
      slot.errors += errors;
      if (!details?.[index]) slot.dropDetails();
      for (const [at, packed] of numbers.entries()) {
        const place = places[at] ?? -1;
        if (packed && place >= 0) slot.numbersAt(place)?.mergePacked(packed);
        this.addsUntilLook -= packed?.[4].length ?? 0;
      }
      for (let at = 0; at < counts.length; at += 2)
        slot.addShape(shapes[counts[at] ?? -1]?.current, counts[at + 1] ?? 0);
      this.noteAdded(1);
    }
  }

  store(shapes: readonly Shape[]): StoredTimeline {
    const places = new Map(shapes.map((shape, place) => [shape, place]));
    const slots = this.list();
    return {
      width_ms: this.widthMs,
      slots: slots.map(({ start, records, errors }) => [start, records, errors]),
      details: slots.map((slot) => slot.storeDetails(places)),
    };
  }

  private find(time: number): TimeSlot {
    const start = Math.floor(time / this.widthMs) * this.widthMs;
    const known = this.slots.get(start);
    if (!known && this.slots.size >= this.mostSlots) {
      const usual = WIDTHS_MS.find((width) => width > this.widthMs && width % this.widthMs === 0);
      this.widen(usual ?? 2 * this.widthMs);
      return this.find(time);
    }
    this.current = known ?? new TimeSlot(start);
    if (known) return known;
    this.current.hasDetails = this.keepsDetails;
    this.slots.set(start, this.current);
    // A new slot takes as much room as many records do.
    this.addsUntilLook -= 20;
    return this.current;
  }

  private widen(widthMs: number): void {
    const slots = regroup(this.list(), fixedPeriods(widthMs));
    this.widthMs = widthMs;
    this.slots = new Map(slots.map((slot) => [slot.start, slot]));
    this.current = new TimeSlot(NaN);
  }

  private forEachSlot(action: (slot: TimeSlot) => void): void {
    for (const slot of this.slots.values()) {
      action(slot);
      limitGarbage();
    }
  }

  private boundDetails(): void {
    const { slots } = this;
    const bytes = (): number => {
      let sum = 0;
      for (const slot of slots.values()) sum += slot.bytes;
      return sum;
    };
    this.addsUntilLook = Math.max(LEAST_ADDS_BETWEEN_LOOKS, 2 * slots.size);
    // Logs of several hosts come back to each slot, so a short timeline would be packed again and again.
    const least = slots.size <= MOST_SLOTS ? MOST_BYTES : 0;
    const packAt = Math.max(least, this.packedBytes + MOST_UNPACKED_BYTES);
    if (!this.keepsDetails || bytes() < packAt) return;
    this.forEachSlot((slot) => slot.pack());
    if (bytes() > MOST_BYTES) this.forEachSlot((slot) => slot.renewShapes(SHAPES_WHEN_FULL));
    this.packedBytes = bytes();
    this.keepsDetails = this.packedBytes <= MOST_BYTES;
    if (!this.keepsDetails) this.forEachSlot((slot) => slot.dropDetails());
  }
}
