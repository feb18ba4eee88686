import type { LineParser } from "../formats/line-parser.ts";
import { HEADER_FIELDS } from "../formats/text.ts";
import { WRAPPER_FIELDS } from "../formats/wrappers.ts";
import {
  STREAM_LIMIT,
  STREAM_MAIN,
  STREAM_SKIPPED,
  STREAM_STDERR,
  STREAM_STDOUT,
} from "../line-code.ts";
import { fillSteps } from "../records/continuation.ts";
import { Bank } from "./bank.ts";
import type { Columns } from "./columns.ts";
import {
  ABOVE_AT,
  CELL_BYTES,
  CELLS_AT,
  ENTRY_VALUE,
  KEEPS_AT,
  LAST_STREAM_AT,
  MODE_DETECT,
  MODE_PLAIN,
  MODE_REMEMBER,
  NAME_AT,
  NODE_PREFIXES,
  STEPS_AT,
} from "./layout.ts";
import type { ColumnRoles, Exports } from "./module.ts";
import { fillTable } from "./table.ts";

const VECTOR_BYTES = 16;
const CASE_BIT = 0x20;

/** The WebAssembly scanner, and views of the bank that it is using. It serves one input at a time. */
export class Scanner {
  bytes!: Buffer;
  words!: Int32Array;
  doubles!: Float64Array;
  starts!: Int32Array;
  codes!: Int32Array;
  /** It has learnt a prefix since the last scan, which left lines with that prefix to the parser. */
  isOutdated = false;
  readonly roles: ColumnRoles;
  readonly mode: number;
  private exports!: Exports;
  private readonly home = new Bank();
  private bank = this.home;
  private readonly columnCount: number;
  private readonly prefixes: [name: string, stream: number][] = [];
  private readonly streams = new Map([
    ["", STREAM_MAIN],
    ["stdout", STREAM_STDOUT],
    ["stderr", STREAM_STDERR],
    ["\0", STREAM_SKIPPED],
  ]);

  constructor(
    private readonly parser: LineParser,
    private readonly columns: Columns,
  ) {
    this.columnCount = columns.names.length;
    // The memo looks no further than the level, and takes no digit to be part of a key.
    const remembers = this.columnCount === 0 && !/\d/.test(parser.keys.overrides.levelKey ?? "");
    this.mode = parser.isPlain ? MODE_PLAIN : remembers ? MODE_REMEMBER : MODE_DETECT;
    const [time = 0, message = 0, duration = 0] = ["time", "message", "duration"].map((role) =>
      columns.maskOf((name) => name === role),
    );
    const positional = columns.maskOf(
      (name) => HEADER_FIELDS.has(name) || WRAPPER_FIELDS.has(name),
    );
    this.roles = [this.columnCount, time, message, duration, positional];
    this.prepare(this.home);
    this.takeViews();
  }

  /** A bank in which another thread can scan this much input. */
  addBank(inputBytes: number): Bank {
    return this.prepare(new Bank(inputBytes));
  }

  /** Goes on in another bank, with the state of every stream. The scanner's own is the default. */
  moveTo(bank = this.home): void {
    for (const states of [ABOVE_AT, KEEPS_AT])
      bank.bytes.set(this.bytes.subarray(states, states + this.streams.size), states);
    bank.words[LAST_STREAM_AT >> 2] = this.words[LAST_STREAM_AT >> 2] ?? STREAM_MAIN;
    this.bank = bank;
    this.isOutdated = false;
    this.takeViews();
    this.definePrefixes();
  }

  /** Makes room for input up to this address. Views taken earlier may be dead afterwards. */
  reserve(end: number): void {
    this.bank.reserve(end);
    this.takeViews();
  }

  /** Fills `starts`, `codes` and the cells for the lines in `[start, end)`, or the first of them. Returns their count. */
  scan(start: number, end: number): number {
    this.isOutdated = false;
    return this.exports.scan(start, end, this.mode);
  }

  /** Marks the lines that open records, up to the first that is unsure or not in a `trusted` format. */
  group(from: number, to: number, trusted: number): number {
    return this.exports.groupLines(from, to, trusted);
  }

  /**
   * Moves together the lines of the records that are SELECTED or have a bit in `levels`, so that
   * they lie from the first line's start to `end`. The lines are no longer where `starts` says.
   */
  gather(count: number, levels: number): { end: number; records: number } {
    return {
      end: this.exports.gatherLines(count, levels),
      records: this.exports.gatheredRecords.value,
    };
  }

  /** Sets HOLDS_TEXT on every line that holds an ASCII text, and perhaps on a few others. */
  markText(count: number, text: string, ignoresCase: boolean): void {
    const length = this.bytes.write(text, NAME_AT, VECTOR_BYTES, "latin1");
    this.exports.markText(count, length, ignoresCase ? CASE_BIT : 0);
  }

  /** A hash of some bytes, less what looks like values in them. See assembly/fingerprint.ts. */
  fingerprint(start: number, end: number, seed: number): number {
    return this.exports.fingerprint(start, end, seed);
  }

  /** Makes `gather` keep the blank lines before the first record. */
  keepLeadingBlanks(): void {
    this.bytes[KEEPS_AT + STREAM_MAIN] = 1;
  }

  /** Forgets the records of the last input. */
  startInput(): void {
    for (const states of [ABOVE_AT, KEEPS_AT])
      this.bytes.fill(0, states, states + this.streams.size);
    this.words[LAST_STREAM_AT >> 2] = STREAM_MAIN;
  }

  /** The index in `words` of a cell's first word. */
  cellAt(line: number, column: number): number {
    return (CELLS_AT + (line * this.columnCount + column) * CELL_BYTES) >> 2;
  }

  /** The number of the stream that `unwrap` named, or undefined when there are too many. */
  streamOf(name: string): number | undefined {
    const known = this.streams.get(name);
    if (known !== undefined || this.streams.size === STREAM_LIMIT) return known;
    const stream = this.streams.size;
    // The copy keeps the map from holding on to the line that the name was cut from.
    const copy = Buffer.from(name).toString();
    this.streams.set(copy, stream);
    if (name.endsWith(" ")) this.prefixes.push([copy.slice(0, -1), stream]);
    this.definePrefixes();
    return stream;
  }

  private prepare(bank: Bank): Bank {
    fillSteps(new Uint16Array(bank.bytes.buffer, STEPS_AT));
    fillTable((...entry) => bank.define(...entry), this.parser.keys, this.columns);
    bank.exports.setColumns(...this.roles);
    return bank;
  }

  private takeViews(): void {
    const { bytes, words, doubles, starts, codes, exports } = this.bank;
    Object.assign(this, { bytes, words, doubles, starts, codes, exports });
  }

  private definePrefixes(): void {
    const { bank, prefixes } = this;
    for (const [name, stream] of prefixes.slice(bank.prefixCount))
      bank.define(NODE_PREFIXES, name, ENTRY_VALUE, stream);
    this.isOutdated ||= bank.prefixCount < prefixes.length;
    bank.prefixCount = prefixes.length;
  }
}
