import type { Stats } from "node:fs";
import { formatDuration, type Messages } from "@pipewright/cli-kit";
import type { WatchOptions } from "../flags.ts";
import type { Writers } from "../writers/writers.ts";
import type { FileRecord } from "./folder.ts";

/** How long an open file is waited for, and what is said of it. */
export class MaxWait {
  /** When the first change came that is not yet reported. Infinity once a message has named the file. */
  private readonly changingSince = new Map<FileRecord, number>();

  constructor(
    private readonly options: WatchOptions,
    private readonly writers: Writers,
    private readonly messages: Messages,
  ) {}

  isOpen(file: FileRecord): boolean {
    return this.options.maxWait > 0 && this.writers.isUnfinished(file);
  }

  noteChange(file: FileRecord): void {
    const now = performance.now();
    const since = this.changingSince.get(file);
    if (since === undefined) this.changingSince.set(file, now);
    else if (now - since >= Math.max(this.options.maxWait, this.options.settle)) {
      const isOpen = this.isOpen(file);
      this.changingSince.set(file, isOpen ? Infinity : now);
      if (isOpen)
        this.messages.warn(
          `${file.path} has been open and changing for ${formatDuration(this.options.maxWait)}, and is reported when its writer closes it; for a log, use >> or --max-wait 0`,
        );
    }
  }

  /** What becomes of a file that has held still for --settle. */
  decide(file: FileRecord, stats: Stats, isOpen: boolean): "report" | "wait" | "leave" {
    const { maxWait, once } = this.options;
    // A sweep has not seen for how long the file has held still, and must ask the file.
    const ageMs = Date.now() - stats.ctimeMs;
    if (isOpen && (once ? ageMs : performance.now() - file.stillSince) < maxWait) {
      if (once)
        this.messages.warn(`${file.path} is still open for writing, and is left for the next run`);
      return once ? "leave" : "wait";
    }
    if (isOpen && !file.isOld)
      this.messages.warn(
        `${file.path} is reported although its writer still has it open, since it has held still for ${formatDuration(maxWait)}`,
      );
    this.writers.release(file, stats, !isOpen && maxWait > 0 && ageMs < maxWait);
    this.forget(file);
    return "report";
  }

  forget(file: FileRecord): void {
    this.changingSince.delete(file);
  }
}
