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
import type { Columns } from "./columns.ts";
import {
  CELL_BYTES,
  CELLS_AT,
  CODES_AT,
  ENTRY_VALUE,
  INPUT_AT,
  INPUT_PADDING,
  LONGEST_NAME,
  MOST_LINES,
  NAME_AT,
  NODE_PREFIXES,
  STARTS_AT,
} from "./layout.ts";
import { fillTable } from "./table.ts";

interface Exports {
  readonly memory: WebAssembly.Memory;
  scan(start: number, end: number, isPlain: boolean): number;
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
  private readonly isPlain: boolean;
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
    this.isPlain = parser.isPlain;
    this.reserve(INPUT_AT);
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

  /** Fills `starts`, `codes` and the cells for the whole lines in `[start, end)`. Returns their count. */
  scan(start: number, end: number): number {
    return this.exports.scan(start, end, this.isPlain);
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
