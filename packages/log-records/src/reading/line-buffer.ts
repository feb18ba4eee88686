import type { Kernel } from "../kernel/kernel.ts";
import { INPUT_AT } from "../kernel/memory-map.ts";
import type { LentBlock } from "../parallel/block-source.ts";

const NEWLINE = 0x0a;

/** The input that is read but not yet scanned. It lives in the kernel's memory, so nothing is copied. */
export class LineBuffer {
  /** Addresses: the whole lines are in `[start, linesEnd)`, and a part of one may follow. */
  start = INPUT_AT;
  linesEnd = INPUT_AT;
  private end = INPUT_AT;
  /** Set while the rest of an overlong line is being dropped. */
  isSkipping = false;

  constructor(
    private readonly kernel: Kernel,
    private readonly readBytes: number,
    private readonly maxLine: number,
  ) {}

  /** Where the next read should go. Call `added` when it is done. */
  freeSpace(): Uint8Array {
    const shift = this.start - INPUT_AT;
    if (shift > 0) {
      this.kernel.bytes.copyWithin(INPUT_AT, this.start, this.end);
      [this.start, this.linesEnd, this.end] = [INPUT_AT, this.linesEnd - shift, this.end - shift];
    }
    const needed = this.end + this.readBytes + 1;
    // Untouched pages cost nothing, while each growth makes V8 collect garbage.
    if (needed + 1024 > this.kernel.bytes.length) this.kernel.reserve(2 * needed - INPUT_AT);
    return this.kernel.bytes.subarray(this.end, this.end + this.readBytes);
  }

  /** Takes in `count` new bytes. Returns true if they ended a line that was dropped for its length. */
  added(count: number): boolean {
    const { bytes } = this.kernel;
    let fresh = bytes.subarray(this.end, this.end + count);
    const wasSkipping = this.isSkipping;
    if (wasSkipping) {
      const lineEnd = fresh.indexOf(NEWLINE) + 1;
      if (lineEnd === 0) return false;
      this.isSkipping = false;
      fresh = fresh.copyWithin(0, lineEnd).subarray(0, count - lineEnd);
    }
    const last = fresh.lastIndexOf(NEWLINE);
    if (last >= 0) this.linesEnd = this.end + last + 1;
    this.end += fresh.length;
    if (this.end - this.linesEnd > this.maxLine) {
      this.isSkipping = true;
      this.end = this.linesEnd;
    }
    return wasSkipping;
  }

  get isEmpty(): boolean {
    return this.start === this.end && !this.isSkipping;
  }

  /** Makes a block the content of this empty buffer while `use` runs, and then keeps what is left. */
  borrow({ instance, start, linesEnd, end }: LentBlock, use: () => void): void {
    this.kernel.moveTo(instance);
    [this.start, this.linesEnd, this.end] = [start, linesEnd, end];
    use();
    const rest = instance.bytes.subarray(this.start, this.end);
    this.kernel.moveTo();
    this.start = this.linesEnd = this.end = INPUT_AT;
    if (rest.length === 0) return;
    this.kernel.reserve(INPUT_AT + rest.length);
    this.kernel.bytes.set(rest, INPUT_AT);
    this.added(rest.length);
  }

  /** Ends an unfinished last line with a newline. Returns as `added` does. */
  finishLine(): boolean {
    if (this.end === this.linesEnd && !this.isSkipping) return false;
    this.freeSpace()[0] = NEWLINE;
    return this.added(1);
  }

  get wholeLineCount(): number {
    const lines = this.kernel.bytes.subarray(this.start, this.linesEnd);
    return lines.reduce((count, byte) => (byte === NEWLINE ? count + 1 : count), 0);
  }
}
