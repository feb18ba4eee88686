import { formatDuration } from "@pipewright/cli-kit";
import { MOST_BUCKETS } from "../summary/timeline.ts";
import type { Report } from "./report.ts";

/** A sentence for each limit that was passed. */
export function describeFolding({ folded: { patterns, groups, buckets } }: Report): string[] {
  const exact = "the totals are exact, but the counts of the others may be too low";
  return [
    patterns &&
      `too many patterns: ${patterns.records} records of the rarest were folded together; ${exact}`,
    groups &&
      `too many groups: ${groups.records} records of the smallest were folded together; ${exact}`,
    buckets &&
      `over ${MOST_BUCKETS} buckets or quarter hours have records, so they were widened to ${formatDuration(buckets.width_ms)}`,
  ].filter((note) => note !== null);
}
