import { KIND_SKIPPED, STREAM_LIMIT, STREAM_SHIFT, STREAM_SKIPPED } from "../line-code.ts";
import { KernelInstance } from "./instance.ts";
import {
  CELL_BYTES,
  CELL_KIND,
  CELL_UNSURE,
  CELLS_AT,
  COLUMN_BYTES,
  GROUPING_AT,
  HASHES_AT,
  KEEPING_STREAMS_AT,
  OUTPUT_AT,
  OUTPUT_BYTES,
  STREAM_BYTES,
  STREAM_COUNT_AT,
  STREAM_KEEPS,
  STREAMS_AT,
} from "./memory-map.ts";
import type { KernelExports } from "./module.ts";
import type { TemplateStore } from "./store.ts";
import { COLUMN_COUNT, SKIPS_BLOCKS } from "./template-format.ts";

/** Where a line left the known templates. The step is 0 where no template could help. */
export interface Miss {
  readonly step: number;
  readonly lane: number;
  readonly byte: number;
}

const NO_BYTES = Buffer.alloc(0);
/** The state before any line: only the streams that need no name exist. */
const FRESH_GROUPING = new Uint8Array(
  STREAMS_AT - GROUPING_AT + STREAM_BYTES * (STREAM_SKIPPED + 1),
);
FRESH_GROUPING[STREAM_COUNT_AT - GROUPING_AT] = STREAM_SKIPPED + 1;

/** The WebAssembly kernel, and views of the instance that it is using. It serves one input. */
export class Kernel {
  bytes!: Buffer;
  words!: Int32Array;
  doubles!: Float64Array;
  starts!: Int32Array;
  codes!: Int32Array;
  exports!: KernelExports;
  private home!: KernelInstance;
  private instance!: KernelInstance;
  /** The state of every stream, while the kernel has no instance. */
  private parked: Uint8Array | undefined = FRESH_GROUPING;
  private readonly columnCount: number;

  /** Kernels of one store can share their `spares`, so that a thousand idle inputs need no instance each. */
  constructor(
    private readonly store: TemplateStore,
    private readonly spares: KernelInstance[] = [],
  ) {
    this.columnCount = store.get(COLUMN_COUNT);
    this.resume();
  }

  /** Gives up its instance, with any input in it, until `resume` is called. */
  park(): void {
    if (this.parked) return;
    this.parked = new Uint8Array(this.bytes.subarray(GROUPING_AT, this.groupingEnd));
    this.spares.push(this.home);
    // Its views die when another kernel makes the instance grow.
    this.bytes = NO_BYTES;
  }

  resume(): void {
    if (!this.parked) return;
    this.instance = this.home = this.spares.pop() ?? new KernelInstance();
    this.takeViews();
    this.bytes.set(this.parked, GROUPING_AT);
    this.parked = undefined;
  }

  /** An instance in which another thread can scan this much input. */
  addInstance(inputBytes: number): KernelInstance {
    const instance = new KernelInstance(inputBytes);
    instance.catchUp(this.store);
    return instance;
  }

  /** Goes on in another instance, with the state of every stream. The kernel's own is the default. */
  moveTo(instance = this.home): void {
    this.catchUp();
    instance.bytes.set(this.bytes.subarray(GROUPING_AT, this.groupingEnd), GROUPING_AT);
    this.instance = instance;
    this.takeViews();
  }

  /** Makes room for input up to this address. Views taken earlier may be dead afterwards. */
  reserve(end: number): void {
    this.instance.reserve(end);
    this.takeViews();
  }

  /** Takes over the templates that were learnt since the last call. */
  catchUp(): void {
    this.instance.catchUp(this.store);
  }

  /** Fills `starts`, `codes` and the cells for the lines in `[start, end)`, or the first of them. Returns their count. */
  scan(start: number, end: number): number {
    this.catchUp();
    return this.exports.scan(start, end);
  }

  /** Tries an unread line again. False if there is still no template for it, and then `miss` says why. */
  rescan(line: number): boolean {
    this.catchUp();
    return this.exports.rescanLine(line) !== 0;
  }

  get miss(): Miss {
    const { missedStep, missedLane, missedByte } = this.exports;
    return { step: missedStep.value, lane: missedLane.value, byte: missedByte.value };
  }

  /** Gives a line what the grammar found. Its cells then send every question to the grammar too. */
  setLine(line: number, code: number, hash: number): void {
    this.codes[line] = code;
    this.words[(HASHES_AT >> 2) + line] = hash;
    for (let column = 0; column < this.columnCount; column++)
      this.words[this.cellAt(line, column) + CELL_KIND] = CELL_UNSURE;
  }

  /** The hash that a template would take of a stream's names. */
  hashOf(names: readonly string[]): number {
    let hash = 0;
    for (const [index, name] of names.entries()) {
      const length = this.bytes.write(name, OUTPUT_AT, OUTPUT_BYTES, "latin1");
      hash = this.exports.hashName(OUTPUT_AT, OUTPUT_AT + length, index === 0);
    }
    return hash;
  }

  get hasAllStreams(): boolean {
    return this.words[STREAM_COUNT_AT >> 2] === STREAM_LIMIT;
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

  /** Whether a search passed over some lines among these, which are grouped. */
  hasSkipped(count: number): boolean {
    return this.codes.subarray(0, count).includes(KIND_SKIPPED | (STREAM_SKIPPED << STREAM_SHIFT));
  }

  /** Says whether other threads should leave the blocks unscanned that have no needle. */
  expectSkips(isExpected: boolean): void {
    if (this.store.get(SKIPS_BLOCKS) !== Number(isExpected))
      this.store.set(SKIPS_BLOCKS, Number(isExpected));
  }

  /** Makes `gather` keep the blank lines before the first record. */
  keepLeadingBlanks(): void {
    if (this.bytes[STREAMS_AT + STREAM_KEEPS]) return;
    this.bytes[STREAMS_AT + STREAM_KEEPS] = 1;
    this.words[KEEPING_STREAMS_AT >> 2] = (this.words[KEEPING_STREAMS_AT >> 2] ?? 0) + 1;
  }

  /** The index in `words` of a cell's first word. */
  cellAt(line: number, column: number): number {
    return (CELLS_AT + column * COLUMN_BYTES + line * CELL_BYTES) >> 2;
  }

  /** A line's bytes as a string, one character for each. */
  lineAt(line: number): string {
    return this.bytes.toString("latin1", this.starts[line], this.starts[line + 1]);
  }

  /** The lines from the one after `line` up to the address `end`. */
  *linesAfter(line: number, end: number): Generator<string> {
    for (let start = this.starts[line + 1] ?? end; start < end; ) {
      const next = this.bytes.indexOf(0x0a, start) + 1;
      yield this.bytes.toString("latin1", start, next);
      start = next;
    }
  }

  private get groupingEnd(): number {
    return STREAMS_AT + STREAM_BYTES * (this.words[STREAM_COUNT_AT >> 2] ?? 0);
  }

  private takeViews(): void {
    ({ bytes: this.bytes, words: this.words, doubles: this.doubles } = this.instance);
    ({ starts: this.starts, codes: this.codes, exports: this.exports } = this.instance);
  }
}
