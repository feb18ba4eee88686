import type { FileRecord } from "./folder.ts";

/** The files that have yet to hold still, in the order in which they are due. */
export class Settler {
  private readonly dueAt = new Map<FileRecord, number>();

  constructor(private readonly settleMs: number) {}

  get size(): number {
    return this.dueAt.size;
  }

  get nextDueAt(): number {
    return this.dueAt.values().next().value ?? Infinity;
  }

  /** How many will be reported if they hold still. */
  get owed(): number {
    return [...this.dueAt.keys()].filter(({ isOld }) => !isOld).length;
  }

  has(file: FileRecord): boolean {
    return this.dueAt.has(file);
  }

  restart(file: FileRecord): void {
    this.dueAt.delete(file);
    this.dueAt.set(file, performance.now() + this.settleMs);
  }

  forget(file: FileRecord): void {
    this.dueAt.delete(file);
  }

  /** Takes out those that are due now, one by one. */
  *due(): Generator<FileRecord> {
    const now = performance.now();
    for (const [file, dueAt] of this.dueAt) {
      if (dueAt >= now) return;
      this.dueAt.delete(file);
      yield file;
    }
  }
}
