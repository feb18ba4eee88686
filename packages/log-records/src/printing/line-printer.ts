import type { Output } from "@pipewright/cli-kit";
import type { DirectSink } from "../collecting/collector.ts";
import type { Kernel } from "../kernel/kernel.ts";
import {
  ARGUMENT_AT,
  CELL_MISSING,
  CELL_UNSURE,
  LONGEST_PRINTED_LINE,
  OUTPUT_AT,
  OUTPUT_BYTES,
} from "../kernel/memory-map.ts";
import { cellKind, cellTime } from "../records/cells.ts";
import type { LineBatch } from "../records/line-batch.ts";
import { type KernelColumns, NO_COLUMN } from "../templates/columns.ts";
import { DAY_MS, MINUTE_MS } from "../time/zone.ts";

const NO_TEMPLATE = -1;
/** Stands for the minute of a record that has no time. */
const NO_MINUTE = -Infinity;
const ZERO = 0x30;

/** Copies lines as they are. Those that follow one another go out in one piece. */
export class RawLinePrinter implements DirectSink {
  private bytes: Buffer | undefined;
  private start = 0;
  private end = 0;

  constructor(private readonly out: Output) {}

  take({ kernel, origin }: LineBatch, index: number): boolean {
    if (origin.show) return false;
    const start = kernel.starts[index] ?? 0;
    if (start !== this.end) {
      this.flush();
      this.start = start;
    }
    this.bytes = kernel.bytes;
    this.end = kernel.starts[index + 1] ?? 0;
    return true;
  }

  flush(): void {
    if (this.bytes) this.out.bytes(this.bytes, this.start, this.end);
    [this.bytes, this.end] = [undefined, 0];
  }
}

/** Has the kernel print records as JSON, from its positions in the line. */
export class JsonLinePrinter implements DirectSink {
  private readonly timeColumn: number;
  private kernel: Kernel | undefined;
  private length = 0;
  /** The minute whose JSON the kernel has, and the length of that. */
  private minute = NaN;
  private minuteLength = 0;

  /** Make it before reading starts, since it adds a column. */
  constructor(
    private readonly out: Pick<Output, "bytes">,
    columns: KernelColumns,
  ) {
    this.timeColumn = columns.add("time");
    columns.prints = true;
  }

  take(batch: LineBatch, index: number): boolean {
    const { kernel, templates } = batch;
    const isLong =
      (kernel.starts[index + 1] ?? 0) - (kernel.starts[index] ?? 0) > LONGEST_PRINTED_LINE;
    if (isLong || this.timeColumn === NO_COLUMN) return false;
    const cell = kernel.cellAt(index, this.timeColumn);
    const kind = cellKind(batch, cell);
    const time =
      kind === CELL_MISSING ? NO_MINUTE : kind === CELL_UNSURE ? NaN : cellTime(batch, cell);
    if (Number.isNaN(time)) return false;

    if (this.length > OUTPUT_BYTES) this.pass();
    if (!this.kernel) kernel.catchUp();
    this.kernel = kernel;
    const minute = Math.floor(time / MINUTE_MS);
    if (minute !== this.minute) this.setMinute(kernel, minute);
    const sinceMinute = minute === NO_MINUTE ? -1 : time - minute * MINUTE_MS;
    const { exports } = kernel;
    let length = templates.canPrint
      ? exports.printLine(index, this.length, this.minuteLength, sinceMinute)
      : NO_TEMPLATE;
    if (length === NO_TEMPLATE && templates.learnToPrint(kernel, index))
      length = exports.printLine(index, this.length, this.minuteLength, sinceMinute);
    if (length > 0) this.length = length;
    return length > 0;
  }

  /** Hands over what is printed so far. */
  pass(): void {
    if (this.kernel && this.length > 0)
      this.out.bytes(this.kernel.bytes, OUTPUT_AT, OUTPUT_AT + this.length);
    this.length = 0;
  }

  flush(): void {
    this.pass();
    // The next batch may lie in another instance of the kernel.
    [this.kernel, this.minute] = [undefined, NaN];
  }

  private setMinute({ bytes }: Kernel, minute: number): void {
    const minutesInADay = DAY_MS / MINUTE_MS;
    const day = Math.floor(minute / minutesInADay);
    const isSameDay = minute !== NO_MINUTE && day === Math.floor(this.minute / minutesInADay);
    this.minute = minute;
    if (!isSameDay) {
      const json = minute === NO_MINUTE ? "null" : JSON.stringify(new Date(minute * MINUTE_MS));
      this.minuteLength = bytes.write(json, ARGUMENT_AT, "latin1");
      return;
    }
    // Only the `HH:MM` of `HH:MM:SS.mmmZ"` changes.
    const clock = ARGUMENT_AT + this.minuteLength - 14;
    const [hours, minutes] = [
      Math.floor((minute - day * minutesInADay) / 60),
      (minute - day * minutesInADay) % 60,
    ];
    bytes[clock] = ZERO + hours / 10;
    bytes[clock + 1] = ZERO + (hours % 10);
    bytes[clock + 3] = ZERO + minutes / 10;
    bytes[clock + 4] = ZERO + (minutes % 10);
  }
}
