import { LEVEL_MASK } from "../line-code.ts";
import { cellDuration, cellKind, cellNumber, cellText, cellTime } from "../scanner/cells.ts";
import { type Columns, NO_COLUMN } from "../scanner/columns.ts";
import {
  CELL_AROUND,
  CELL_END,
  CELL_KIND,
  CELL_MISSING,
  CELL_NUMERIC,
  CELL_START,
  CELL_TEXT,
  CELL_UNSURE,
} from "../scanner/layout.ts";
import { type Level, levelName } from "../vocabulary/levels.ts";
import { type LineBatch, recordAt } from "./line-batch.ts";
import type { LogRecord } from "./log-record.ts";

/**
 * The fields of one record after another. They come from the scanner's cells where those are sure,
 * so that most records are never made. A missing number is NaN, which V8 need not put in a box.
 */
export class RecordView {
  level: Level = 0;
  private batch: LineBatch | undefined;
  private index = 0;
  private made: LogRecord | undefined;
  private readonly timeColumn: number;
  private readonly durationColumn: number;
  private readonly messageColumn: number;

  /** Make it and its readers before reading starts, since they add columns. */
  constructor(
    private readonly columns: Columns,
    wantsMessages: boolean,
  ) {
    this.timeColumn = columns.add("time");
    this.durationColumn = columns.add("duration");
    this.messageColumn = wantsMessages ? columns.add("message") : NO_COLUMN;
  }

  /** Shows the record that a line opens, with that line alone. */
  showLine(batch: LineBatch, index: number): void {
    this.batch = batch;
    this.index = index;
    this.made = undefined;
    this.level = (batch.scanner.codes[index] ?? 0) & LEVEL_MASK;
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
    const batch = this.batch as LineBatch;
    const time = cell === UNSURE ? undefined : cellTime(batch, cell, this.kindOf(cell));
    return time ?? this.record.time ?? NaN;
  }

  duration(): number {
    const cell = this.sureCell(this.durationColumn);
    if (cell === MISSING) return NaN;
    return cell === UNSURE
      ? (this.record.duration ?? NaN)
      : cellDuration(this.batch as LineBatch, cell);
  }

  message(): string | undefined {
    return this.text("message", this.messageColumn);
  }

  /**
   * A number that records of one level share when their messages differ only in words with digits,
   * and in the plain values after `=`. It is 0 where the scanner cannot tell, or past `mostBytes`.
   */
  messageFingerprint(mostBytes: number): number {
    const { batch, index, messageColumn } = this;
    if (!batch || messageColumn === NO_COLUMN || batch.parsed.has(index)) return 0;
    const { scanner } = batch;
    const cell = scanner.cellAt(index, messageColumn);
    const kind = this.kindOf(cell);
    if (kind !== CELL_TEXT && kind !== CELL_AROUND) return 0;
    const [start = 0, end = 0] = [scanner.words[cell + CELL_START], scanner.words[cell + CELL_END]];
    return end - start > mostBytes ? 0 : scanner.fingerprint(start, end, 8 * kind + this.level);
  }

  textReader(field: string): () => string | undefined {
    if (field === "level") return () => levelName(this.level);
    const column = field === "time" || field === "duration" ? NO_COLUMN : this.columns.add(field);
    return () => this.text(field, column);
  }

  /** `parse` is given the values that the scanner did not read as plain numbers. */
  numberReader(field: string, parse: (text: string) => number): () => number {
    if (field === "duration") return () => this.duration();
    const column = field === "time" || field === "level" ? NO_COLUMN : this.columns.add(field);
    return () => {
      const cell = this.sureCell(column);
      if (cell > 0 && this.kindOf(cell) === CELL_NUMERIC)
        return cellNumber(this.batch as LineBatch, cell);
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
    const { batch, index } = this;
    if (batch === undefined || column === NO_COLUMN) return UNSURE;
    const cell = batch.scanner.cellAt(index, column);
    const kind = cellKind(batch, index, cell);
    return kind === CELL_MISSING ? MISSING : kind === CELL_UNSURE ? UNSURE : cell;
  }

  private kindOf(cell: number): number {
    return this.batch?.scanner.words[cell + CELL_KIND] ?? CELL_UNSURE;
  }
}

const MISSING = -1;
const UNSURE = -2;
