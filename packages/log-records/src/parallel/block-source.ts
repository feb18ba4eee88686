import { readSync } from "node:fs";
import { bytesAt, type Source } from "@pipewright/sources";
import type { KernelInstance } from "../kernel/instance.ts";
import { INPUT_AT, NO_HIT } from "../kernel/memory-map.ts";
import type { Block, BlockRing } from "./block-ring.ts";

export interface LentBlock extends Block {
  readonly instance: KernelInstance;
}

/** A search has no need of this block. */
export const SKIPPED = Symbol();

/** A file whose bytes come as scanned blocks where they can, and by plain reads elsewhere. */
export class BlockSource implements Source {
  private offset: number;
  /** Reads stop here, where the next block starts. */
  private limit: number;
  private nextBlock = 0;
  /** Set by the reader once no record with a hit is open. Blocks with no hit are then passed over. */
  maySkip = false;
  /** Where the last block starts, if it was passed over. */
  private skippedFrom: number | undefined;

  constructor(
    private readonly ring: BlockRing,
    private readonly instanceAt: (index: number) => KernelInstance,
    private readonly onRead?: (offset: number) => void,
  ) {
    this.offset = this.limit = ring.plan.from;
  }

  /**
   * Call this before each read. A block stands in for the read, and is valid until the next call.
   * One that is not wanted is left to `read`.
   */
  lend(isWanted: boolean): LentBlock | typeof SKIPPED | undefined {
    this.onRead?.(this.offset);
    if (this.offset < this.limit) return undefined;
    const { from, blockCount, blockBytes, instanceCount } = this.ring.plan;
    const index = this.nextBlock++;
    const block = index < blockCount ? this.ring.take(index) : undefined;
    const offsetOf = (address: number): number => from + index * blockBytes + address - INPUT_AT;
    // Blocks fail to meet at a NUL, and where the file is cut short or rewritten while it is read.
    const isNext = block?.end && offsetOf(block.start) === this.offset;
    const skippedFrom = block || this.peek(1).length > 0 ? this.skippedFrom : undefined;
    this.maySkip &&= isNext === true && block?.count === NO_HIT && block.linesEnd === block.end;
    this.skippedFrom = this.maySkip && isWanted ? this.offset : undefined;
    if (skippedFrom !== undefined && this.skippedFrom === undefined) {
      // The next hit's record may have begun in the block before it, so that is read after all.
      [this.offset, this.nextBlock] = [skippedFrom, index];
      return undefined;
    }
    if (!isNext) {
      this.close();
      return undefined;
    }
    this.limit = offsetOf(block.end);
    if (!isWanted) return undefined;
    this.offset = this.limit;
    if (this.skippedFrom !== undefined) return SKIPPED;
    return { ...block, instance: this.instanceAt(index % instanceCount) };
  }

  /** Up to this many of the bytes that come next. */
  peek(length: number): Buffer {
    const { descriptor, to } = this.ring.plan;
    return bytesAt(descriptor, this.offset, Math.min(length, to - this.offset));
  }

  async read(target: Uint8Array): Promise<number> {
    const length = Math.min(target.length, Math.min(this.limit, this.ring.plan.to) - this.offset);
    const count = readSync(this.ring.plan.descriptor, target, 0, length, this.offset);
    this.offset += count;
    return count;
  }

  /** Ends the blocks. The file is left open. */
  close(): void {
    if (this.limit !== Infinity) this.ring.close();
    this.limit = Infinity;
  }
}
