import { ShapeTable, type StoredShapes } from "../patterns/shape-table.ts";
import { Distribution, type StoredDistribution } from "./distribution.ts";
import { Groups, type StoredGroups } from "./groups.ts";
import { slotWidthFor } from "./periods.ts";
import type { Settings } from "./settings.ts";
import { Span, type StoredSpan } from "./span.ts";
import { type StoredTally, Tally } from "./tally.ts";
import { type StoredTimeline, Timeline } from "./timeline.ts";

export interface StoredSummary extends StoredTally, StoredSpan {
  readonly slow: number;
  readonly timeline: StoredTimeline;
  readonly shapes: StoredShapes;
  readonly groups: StoredGroups;
  readonly values: readonly (readonly [field: string, StoredDistribution | null])[];
}

/** All that is known about the records so far. Its size is bounded, and any two can be merged. */
export class Summary {
  readonly total = new Tally();
  readonly span = new Span();
  readonly shapes = new ShapeTable();
  readonly groups = new Groups();
  readonly timeline: Timeline;
  readonly values: ReadonlyMap<string, Distribution>;
  slow = 0;

  constructor(readonly settings: Settings) {
    this.timeline = new Timeline(settings.bucket ? slotWidthFor(settings.bucket) : undefined);
    this.values = new Map(settings.value.map((field) => [field, new Distribution()]));
  }

  /** Takes from the other what these settings ask for. */
  merge(other: StoredSummary): void {
    this.total.merge(other);
    this.span.merge(other);
    this.slow += other.slow;
    this.timeline.merge(other.timeline);
    this.shapes.merge(other.shapes, this.settings.patterns);
    if (this.settings.by.length > 0) this.groups.merge(other.groups);
    for (const [field, numbers] of other.values) this.values.get(field)?.merge(numbers);
  }

  store(): StoredSummary {
    return {
      ...this.total.store(),
      ...this.span.store(),
      slow: this.slow,
      timeline: this.timeline.store(),
      shapes: this.shapes.store(),
      groups: this.groups.store(),
      values: [...this.values].map(([field, numbers]) => [field, numbers.store()]),
    };
  }
}
