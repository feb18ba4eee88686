import { closeSync, openSync, readSync, rmdirSync, unlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { attempt } from "../errors/errors.ts";
import { inTemporaryFolder, makeFolderIn } from "./temporary.ts";

const MEMORY_BYTES = 1024 * 1024;
/** For all of them together. Past it, each keeps no more than a little. */
const ALL_MEMORY_BYTES = 16 * 1024 * 1024;
const LITTLE_BYTES = 4096;
const READ_BYTES = 64 * 1024;
const NOTHING = Buffer.alloc(0);

let allMemory = 0;

/** Bytes that must wait: in memory while they are few, and then in a temporary file that has no name. */
export class SpillBuffer {
  private buffer: Buffer = NOTHING;
  private length = 0;
  private descriptor: number | undefined;

  get isEmpty(): boolean {
    return this.length === 0 && this.descriptor === undefined;
  }

  add(data: Buffer | string): void {
    const bytes = typeof data === "string" ? Buffer.from(data) : data;
    const needed = this.length + bytes.length;
    if (needed > this.buffer.length) {
      if (needed > (allMemory < ALL_MEMORY_BYTES ? MEMORY_BYTES : LITTLE_BYTES)) {
        this.spill(bytes);
        return;
      }
      this.resize(Math.min(MEMORY_BYTES, Math.max(needed, 2 * this.length)));
    }
    this.length += bytes.copy(this.buffer, this.length);
  }

  /** All that was added. Each chunk is valid until the next is asked for. */
  *read(): Generator<Buffer> {
    const chunk = this.descriptor === undefined ? NOTHING : Buffer.allocUnsafeSlow(READ_BYTES);
    for (let offset = 0; this.descriptor !== undefined; ) {
      const count = readSync(this.descriptor, chunk, 0, chunk.length, offset);
      if (count === 0) break;
      offset += count;
      yield chunk.subarray(0, count);
    }
    for (let start = 0; start < this.length; start += READ_BYTES)
      yield this.buffer.subarray(start, Math.min(this.length, start + READ_BYTES));
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    [this.descriptor, this.length] = [undefined, 0];
    this.resize(0);
  }

  private resize(size: number): void {
    const resized = size > 0 ? Buffer.allocUnsafe(size) : NOTHING;
    this.buffer.copy(resized, 0, 0, this.length);
    allMemory += size - this.buffer.length;
    this.buffer = resized;
  }

  private spill(bytes: Buffer): void {
    const descriptor = this.descriptor ?? openNameless();
    this.descriptor = descriptor;
    inTemporaryFolder(() => {
      writeFileSync(descriptor, this.buffer.subarray(0, this.length));
      writeFileSync(descriptor, bytes);
    });
    this.length = 0;
  }
}

function openNameless(): number {
  const folder = inTemporaryFolder(makeFolderIn);
  try {
    return inTemporaryFolder(() => openSync(join(folder, "bytes"), "wx+", 0o600));
  } finally {
    // Removing a tree needs a descriptor, where there may be none left.
    attempt(() => unlinkSync(join(folder, "bytes")));
    rmdirSync(folder);
  }
}
