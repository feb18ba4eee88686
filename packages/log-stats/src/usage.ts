// Which flags go together, and what they ask of a summary.

import { type Io, longName, reject } from "@pipewright/cli-kit";
import { selectorFlags } from "@pipewright/log-records";
import type { StatsOptions } from "./flags.ts";
import type { SummarySettings } from "./summary/settings.ts";
import type { TimelineUse } from "./summary/summary.ts";

const REPORT_FLAGS =
  "output by value bucket fill baseline failIf every listen combine patterns".split(" ");

export function checkUsage(options: StatsOptions, io: Io): void {
  // What the config says is meant for the runs that it fits.
  const typed = (keys: readonly string[]): string | undefined =>
    keys.filter((key) => io.sourceOf(key) === "command line").map(longName)[0];
  const forReport =
    options.label &&
    typed(REPORT_FLAGS.filter((key) => key !== "patterns" || options.patterns !== 0));
  if (forReport) reject(`--label prints no report; leave out --${forReport}`);
  const selector = options.combine && typed(Object.keys(selectorFlags));
  if (selector)
    reject(`--combine cannot select records; give --${selector} when the summaries are made`);
  if (options.every && options.output === "html" && !options.label)
    reject("-o html is one page; leave out --every");
}

export function settingsOf(options: StatsOptions): SummarySettings {
  const { threshold, patterns, by, value, bucket } = options;
  return { threshold, patterns, by, value, bucket };
}

/** The settings that are not just defaults. */
export function givenSettings(options: StatsOptions, io: Io): Partial<SummarySettings> {
  const isGiven = ([key]: [string, unknown]): boolean =>
    (io.sourceOf(key) ?? "default") !== "default";
  return Object.fromEntries(Object.entries(settingsOf(options)).filter(isGiven));
}

export function timelineUseOf({ output }: StatsOptions): TimelineUse {
  return output === "summary"
    ? "storing"
    : output === "text" || output === "html"
      ? "charts"
      : "none";
}
