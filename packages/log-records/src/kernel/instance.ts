import { readFileSync } from "node:fs";
import wasm from "../../assembly/kernel.wasm";
import { transitionTable } from "./continuation.ts";
import {
  CODES_AT,
  INPUT_AT,
  INPUT_PADDING,
  MOST_LINES,
  STARTS_AT,
  TRANSITIONS_AT,
} from "./memory-map.ts";
import { instantiate, type KernelExports } from "./module.ts";
import type { TemplateStore } from "./store.ts";

const PAGE_BYTES = 65_536;
/** As the build declares it. */
const MOST_PAGES = 32_767;

const modules = new Map<boolean, WebAssembly.Module>();

function compileForThisCpu(isShared: boolean): WebAssembly.Module {
  try {
    return compile(wasm, isShared);
  } catch (error) {
    if (!(error instanceof WebAssembly.CompileError)) throw error;
    // V8 has SIMD only on a CPU with SSE4.1, which QEMU's default one lacks.
    return compile(readFileSync(`${__dirname}/plain-kernel.wasm`), isShared);
  }
}

/** Copies to and from shared memory are slow in V8, so only the instances that need it are shared. */
function compile(code: Uint8Array<ArrayBuffer>, isShared: boolean): WebAssembly.Module {
  if (!isShared) return new WebAssembly.Module(code);
  // In the import of the memory, the flags follow the name and the kind. 3 is "bounded, shared".
  const bytes = Buffer.from(code);
  const name = "\x03env\x06memory\x02";
  bytes[bytes.indexOf(name) + name.length] = 3;
  return new WebAssembly.Module(bytes);
}

function pagesFor(end: number): number {
  return Math.ceil((end + INPUT_PADDING) / PAGE_BYTES);
}

/** An instance of the WebAssembly kernel, and views of its memory. */
export class KernelInstance {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly exports: KernelExports;
  bytes!: Buffer;
  words!: Int32Array;
  doubles!: Float64Array;
  starts!: Int32Array;
  codes!: Int32Array;
  private storeVersion = 0;

  /** With `sharedBytes`, it has room for that much input, and other threads can use it. */
  constructor(sharedBytes?: number) {
    const shared = sharedBytes !== undefined;
    const initial = pagesFor(INPUT_AT + (sharedBytes ?? 0));
    this.module = modules.get(shared) ?? compileForThisCpu(shared);
    modules.set(shared, this.module);
    this.memory = new WebAssembly.Memory({
      initial,
      maximum: shared ? initial : MOST_PAGES,
      shared,
    });
    this.exports = instantiate(this.module, this.memory);
    this.takeViews();
    this.bytes.set(transitionTable(), TRANSITIONS_AT);
  }

  /** Makes room for input up to this address. Views taken earlier may be dead afterwards. */
  reserve(end: number): void {
    const missing = pagesFor(end) - this.bytes.length / PAGE_BYTES;
    if (missing <= 0) return;
    this.memory.grow(missing);
    this.takeViews();
  }

  /** No other thread may be using the memory. */
  catchUp(store: TemplateStore): void {
    if (this.storeVersion === store.version) return;
    store.copyChanges(this.bytes, this.storeVersion);
    this.storeVersion = store.version;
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
