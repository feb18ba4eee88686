import type { Io } from "@pipewright/cli-kit";
import { buildSelection, type Layout, Logs } from "@pipewright/log-records";
import type { StatsOptions } from "../flags.ts";
import type { RecordLabeller } from "../patterns/labels.ts";
import { Samples } from "../summary/samples.ts";
import type { SummarySettings } from "../summary/settings.ts";
import { Summary } from "../summary/summary.ts";
import { timelineUseOf } from "../usage.ts";
import { Recorder } from "./recorder.ts";
import { FirstLineSink, wholeRecordSink } from "./sinks.ts";
import type { SummaryInput } from "./summary-input.ts";

export function readLogs(
  options: StatsOptions,
  settings: SummarySettings,
  io: Io,
  { layouts, labels }: { layouts: readonly Layout[]; labels?: RecordLabeller },
): SummaryInput {
  const selection = buildSelection(options, io);
  const { columns } = selection;
  const summary = new Summary(settings, labels ? "none" : timelineUseOf(options));
  const showsCauses =
    ["text", "html", "json"].includes(options.output) || options.failIf.length > 0;
  if (showsCauses && !labels) summary.samples = new Samples();
  const recorder = new Recorder(summary, columns, io.messages, labels);
  const logs = new Logs(options, io, layouts);
  const needsWhole = selection.needsWholeRecord || settings.by.includes("stack");
  return {
    logs,
    summary: () => recorder.upToDate(),
    async run() {
      await logs.read({
        columns,
        needsOnlyHits: selection.needsOnlyHits,
        span: selection.span,
        readsAtOnce: false,
        writesAtEnd: true,
        sinkFor: () =>
          needsWhole
            ? wholeRecordSink(selection, recorder)
            : new FirstLineSink(selection, recorder, labels !== undefined),
        onCaughtUp() {},
      });
      if (recorder.upToDate().total.records === 0) logs.explainEmpty(selection);
      else for (const warning of unusedFlags(summary)) io.messages.warn(warning);
    },
  };
}

/** A misspelt field would otherwise give a report that looks right. */
function* unusedFlags({ settings, groups, values, span }: Summary): Generator<string> {
  const hint = "filter-logs -l all -m 1 -o json shows a record's fields";
  for (const [index, field] of settings.by.entries())
    if (!groups.hasValueAt(index)) yield `--by ${field}: no record has this field; ${hint}`;
  for (const [field, numbers] of values)
    if (numbers.count === 0) yield `--value ${field}: no record has a number there; ${hint}`;
  if (settings.bucket && span.store().first === null)
    yield "--bucket: no record has a time; see with filter-logs --explain how the lines are read";
}
