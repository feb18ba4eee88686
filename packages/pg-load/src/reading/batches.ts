import { BatchBuffer } from "./batch-buffer.ts";
import type { Batch, RowReader, Rows } from "./rows.ts";
import type { UnreadBytes } from "./unread-bytes.ts";

/** What a row costs in memory beside its bytes, unless it is one of a plain run. */
const PART_BYTES = 250;
/** For the run that makes a batch full. */
const SPARE_BYTES = 128 * 1024;
const HUGE_BYTES = 512 * 1024;

/** Deals the rows of the input out in batches, in order. */
export class Batches {
  /** The rows that have been taken. */
  count = 0;
  private readonly buffers: BatchBuffer[] = [];
  /** A batch with a huge row is done with before the next is read. */
  private hugeBatchDone: Promise<void> | undefined;

  constructor(
    readonly reader: RowReader,
    readonly feed: UnreadBytes,
    private readonly limit: number,
    private readonly mostBytes: number,
    private readonly flushMs: number,
  ) {}

  get isAtLimit(): boolean {
    return this.count >= this.limit;
  }

  /** Undefined at the end. Rows that were read before a signal still come. */
  async take(size: number, setAside?: ReadonlySet<number>): Promise<Batch | undefined> {
    await this.hugeBatchDone;
    const { feed, reader, count: start } = this;
    const end = Math.min(start + size, this.limit);
    const parts: Rows[] = [];
    const buffer =
      this.buffers.pop() ?? new BatchBuffer(this.mostBytes + SPARE_BYTES, reader.dialect);
    let [bytes, deadline] = [0, Infinity];
    while (this.count < end && (bytes < this.mostBytes || parts.length === 0)) {
      const before = feed.position;
      const rows = reader.cut(end - this.count, setAside?.has(this.count) === true);
      // Blank rows count, since the rows between them keep them in memory.
      if (rows || parts.length > 0) bytes += feed.position - before;
      if (rows) {
        if (parts.push(buffer.keep(rows)) === 1) deadline = performance.now() + this.flushMs;
        this.count += rows.count;
        bytes += PART_BYTES + Math.max(0, rows.data.length - rows.raw.length);
      } else if (rows === undefined) {
        const waitMs = deadline - performance.now();
        if (feed.isOver || waitMs <= 0) break;
        await feed.fillForRow(waitMs);
      }
    }
    let done = (): void => {};
    if (bytes > this.mostBytes + HUGE_BYTES)
      this.hugeBatchDone = new Promise((resolve) => {
        done = resolve;
      });
    const release = (): void => {
      this.buffers.push(buffer.clear());
      done();
    };
    return parts.length > 0
      ? { start, count: this.count - start, parts, binary: buffer.binary, release }
      : undefined;
  }
}
