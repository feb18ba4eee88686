import { counted, formatDuration } from "@pipewright/cli-kit";
import { MOST_BUCKETS } from "../summary/timeline.ts";
import type { Report, ReportOptions } from "./report.ts";

/** A sentence for each limit that was passed. */
export function describeFolding(report: Report, { fill }: Pick<ReportOptions, "fill">): string[] {
  const { patterns, groups, buckets, bucket_details } = report.folded;
  const exact = "the totals are exact, but the counts of the others may be too low";
  const lacksEmpty = report.gaps?.length && report.buckets?.every(({ records }) => records > 0);
  return [
    patterns &&
      `too many patterns: ${patterns.records} records of the rarest were folded together; ${exact}`,
    groups &&
      `too many groups: ${groups.records} records of the smallest were folded together; ${exact}`,
    buckets &&
      `over ${MOST_BUCKETS} buckets or quarter hours have records, so they were widened to ${formatDuration(buckets.width_ms)}`,
    bucket_details &&
      `the durations, values and patterns of ${counted(bucket_details.buckets, "bucket")} are not known, since they are too many or come from an older summary${fill ? "; so none is filled" : ""}`,
    fill &&
      lacksEmpty &&
      !bucket_details &&
      `--fill lists at most ${MOST_BUCKETS} buckets; use a longer --bucket`,
  ].filter((note) => typeof note === "string");
}
