// Threads take turns at the blocks of a file: each reads one into an instance and scans its lines.
// Nothing in that depends on earlier lines, so the result is the same as reading straight through.

import { readSync } from "node:fs";
import { INPUT_AT } from "../kernel/memory-map.ts";
import type { KernelExports } from "../kernel/module.ts";

/** A stretch of an open file, and how it is cut. */
export interface BlockPlan {
  readonly descriptor: number;
  readonly from: number;
  /** Nothing is read past this, which may be Infinity. */
  readonly to: number;
  readonly blockCount: number;
  readonly blockBytes: number;
  /** A block goes on to the first line end in this many more bytes, or else for all of them. The last may be short. */
  readonly overlapBytes: number;
  readonly instanceCount: number;
  /** Of `controlBytes(instanceCount)`. */
  readonly control: SharedArrayBuffer;
}

/** A block in its instance. The addresses `[start, linesEnd)` are whole lines, and `count` are scanned, or it is NO_HIT. */
export interface Block {
  readonly start: number;
  readonly linesEnd: number;
  readonly end: number;
  readonly count: number;
}

const NEWLINE = 0x0a;

// The control words: two counts of blocks, and then a slot for each instance.
const CLAIMED = 0;
const RELEASED = 1;
const SLOTS = 16;
const SLOT_WORDS = 16;
/** The number of the block that the instance holds, plus one. The block's four figures follow. */
const FILLED = 0;

export function controlBytes(instanceCount: number): number {
  return 4 * (SLOTS + instanceCount * SLOT_WORDS);
}

/** One thread's hold on the ring. Block k goes to instance k modulo their count. */
export class BlockRing {
  private readonly control: Int32Array;

  constructor(
    readonly plan: BlockPlan,
    private readonly instanceAt: (index: number) => { bytes: Buffer; exports: KernelExports },
  ) {
    this.control = new Int32Array(plan.control);
  }

  /** Fills blocks until none is left, waiting for free instances. */
  work(): void {
    const { control, plan } = this;
    while (Atomics.load(control, CLAIMED) < plan.blockCount) {
      const released = Atomics.load(control, RELEASED);
      if (!this.fillNext()) Atomics.wait(control, RELEASED, released);
    }
  }

  /** Frees the instances of all earlier blocks, and works or waits until this one is filled. */
  take(block: number): Block {
    const { control } = this;
    Atomics.store(control, RELEASED, block);
    Atomics.notify(control, RELEASED);
    const slot = this.slotOf(block);
    while (Atomics.load(control, slot + FILLED) <= block) if (!this.fillNext()) this.waitFor(block);
    const [start = 0, linesEnd = 0, end = 0, count = 0] = control.subarray(slot + 1, slot + 5);
    return { start, linesEnd, end, count };
  }

  /** Returns when no thread is using the file or the instances. */
  close(): void {
    const { control, plan } = this;
    const claimed = Atomics.exchange(control, CLAIMED, plan.blockCount);
    for (let block = Atomics.load(control, RELEASED); block < claimed; block++) this.waitFor(block);
    Atomics.add(control, RELEASED, plan.blockCount);
    Atomics.notify(control, RELEASED);
  }

  private slotOf(block: number): number {
    return SLOTS + (block % this.plan.instanceCount) * SLOT_WORDS;
  }

  private waitFor(block: number): void {
    const word = this.slotOf(block) + FILLED;
    for (let filled = Atomics.load(this.control, word); filled <= block; ) {
      Atomics.wait(this.control, word, filled);
      filled = Atomics.load(this.control, word);
    }
  }

  /** False if there is no block to fill, or no instance for it. */
  private fillNext(): boolean {
    const { control, plan } = this;
    const block = Atomics.load(control, CLAIMED);
    if (block >= Math.min(plan.blockCount, Atomics.load(control, RELEASED) + plan.instanceCount))
      return false;
    if (Atomics.compareExchange(control, CLAIMED, block, block + 1) !== block) return true;

    const slot = this.slotOf(block);
    try {
      control.set(this.scanBlock(block), slot + 1);
    } catch {
      // An empty block makes the reader go on alone, and it will meet and report any lasting fault.
      control.fill(0, slot + 1, slot + 5);
    }
    Atomics.store(control, slot + FILLED, block + 1);
    Atomics.notify(control, slot + FILLED);
    return true;
  }

  private scanBlock(block: number): [start: number, linesEnd: number, end: number, count: number] {
    const { descriptor, from, to, blockBytes, overlapBytes, instanceCount, blockCount } = this.plan;
    const { bytes, exports } = this.instanceAt(block % instanceCount);
    const length = blockBytes + overlapBytes;
    const offset = from + block * blockBytes;
    const count = readSync(descriptor, bytes, INPUT_AT, Math.min(length, to - offset), offset);
    const isLast = block === blockCount - 1;
    if (count < (isLast ? overlapBytes + 1 : length)) return [0, 0, 0, 0];
    // A hole or UTF-16 must be decoded first.
    if (bytes.subarray(INPUT_AT, INPUT_AT + count).includes(0)) return [0, 0, 0, 0];

    const cutAfter = (address: number): number =>
      address +
      (bytes.subarray(address, address + overlapBytes).indexOf(NEWLINE) + 1 || overlapBytes);
    const start = block === 0 ? INPUT_AT : cutAfter(INPUT_AT);
    const end = isLast ? INPUT_AT + count : cutAfter(INPUT_AT + blockBytes);
    const linesEnd = start + bytes.subarray(start, end).lastIndexOf(NEWLINE) + 1;
    return [start, linesEnd, end, linesEnd > start ? exports.scanAhead(start, linesEnd) : 0];
  }
}
