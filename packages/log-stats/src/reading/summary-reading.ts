import { CommandError, formatDuration, type Io, reject } from "@pipewright/cli-kit";
import {
  type InputOptions,
  KernelColumns,
  type LineBatch,
  type LineSink,
  Logs,
  OPENS,
  type Origin,
  recordAt,
  type Zone,
} from "@pipewright/log-records";
import { calendarPeriods, isCalendarUnit } from "../summary/periods.ts";
import { patternsName, type SummarySettings } from "../summary/settings.ts";
import { type StoredSummary, Summary, type TimelineUse } from "../summary/summary.ts";
import { readSummary } from "../summary/summary-line.ts";
import { fitsPeriods } from "../summary/timeline.ts";
import type { SummaryInput } from "./summary-input.ts";

const MOST_REFUSALS = 5;

export interface WantedSettings {
  /** These must be served by every summary. The other settings are those of the first. */
  readonly given: Partial<SummarySettings>;
  /** For where no summary comes. */
  readonly defaults: SummarySettings;
  readonly use: TimelineUse;
}

/** Merges the summaries in the operands, one a line. One that is refused gets a message. */
export function readSummaries(options: InputOptions, wanted: WantedSettings, io: Io): SummaryInput {
  const logs = new Logs({ ...options, format: "plain", pattern: undefined }, io);
  let merged: Summary | undefined;
  let refusals = 0;

  const take = (batch: LineBatch): void => {
    for (let index = 0; index < batch.count && !batch.isHistory; index++) {
      if (!((batch.kernel.codes[index] ?? 0) & OPENS)) continue;
      try {
        const { settings, stored } = readSummary(recordAt(batch, index).text);
        const target = merged ?? new Summary({ ...settings, ...wanted.given }, wanted.use);
        checkFit(target.settings, settings, stored, options.tz);
        target.merge(stored);
        merged = target;
      } catch (error) {
        if (!(error instanceof CommandError)) throw error;
        const problem = `${batch.origin.name}: line ${batch.firstLine + index + 1}: ${error.message}`;
        // A log that was named by mistake would give this message for each of its lines.
        if (++refusals >= MOST_REFUSALS) reject(problem);
        io.messages.error(problem);
      }
    }
  };
  const sinkFor = ({ name }: Origin): LineSink => {
    let isEmpty = true;
    return {
      take(batch) {
        isEmpty &&= batch.count === 0;
        take(batch);
      },
      release(hasEnded) {
        // This is what a job leaves that failed before it could write.
        if (
          hasEnded &&
          isEmpty &&
          io.operands.length > 0 &&
          options.cursor === undefined &&
          !io.stop.aborted
        )
          io.messages.error(`${name} holds no summary`);
      },
      ready: () => undefined,
      isDone: false,
      firstPendingLine: undefined,
    };
  };
  return {
    logs,
    summary: () => merged ?? new Summary(wanted.defaults),
    run: () =>
      logs.read({
        columns: new KernelColumns(),
        readsAtOnce: false,
        writesAtEnd: true,
        sinkFor,
        onCaughtUp() {},
      }),
  };
}

function checkFit(
  wanted: SummarySettings,
  own: SummarySettings,
  { timeline }: StoredSummary,
  zone: Zone,
): void {
  const needs = (flags: string): never =>
    reject(`this summary does not fit the report; make every summary with ${flags}`);
  if (!Number.isNaN(wanted.threshold) && own.threshold !== wanted.threshold)
    needs(`--threshold ${wanted.threshold}`);
  if (own.patterns > wanted.patterns) needs(`--patterns ${patternsName(wanted.patterns)}`);
  if (wanted.by.length > 0 && JSON.stringify(own.by) !== JSON.stringify(wanted.by))
    needs(wanted.by.map((field) => `--by ${field}`).join(" "));
  for (const field of wanted.value) if (!own.value.includes(field)) needs(`--value ${field}`);
  const { bucket } = wanted;
  if (!bucket || bucket === own.bucket || timeline.slots.length === 0) return;
  if (isCalendarUnit(bucket)) {
    const starts = timeline.slots.map(([start]) => start);
    if (!fitsPeriods(starts, timeline.width_ms, calendarPeriods(bucket, zone)))
      needs(`--bucket ${bucket}`);
  } else if (bucket % timeline.width_ms !== 0) {
    needs(`--bucket ${formatDuration(bucket)}`);
  }
}
