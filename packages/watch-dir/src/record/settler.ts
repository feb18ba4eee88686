import type { FileRecord } from "./folder.ts";

const ASK_AGAIN_MS = 200;

/** Each file comes out a fixed time after it went in, so they are in the order in which they are due. */
class DelayQueue {
  readonly dueAt = new Map<FileRecord, number>();

  constructor(private readonly delayMs: number) {}

  get nextDueAt(): number {
    return this.dueAt.values().next().value ?? Infinity;
  }

  add(file: FileRecord): void {
    this.dueAt.set(file, performance.now() + this.delayMs);
  }

  *due(): Generator<FileRecord> {
    const now = performance.now();
    for (const [file, dueAt] of this.dueAt) {
      if (dueAt >= now) return;
      this.dueAt.delete(file);
      yield file;
    }
  }
}

/** The files that have yet to hold still, and those that have but are still open. */
export class Settler {
  private readonly settling: DelayQueue;
  private readonly open = new DelayQueue(ASK_AGAIN_MS);

  constructor(settleMs: number) {
    this.settling = new DelayQueue(settleMs);
  }

  get size(): number {
    return this.settling.dueAt.size + this.open.dueAt.size;
  }

  get nextDueAt(): number {
    return Math.min(this.settling.nextDueAt, this.open.nextDueAt);
  }

  /** How many will be reported if they hold still and are closed. */
  get owed(): number {
    return [...this.settling.dueAt.keys(), ...this.open.dueAt.keys()].filter(({ isOld }) => !isOld)
      .length;
  }

  has(file: FileRecord): boolean {
    return this.settling.dueAt.has(file) || this.open.dueAt.has(file);
  }

  restart(file: FileRecord): void {
    this.forget(file);
    file.stillSince = performance.now();
    this.settling.add(file);
  }

  waitForClose(file: FileRecord): void {
    this.open.add(file);
  }

  forget(file: FileRecord): void {
    this.settling.dueAt.delete(file);
    this.open.dueAt.delete(file);
  }

  /** Takes out those that are due now, one by one. */
  *due(): Generator<FileRecord> {
    yield* this.settling.due();
    yield* this.open.due();
  }
}
