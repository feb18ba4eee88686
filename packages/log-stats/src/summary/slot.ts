import type { Shape } from "../patterns/shape-table.ts";
import { Distribution, type PackedDistribution } from "../values/distribution.ts";

/** A slot's distributions, and pairs of a place among the summary's shapes and a count. Null if they are not known. */
export type StoredDetails =
  readonly [numbers: readonly (PackedDistribution | null)[], shapes: readonly number[]] | null;

/** The place of the durations among a slot's numbers. Those of each --value follow. */
export const DURATIONS = 0;

/** A stretch of time. */
export class TimeSlot {
  records = 0;
  errors = 0;
  /** False where some of its records brought no numbers and shapes: from an older summary, or past the limit. */
  hasDetails = true;
  numbers: (Distribution | undefined)[] | undefined;
  /** Of its errors. */
  shapes: Map<Shape, number> | undefined;

  /** In milliseconds since 1970. */
  constructor(readonly start: number) {}

  /** About how much memory its details take. */
  get bytes(): number {
    let bytes = this.shapes ? 200 + 40 * this.shapes.size : 0;
    for (const each of this.numbers ?? []) bytes += each ? 330 + each.sketch.bytes : 8;
    return bytes;
  }

  /** To add to. */
  numbersAt(place: number): Distribution | undefined {
    if (!this.hasDetails) return undefined;
    this.numbers ??= Array(place + 1);
    this.numbers[place] ??= new Distribution();
    return this.numbers[place];
  }

  addShape(shape: Shape | undefined, count: number): void {
    if (!this.hasDetails || !shape) return;
    this.shapes ??= new Map();
    this.shapes.set(shape, (this.shapes.get(shape) ?? 0) + count);
  }

  addAll(other: TimeSlot): this {
    this.records += other.records;
    this.errors += other.errors;
    if (!other.hasDetails) this.dropDetails();
    for (const [place, numbers] of other.numbers?.entries() ?? [])
      if (numbers) this.numbersAt(place)?.addAll(numbers);
    for (const [shape, count] of other.shapes ?? []) this.addShape(shape, count);
    return this;
  }

  /** Follows the shapes that have given way to others, and keeps the `most` frequent. */
  renewShapes(most = Infinity): void {
    const old = this.shapes;
    this.shapes = undefined;
    for (const [shape, count] of old ?? []) this.addShape(shape.current, count);
    const renewed = this.shapes as TimeSlot["shapes"];
    if (renewed && renewed.size > most)
      this.shapes = new Map([...renewed].sort(([, a], [, b]) => b - a).slice(0, most));
  }

  pack(): void {
    for (const numbers of this.numbers ?? []) numbers?.sketch.pack();
  }

  dropDetails(): void {
    [this.hasDetails, this.numbers, this.shapes] = [false, undefined, undefined];
  }

  storeDetails(places: ReadonlyMap<Shape | undefined, number>): StoredDetails {
    if (!this.hasDetails) return null;
    return [
      Array.from(this.numbers ?? [], (numbers) => numbers?.storePacked() ?? null),
      [...(this.shapes ?? [])].flatMap(([{ current }, count]) => {
        const place = places.get(current);
        return place === undefined ? [] : [place, count];
      }),
    ];
  }
}
