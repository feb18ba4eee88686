import { mkdtempSync, openSync, readSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describeError } from "./errors.ts";
import { reject } from "./flags/values.ts";

const MEMORY_BYTES = 4 * 1024 * 1024;
const READ_BYTES = 64 * 1024;

/** Text that must wait: in memory while it is small, and then in a temporary file that has no name. */
export class Spool {
  private readonly buffer = Buffer.allocUnsafeSlow(MEMORY_BYTES);
  private length = 0;
  private descriptor: number | undefined;

  add(text: string): void {
    if (this.length + 3 * text.length <= this.buffer.length) {
      this.length += this.buffer.write(text, this.length);
      return;
    }
    const folder = process.env.TMPDIR || "/tmp";
    try {
      this.descriptor ??= openNameless(folder);
      writeFileSync(this.descriptor, this.buffer.subarray(0, this.length));
      writeFileSync(this.descriptor, text);
      this.length = 0;
    } catch (error) {
      reject(`cannot write a temporary file in ${folder}: ${describeError(error)}; set TMPDIR`);
    }
  }

  /** All that was added. Each chunk is valid until the next is asked for. */
  *read(): Generator<Buffer> {
    const chunk = Buffer.allocUnsafeSlow(READ_BYTES);
    for (let offset = 0; this.descriptor !== undefined; ) {
      const count = readSync(this.descriptor, chunk, 0, chunk.length, offset);
      if (count === 0) break;
      offset += count;
      yield chunk.subarray(0, count);
    }
    for (let start = 0; start < this.length; start += READ_BYTES)
      yield this.buffer.subarray(start, Math.min(this.length, start + READ_BYTES));
  }
}

function openNameless(parent: string): number {
  const folder = mkdtempSync(join(parent, "pipewright-"));
  try {
    return openSync(join(folder, "spool"), "wx+", 0o600);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
