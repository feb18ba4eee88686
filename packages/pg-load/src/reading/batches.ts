import type { Feed } from "./feed.ts";
import { Room } from "./room.ts";
import type { Batch, Cutter, Rows } from "./rows.ts";

/** What a row costs in memory beside its bytes, unless it is one of a plain run. */
const PART_BYTES = 250;
/** For the run that makes a batch full. */
const SPARE_BYTES = 128 * 1024;
const HUGE_BYTES = 512 * 1024;

/** Deals the rows of the input out in batches, in order. */
export class Batches {
  /** The rows that have been taken. */
  count = 0;
  private readonly rooms: Room[] = [];
  /** A batch with a huge row is done with before the next is read. */
  private hugeBatchDone: Promise<void> | undefined;

  constructor(
    readonly cutter: Cutter,
    private readonly feed: Feed,
    private readonly limit: number,
    private readonly mostBytes: number,
    private readonly flushMs: number,
  ) {}

  get isAtLimit(): boolean {
    return this.count >= this.limit;
  }

  /** Undefined at the end. Rows that were read before a signal still come. */
  async take(size: number): Promise<Batch | undefined> {
    await this.hugeBatchDone;
    const { feed, cutter, count: start } = this;
    const end = Math.min(start + size, this.limit);
    const parts: Rows[] = [];
    const room = this.rooms.pop() ?? new Room(this.mostBytes + SPARE_BYTES, cutter.dialect);
    let [bytes, deadline] = [0, Infinity];
    while (this.count < end && (bytes < this.mostBytes || parts.length === 0)) {
      const before = feed.position;
      const rows = cutter.cut(end - this.count);
      // Blank rows count, since the rows between them keep them in memory.
      if (rows || parts.length > 0) bytes += feed.position - before;
      if (rows) {
        if (parts.push(room.keep(rows)) === 1) deadline = performance.now() + this.flushMs;
        this.count += rows.count;
        bytes += PART_BYTES;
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
      this.rooms.push(room.clear());
      done();
    };
    return parts.length > 0
      ? { start, count: this.count - start, parts, binary: room.binary, release }
      : undefined;
  }
}
