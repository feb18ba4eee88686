import wasm from "../../assembly/scanner.wasm";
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
import type { Columns } from "./columns.ts";
import {
  ABOVE_AT,
  CELL_BYTES,
  CELLS_AT,
  CODES_AT,
  ENTRY_VALUE,
  INPUT_AT,
  INPUT_PADDING,
  KEEPS_AT,
  LAST_STREAM_AT,
  LONGEST_NAME,
  MODE_DETECT,
  MODE_PLAIN,
  MODE_REMEMBER,
  MOST_LINES,
  NAME_AT,
  NODE_PREFIXES,
  STARTS_AT,
  STEPS_AT,
} from "./layout.ts";
import { fillTable } from "./table.ts";

interface Exports {
  readonly memory: WebAssembly.Memory;
  readonly gatheredRecords: WebAssembly.Global;
  scan(start: number, end: number, mode: number): number;
  groupLines(from: number, to: number, trusted: number): number;
  gatherLines(count: number, levels: number): number;
  markText(count: number, length: number, blur: number): void;
  define(node: number, length: number): number;
  setColumns(
    count: number,
    time: number,
    message: number,
    duration: number,
    positional: number,
  ): void;
}

const PAGE_BYTES = 65_536;
const VECTOR_BYTES = 16;
const CASE_BIT = 0x20;

let compiled: WebAssembly.Module | undefined;

/** One instance of the WebAssembly scanner, and views of its memory. It serves one input at a time. */
export class Scanner {
  bytes!: Buffer;
  words!: Int32Array;
  doubles!: Float64Array;
  starts!: Int32Array;
  codes!: Int32Array;
  private readonly exports: Exports;
  private readonly columnCount: number;
  private readonly mode: number;
  private readonly streams = new Map([
    ["", STREAM_MAIN],
    ["stdout", STREAM_STDOUT],
    ["stderr", STREAM_STDERR],
    ["\0", STREAM_SKIPPED],
  ]);

  constructor(parser: LineParser, columns: Columns) {
    compiled ??= new WebAssembly.Module(wasm);
    this.exports = new WebAssembly.Instance(compiled).exports as unknown as Exports;
    this.columnCount = columns.names.length;
    // The memo looks no further than the level, and takes no digit to be part of a key.
    const remembers = this.columnCount === 0 && !/\d/.test(parser.keys.overrides.levelKey ?? "");
    this.mode = parser.isPlain ? MODE_PLAIN : remembers ? MODE_REMEMBER : MODE_DETECT;
    this.reserve(INPUT_AT);
    fillSteps(new Uint16Array(this.bytes.buffer, STEPS_AT));
    fillTable((...entry) => this.define(...entry), parser.keys, columns);

    const [time = 0, message = 0, duration = 0] = ["time", "message", "duration"].map((role) =>
      columns.maskOf((name) => name === role),
    );
    const positional = columns.maskOf(
      (name) => HEADER_FIELDS.has(name) || WRAPPER_FIELDS.has(name),
    );
    this.exports.setColumns(this.columnCount, time, message, duration, positional);
  }

  /** Makes room for input up to this address. Views taken earlier may be dead afterwards. */
  reserve(end: number): void {
    const { memory } = this.exports;
    const missing = end + INPUT_PADDING - (this.bytes?.length ?? memory.buffer.byteLength);
    if (missing <= 0 && this.bytes) return;
    if (missing > 0) memory.grow(Math.ceil(missing / PAGE_BYTES));
    this.bytes = Buffer.from(memory.buffer);
    this.words = new Int32Array(memory.buffer);
    this.doubles = new Float64Array(memory.buffer);
    this.starts = new Int32Array(memory.buffer, STARTS_AT, MOST_LINES + 1);
    this.codes = new Int32Array(memory.buffer, CODES_AT, MOST_LINES);
  }

  /** Fills `starts`, `codes` and the cells for the lines in `[start, end)`, or the first of them. Returns their count. */
  scan(start: number, end: number): number {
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
    this.streams.set(Buffer.from(name).toString(), stream);
    if (name.endsWith(" ")) this.define(NODE_PREFIXES, name.slice(0, -1), ENTRY_VALUE, stream);
    return stream;
  }

  private define(node: number, name: string, word: number, bits: number): void {
    const length = this.bytes.write(name, NAME_AT, LONGEST_NAME + 4);
    const entry = this.exports.define(node, length) >> 2;
    if (entry) this.words[entry + word] = (this.words[entry + word] ?? 0) | bits;
  }
}
