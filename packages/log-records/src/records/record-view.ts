import { CELL_MISSING, CELL_NUMERIC, CELL_UNSURE } from "../kernel/memory-map.ts";
import { LEVEL_MASK } from "../line-code.ts";
import { type KernelColumns, NO_COLUMN } from "../templates/columns.ts";
import { type Level, levelName } from "../vocabulary/levels.ts";
import { cellDuration, cellKind, cellLength, cellNumber, cellText, cellTime } from "./cells.ts";
import { type LineBatch, recordAt } from "./line-batch.ts";
import type { LogRecord } from "./log-record.ts";

const MISSING = -1;
const UNSURE = -2;

/**
 * The fields of one record after another. They come from the kernel's cells where those are sure,
 * so that most records are never made. A missing number is NaN. V8 would put every number in a box
 * if one way to it were not sure to give a number, hence `Number(…)` and not `?? NaN`.
 */
export class RecordView {
  level: Level = 0;
  private batch: LineBatch | undefined;
  private index = 0;
  private made: LogRecord | undefined;
  private readonly timeColumn: number;
  private readonly durationColumn: number;
  private readonly messageColumn: number;

  /** Make it and its readers before reading starts, since they add columns. Messages are quick from the given level up. */
  constructor(
    private readonly columns: KernelColumns,
    messagesFrom: Level | undefined,
  ) {
    this.timeColumn = columns.add("time");
    this.durationColumn = columns.add("duration");
    this.messageColumn =
      messagesFrom === undefined ? NO_COLUMN : columns.add("message", messagesFrom);
  }

  /** Shows the record that a line opens, with that line alone. */
  showLine(batch: LineBatch, index: number): void {
    // To store an object costs V8 more than to compare it.
    if (this.batch !== batch) this.batch = batch;
    this.index = index;
    this.made = undefined;
    this.level = (batch.kernel.codes[index] ?? 0) & LEVEL_MASK;
  }

  showRecord(record: LogRecord): void {
    this.batch = undefined;
    this.made = record;
    this.level = record.level;
  }

  get record(): LogRecord {
    this.made ??= recordAt(this.batch as LineBatch, this.index);
    return this.made;
  }

  time(): number {
    const cell = this.sureCell(this.timeColumn);
    if (cell === MISSING) return NaN;
    const time = cell === UNSURE ? NaN : cellTime(this.batch as LineBatch, cell);
    return Number.isNaN(time) ? Number(this.record.time) : time;
  }

  duration(): number {
    const cell = this.sureCell(this.durationColumn);
    if (cell === MISSING) return NaN;
    return cell === UNSURE
      ? Number(this.record.duration)
      : cellDuration(this.batch as LineBatch, cell);
  }

  message(): string | undefined {
    return this.text("message", this.messageColumn);
  }

  /**
   * A number that records of one level share when their messages differ only in words with digits,
   * and in the plain values after `=`. It is 0 where the kernel cannot tell, or past `mostBytes`.
   */
  messageFingerprint(mostBytes: number): number {
    const cell = this.sureCell(this.messageColumn);
    const batch = this.batch as LineBatch;
    return cell < 0 || cellLength(batch, cell) > mostBytes ? 0 : cellNumber(batch, cell);
  }

  textReader(field: string): () => string | undefined {
    if (field === "level") return () => levelName(this.level);
    const column = field === "time" || field === "duration" ? NO_COLUMN : this.columns.add(field);
    return () => this.text(field, column);
  }

  /** `parse` is given the values that the kernel did not read as plain numbers. */
  numberReader(field: string, parse: (text: string) => number): () => number {
    if (field === "duration") return () => this.duration();
    const column = field === "time" || field === "level" ? NO_COLUMN : this.columns.add(field);
    return () => {
      const cell = this.sureCell(column);
      const batch = this.batch as LineBatch;
      if (cell > 0 && cellKind(batch, cell) === CELL_NUMERIC) return cellNumber(batch, cell);
      const text = this.text(field, column);
      return text === undefined ? NaN : parse(text);
    };
  }

  private text(field: string, column: number): string | undefined {
    const cell = this.sureCell(column);
    if (cell === MISSING) return undefined;
    return cell === UNSURE
      ? this.record.field(field)?.text
      : cellText(this.batch as LineBatch, cell);
  }

  /** The cell that has the value, or MISSING or UNSURE. */
  private sureCell(column: number): number {
    const { batch } = this;
    if (batch === undefined || column === NO_COLUMN) return UNSURE;
    const cell = batch.kernel.cellAt(this.index, column);
    const kind = cellKind(batch, cell);
    return kind === CELL_MISSING ? MISSING : kind === CELL_UNSURE ? UNSURE : cell;
  }
}
