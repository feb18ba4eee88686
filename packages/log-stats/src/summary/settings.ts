import { type Level, levelName } from "@pipewright/log-records";
import type { BucketSize } from "./periods.ts";

/** The flags that decide what a summary holds. They cannot be changed afterwards. */
export interface SummarySettings {
  readonly threshold: number;
  /** The mildest level that is mined. */
  readonly patterns: Level;
  readonly by: readonly string[];
  readonly value: readonly string[];
  readonly bucket: BucketSize | undefined;
}

/** Worse than any level. */
export const PATTERNS_OFF = 7;

export function patternsName(level: Level): string {
  return level === PATTERNS_OFF ? "off" : level === 0 ? "all" : levelName(level);
}
