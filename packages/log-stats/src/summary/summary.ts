import { ShapeTable, type StoredShapes } from "../patterns/shape-table.ts";
import { Distribution, type StoredDistribution } from "../values/distribution.ts";
import { Span, type StoredSpan } from "../values/span.ts";
import { Groups, type StoredGroups } from "./groups.ts";
import { slotWidthFor } from "./periods.ts";
import { RecordTotals, type StoredTotals } from "./record-totals.ts";
import type { Samples } from "./samples.ts";
import type { SummarySettings } from "./settings.ts";
import { DURATIONS } from "./slot.ts";
import { MOST_BUCKETS, MOST_SLOTS, type StoredTimeline, Timeline } from "./timeline.ts";

export interface StoredSummary extends StoredTotals, StoredSpan {
  readonly slow: number;
  readonly timeline: StoredTimeline;
  readonly shapes: StoredShapes;
  readonly groups: StoredGroups;
  readonly values: readonly (readonly [field: string, StoredDistribution | null])[];
}

/** What the timeline is for where there are no buckets. */
export type TimelineUse = "storing" | "charts" | "none";

const CHART_SLOTS = 1500;

/** All that is known about the records so far. Its size is bounded, and any two can be merged. */
export class Summary {
  readonly total = new RecordTotals();
  readonly span = new Span();
  readonly shapes = new ShapeTable(() => this.timeline.renewShapes());
  readonly groups = new Groups();
  readonly timeline: Timeline;
  readonly values: ReadonlyMap<string, Distribution>;
  slow = 0;
  /** Only where the records were read here. They are not stored. */
  samples: Samples | undefined;

  constructor(
    readonly settings: SummarySettings,
    use: TimelineUse = "storing",
  ) {
    this.timeline = settings.bucket
      ? new Timeline(slotWidthFor(settings.bucket), MOST_BUCKETS, true)
      : new Timeline(undefined, use === "storing" ? MOST_SLOTS : CHART_SLOTS, use !== "none");
    this.values = new Map(settings.value.map((field) => [field, new Distribution()]));
  }

  /** Takes from the other what these settings ask for. */
  merge(other: StoredSummary): void {
    this.total.merge(other);
    this.span.merge(other);
    this.slow += other.slow;
    const shapes = this.shapes.merge(other.shapes, this.settings.patterns);
    const places = other.values.map(([field]) => this.settings.value.indexOf(field) + 1 || -1);
    this.timeline.merge(other.timeline, { shapes, places: [DURATIONS, ...places] });
    if (this.settings.by.length > 0) this.groups.merge(other.groups);
    for (const [field, numbers] of other.values) this.values.get(field)?.merge(numbers);
  }

  store(): StoredSummary {
    return {
      ...this.total.store(),
      ...this.span.store(),
      slow: this.slow,
      timeline: this.timeline.store(this.shapes.list()),
      shapes: this.shapes.store(),
      groups: this.groups.store(),
      values: [...this.values].map(([field, numbers]) => [field, numbers.store()]),
    };
  }
}
