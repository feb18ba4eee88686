import {
  defaultsOf,
  Exit,
  type Io,
  type Metric,
  OutputClosed,
  reject,
  StatusError,
  serve,
  showProgress,
} from "@pipewright/cli-kit";
import { inputFlags, type Layout } from "@pipewright/log-records";
import type { StatsOptions } from "./flags.ts";
import { RecordLabeller } from "./patterns/labels.ts";
import { metricsOf } from "./printers/metrics.ts";
import { createPrinter } from "./printers/printer.ts";
import { readLogs } from "./reading/log-reading.ts";
import type { SummaryInput } from "./reading/summary-input.ts";
import { readSummaries } from "./reading/summary-reading.ts";
import { describeFolding } from "./report/folding.ts";
import { compileGate } from "./report/gate.ts";
import { buildReport, type Report } from "./report/report.ts";
import { createScreen } from "./screen.ts";
import { PATTERNS_OFF, patternsName, type SummarySettings } from "./summary/settings.ts";
import type { Summary } from "./summary/summary.ts";
import { givenSettings, settingsOf, timelineUseOf } from "./usage.ts";

export async function reportOnLogs(
  options: StatsOptions,
  io: Io,
  layouts: readonly Layout[],
): Promise<number> {
  const settings = settingsOf(options);
  const baseline = await readBaseline(options, settings, io);
  const check = (own: SummarySettings): ReturnType<typeof compileGate> => {
    if (options.output === "csv" && own.by.length === 0 && !own.bucket)
      reject("-o csv prints groups or buckets; add --by FIELD or --bucket 1m");
    if (io.sourceOf("fill") === "command line" && !(own.bucket && own.value.length > 0))
      reject("--fill needs --bucket and --value");
    if (baseline && baseline.settings.patterns > own.patterns)
      reject(
        `the baseline lacks some levels; make it with --patterns ${patternsName(own.patterns)}`,
      );
    return compileGate(options, own);
  };
  // Summaries bring their own settings, so with --combine some faults show only at the end.
  if (options.combine) compileGate(options, undefined);
  else check(settings);
  const reading = options.combine
    ? readSummaries(
        options,
        { given: givenSettings(options, io), defaults: settings, use: timelineUseOf(options) },
        io,
      )
    : readLogs(options, settings, io, { layouts });

  const reportNow = (): Report => buildReport(reading.summary(), options, baseline);
  // The metrics have no use for the causes, which cost the most.
  const metricsNow = (): Metric[] =>
    metricsOf(buildReport(reading.summary(), { ...options, skipsCauses: true }, baseline));
  const print = await createPrinter(options, io);
  const screen = await createScreen(options, io);
  if (options.listen) await serve(options.listen, io, metricsNow);
  const ticker = options.every
    ? screen.repeat(options.every, () => print(reportNow, reading.summary()))
    : undefined;
  await read(reading, options, io).finally(() => ticker?.stop());

  const findCrossed = check(reading.summary().settings);
  const report = reportNow();
  const crossed = findCrossed(report);
  try {
    await screen.finish(print(() => report, reading.summary()));
    await reading.logs.finish();
  } catch (error) {
    // A reader that has seen enough must not open the gate.
    throw error instanceof OutputClosed && crossed.length > 0 ? new StatusError(Exit.no) : error;
  }
  if (options.output !== "text")
    for (const note of describeFolding(report, options)) io.messages.warn(note);
  for (const gate of crossed) io.messages.warn(`--fail-if is true: ${gate}`);
  return crossed.length > 0 ? Exit.no : Exit.ok;
}

export async function labelLogs(
  options: StatsOptions,
  io: Io,
  layouts: readonly Layout[],
): Promise<number> {
  const labels = new RecordLabeller();
  const settings = { ...settingsOf(options), patterns: 0, by: [], value: [], bucket: undefined };
  const reading = readLogs(options, settings, io, { layouts, labels });
  await read(reading, options, io);
  await labels.print(reading.summary().shapes, io.out);
  await reading.logs.finish();
  return Exit.ok;
}

async function read(reading: SummaryInput, options: StatsOptions, io: Io): Promise<void> {
  const isEndless = options.follow || options.every !== undefined;
  const progress = isEndless
    ? undefined
    : await showProgress(io, () => ({ share: reading.logs.shareRead() }));
  await reading.run().finally(() => progress?.stop());
}

async function readBaseline(
  options: StatsOptions,
  defaults: SummarySettings,
  io: Io,
): Promise<Summary | undefined> {
  const { baseline } = options;
  if (baseline === undefined) return undefined;
  const none = { ...defaults, patterns: PATTERNS_OFF + 1 };
  const reading = readSummaries(
    { ...options, ...defaultsOf(inputFlags), tz: options.tz, maxLine: options.maxLine },
    {
      given: { threshold: NaN, by: [], value: [], bucket: undefined },
      defaults: none,
      use: "none",
    },
    { ...io, operands: [baseline] },
  );
  await reading.run();
  const summary = reading.summary();
  if (io.messages.failed || summary.settings === none)
    reject(`--baseline ${baseline} is no usable summary; make one with log-stats -o summary`);
  return summary;
}
