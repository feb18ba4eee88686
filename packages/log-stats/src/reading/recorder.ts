import { type Messages, parseDuration } from "@pipewright/cli-kit";
import { type KernelColumns, type LogRecord, RecordView } from "@pipewright/log-records";
import type { RecordLabeller } from "../patterns/labels.ts";
import { Miner } from "../patterns/miner.ts";
import { ERROR } from "../summary/record-totals.ts";
import { PATTERNS_OFF } from "../summary/settings.ts";
import { DURATIONS } from "../summary/slot.ts";
import type { Summary } from "../summary/summary.ts";
import { LARGEST_NUMBER } from "../values/distribution.ts";
import { RecordBlock } from "./record-block.ts";

const NUMBER = /^\s*[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?\s*$/i;
const NO_VALUE = /^(?:|-|null)$/;

/** Adds records to a summary. */
export class Recorder {
  /** Point this at a record, and then call `add`. */
  readonly view: RecordView;
  private readonly miner: Miner;
  private readonly keys: (() => string | undefined)[];
  private readonly values: (() => number)[];
  private readonly block: RecordBlock;

  constructor(
    private readonly summary: Summary,
    columns: KernelColumns,
    private readonly messages: Messages,
    labels: RecordLabeller | undefined,
  ) {
    const { by, patterns } = summary.settings;
    this.view = new RecordView(columns, patterns === PATTERNS_OFF ? undefined : patterns);
    this.miner = new Miner(summary.shapes, (shape, time) => {
      labels?.add(shape);
      if (shape.level >= ERROR && !Number.isNaN(time))
        summary.timeline.slotAt(time).addShape(shape, 1);
    });
    this.keys = by.map((field) => this.view.textReader(field));
    this.values = Array.from(summary.values.keys(), (field) =>
      this.view.numberReader(field, (text) => this.readNumber(field, text)),
    );
    this.block = new RecordBlock(summary);
  }

  /** With all the records so far. */
  upToDate(): Summary {
    this.block.flush();
    return this.summary;
  }

  /** False if the pattern lies in the record's later lines. Then call `addRest` once they are read. */
  add(): boolean {
    const { view, summary, block } = this;
    const { level } = view;
    const time = view.time();
    const written = view.duration();
    const duration = Math.abs(written) <= LARGEST_NUMBER ? written : NaN;
    const isSlow = Number.isNaN(duration) ? undefined : duration > summary.settings.threshold;
    if (isSlow) summary.slow++;
    summary.samples?.add(view, level >= ERROR, isSlow);
    if (this.keys.length > 0) summary.groups.add(this.groupKey(), level, duration);
    if (this.values.length > 0) this.addValues();
    block.setNumber(DURATIONS, duration);
    block.add(level, time);
    return level < summary.settings.patterns || this.miner.add(view, time);
  }

  addRest(record: LogRecord): void {
    this.miner.addWhole(record);
  }

  private groupKey(): (string | null)[] {
    return this.keys.map((read) => {
      const text = read();
      return text === undefined || text === "null" ? null : text;
    });
  }

  private addValues(): void {
    let place = DURATIONS;
    for (const read of this.values) this.block.setNumber(++place, read());
  }

  private readNumber(field: string, text: string): number {
    const value = NUMBER.test(text) ? Number(text) : (parseDuration(text) ?? NaN);
    if (Math.abs(value) <= LARGEST_NUMBER) return value;
    if (!NO_VALUE.test(text)) {
      const problem = `"${text.slice(0, 40)}" is neither a number like 1234.5 nor a duration`;
      this.messages.warnOnce(
        `value ${field}`,
        `--value ${field}: ${problem}; such values are left out`,
      );
    }
    return NaN;
  }
}
