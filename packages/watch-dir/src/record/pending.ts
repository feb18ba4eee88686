import type { Stats } from "node:fs";
import type { EventName, WatchOptions } from "../flags.ts";
import type { FileRecord } from "./folder.ts";
import type { MaxWait } from "./max-wait.ts";
import { isPlaceholder } from "./placeholders.ts";
import { Settler } from "./settler.ts";

/** Takes a file from a change to its event: it must hold still, and its writer must have closed it. */
export class PendingFiles {
  readonly settler: Settler;

  constructor(
    private readonly options: WatchOptions,
    private readonly maxWait: MaxWait,
  ) {
    this.settler = new Settler(options.settle);
  }

  isOpen(file: FileRecord): boolean {
    return this.maxWait.isOpen(file);
  }

  restart(file: FileRecord): void {
    this.settler.restart(file);
  }

  /** The file is missing, and has --settle to come back. */
  awaitReturn(file: FileRecord): void {
    if (!file.isMissing) this.restart(file);
    [file.isMissing, file.isFresh] = [true, true];
  }

  forget(file: FileRecord): void {
    this.settler.forget(file);
    this.maxWait.forget(file);
  }

  /** `renames` is NaN where no event named the file. */
  note(file: FileRecord, stats: Stats, renames: number): void {
    const isNew = file.mtimeMs === 0 && file.inode === 0;
    const hasChanged = file.update(stats);
    if (renames > 0) file.renames += renames;
    // It may have gone and come back just as it was.
    const hasReturned = renames > 0 && file.renames > 1;
    file.isMissing = false;
    if (hasReturned) file.isFresh = true;
    if ((hasChanged || hasReturned) && !isNew) this.noteChange(file);
    else if (isNew || (this.settler.has(file) && renames >= 0)) this.restart(file);
  }

  /** The events of a file that is due: none if it must wait on. */
  eventsWhenDue(file: FileRecord, stats: Stats, isOpen: boolean): EventName[] {
    if (file.update(stats)) {
      this.noteChange(file);
      return [];
    }
    if (isPlaceholder(file)) return [];
    const decision = this.maxWait.decide(file, stats, isOpen);
    if (decision === "wait") this.settler.waitForClose(file);
    if (decision !== "report") return [];

    const events = this.eventsOf(file);
    file.isKnown = true;
    file.isOld = file.isFresh = file.isSetAside = file.isMissing = file.wasThere = false;
    file.renames = 0;
    return events;
  }

  private noteChange(file: FileRecord): void {
    // An old file that grows before it has settled was half written at the start, and is new.
    file.isOld = false;
    this.restart(file);
    this.maxWait.noteChange(file);
  }

  private eventsOf({ isOld, isKnown, isSetAside, renames, folder }: FileRecord): EventName[] {
    if (!isKnown) return isOld ? [] : ["add"];
    // One rename is a file renamed onto the name. Two are a file that went, and one that came.
    const isSuccessor =
      renames > 1 &&
      !isSetAside &&
      folder.only === undefined &&
      this.options.events.includes("add");
    return isSuccessor ? ["unlink", "add"] : ["change"];
  }
}
