// For --explain: how the first line of each kind is read.

import { escapeControls, type Io, type Output } from "@pipewright/cli-kit";
import {
  Collector,
  type LineSink,
  type LogConsumer,
  type LogRecord,
  opensRecord,
  type Selection,
} from "@pipewright/log-records";

/** Enough to meet the usual kinds, and few enough to answer at once. */
const MOST_RECORDS = 20_000;
const MOST_KINDS = 30;
const LONGEST_SHOWN = 200;

const DESCRIPTIONS: Record<string, string> = {
  header: "the general grammar for headers",
  json: "JSON with the usual keys",
  logfmt: "logfmt with the usual keys",
};

export class Explainer implements LogConsumer {
  readonly columns: LogConsumer["columns"];
  readonly readsAtOnce = false;
  readonly writesAtEnd = true;
  private readonly kinds = new Set<string>();
  private records = 0;

  constructor(
    private readonly selection: Selection,
    private readonly io: Io,
  ) {
    this.columns = selection.columns;
  }

  get shown(): number {
    return this.kinds.size;
  }

  sinkFor(): LineSink {
    const options = {
      selection: this.selection,
      wantsWhole: true,
      keepsUnmatched: false,
      keepsTime: false,
    };
    const isDone = (): boolean => this.records >= MOST_RECORDS || this.kinds.size >= MOST_KINDS;
    const collector = new Collector(options, (piece) => {
      if (opensRecord(piece) && !isDone()) this.see(piece.record, piece.verdict.lineNumber + 1);
    });
    return {
      take: (batch) => collector.take(batch),
      release: () => collector.release(),
      ready: () => undefined,
      firstPendingLine: undefined,
      get isDone() {
        return isDone();
      },
    };
  }

  onCaughtUp(): void {}

  private see(record: LogRecord, lineNumber: number): void {
    this.records++;
    const { layouts, time, level } = record;
    const kind = [...layouts, time === undefined, level === 0].join();
    if (this.kinds.has(kind)) return;
    if (this.kinds.add(kind).size > 1) this.io.out.text("\n");
    printReading(record, lineNumber, this.io.out);
  }
}

function printReading(record: LogRecord, lineNumber: number, out: Output): void {
  const { layouts, timeText, duration, origin, lines } = record;
  const time = record.field("time")?.text;
  const rows = {
    layout:
      layouts.map((name) => DESCRIPTIONS[name] ?? name).join(" > ") ||
      "none, and no header was found",
    time: time
      ? `${time}, from "${timeText}"`
      : timeText
        ? `none; "${timeText}" is not understood`
        : "none",
    level: record.field("level")?.text,
    message: record.message ?? "none",
    duration: duration === undefined ? undefined : `${duration} ms`,
    fields: record.otherFields.map(({ key }) => key).join(" ") || undefined,
    lines: lines.length > 1 ? String(lines.length) : undefined,
  };
  out.text(
    `${shown(origin.name)}:${lineNumber}: ${shown(record.text.split(/\r?\n/, 1)[0] ?? "")}\n`,
  );
  for (const [name, text] of Object.entries(rows))
    if (text !== undefined) out.text(`  ${name.padEnd(9)}${shown(text)}\n`);
}

function shown(text: string): string {
  return escapeControls(text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}...` : text);
}
