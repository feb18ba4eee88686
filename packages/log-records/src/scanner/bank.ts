import wasm from "../../assembly/scanner.wasm";
import {
  CODES_AT,
  INPUT_AT,
  INPUT_PADDING,
  LONGEST_NAME,
  MOST_LINES,
  NAME_AT,
  STARTS_AT,
} from "./layout.ts";
import { type Exports, instantiate } from "./module.ts";

const PAGE_BYTES = 65_536;
/** As the build declares it. */
const MOST_PAGES = 32_767;

const modules = new Map<boolean, WebAssembly.Module>();

/** Copies to and from shared memory are slow in V8, so only the banks that need it are shared. */
function compile(isShared: boolean): WebAssembly.Module {
  if (!isShared) return new WebAssembly.Module(wasm);
  // In the import of the memory, the flags follow the name and the kind. 3 is "bounded, shared".
  const bytes = Buffer.from(wasm);
  const name = "\x03env\x06memory\x02";
  bytes[bytes.indexOf(name) + name.length] = 3;
  return new WebAssembly.Module(bytes);
}

function pagesFor(end: number): number {
  return Math.ceil((end + INPUT_PADDING) / PAGE_BYTES);
}

/** An instance of the WebAssembly scanner, and views of its memory. */
export class Bank {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly exports: Exports;
  bytes!: Buffer;
  words!: Int32Array;
  doubles!: Float64Array;
  starts!: Int32Array;
  codes!: Int32Array;
  /** How many of its scanner's prefixes are in its table. */
  prefixCount = 0;

  /** With `sharedBytes`, it has room for that much input, and other threads can use it. */
  constructor(sharedBytes?: number) {
    const shared = sharedBytes !== undefined;
    const initial = pagesFor(INPUT_AT + (sharedBytes ?? 0));
    this.module = modules.get(shared) ?? compile(shared);
    modules.set(shared, this.module);
    this.memory = new WebAssembly.Memory({
      initial,
      maximum: shared ? initial : MOST_PAGES,
      shared,
    });
    this.exports = instantiate(this.module, this.memory);
    this.takeViews();
  }

  /** Makes room for input up to this address. Views taken earlier may be dead afterwards. */
  reserve(end: number): void {
    const missing = pagesFor(end) - this.bytes.length / PAGE_BYTES;
    if (missing <= 0) return;
    this.memory.grow(missing);
    this.takeViews();
  }

  /** Sets bits in one word of the table's entry for a name, making the entry if need be. */
  define(node: number, name: string, word: number, bits: number): void {
    const length = this.bytes.write(name, NAME_AT, LONGEST_NAME + 4);
    const entry = this.exports.define(node, length) >> 2;
    if (entry) this.words[entry + word] = (this.words[entry + word] ?? 0) | bits;
  }

  private takeViews(): void {
    const { buffer } = this.memory;
    this.bytes = Buffer.from(buffer);
    this.words = new Int32Array(buffer);
    this.doubles = new Float64Array(buffer);
    this.starts = new Int32Array(buffer, STARTS_AT, MOST_LINES + 1);
    this.codes = new Int32Array(buffer, CODES_AT, MOST_LINES);
  }
}
