import { closeSync, openSync } from "node:fs";
import { attempt } from "@pipewright/cli-kit";

/**
 * Tells how far inotifywait has got, which on a busy machine may be far behind. It watches a folder
 * of ours too, and its events keep their order. So once it tells that we have opened that folder,
 * it has told of all that came before.
 */
export class Barrier {
  /** No event comes from before the watch began. */
  private passedAt = performance.now();
  private sentAt: number | undefined;
  private isWantedAgain = false;

  constructor(readonly folder: string) {}

  /** Whether events from before that time, by `performance.now()`, may have yet to come. */
  isBefore(time: number): boolean {
    if (this.passedAt <= time) this.send();
    return this.passedAt <= time;
  }

  /** One is on its way at a time, since the kernel merges like events. */
  send(): void {
    this.isWantedAgain = this.sentAt !== undefined;
    if (this.isWantedAgain) return;
    this.sentAt = performance.now();
    const descriptor = attempt(() => openSync(this.folder, "r"));
    // A cleaner of old files may have taken the folder, and no event will come then.
    if (descriptor === undefined) [this.passedAt, this.sentAt] = [Infinity, undefined];
    else closeSync(descriptor);
  }

  notePassed(): void {
    [this.passedAt, this.sentAt] = [this.sentAt ?? this.passedAt, undefined];
    if (this.isWantedAgain) this.send();
  }
}
