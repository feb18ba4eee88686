import { type Stats, statfsSync } from "node:fs";
import { attempt, type Messages } from "@pipewright/cli-kit";
import { type Descriptor, Descriptors, type WriteMode } from "@pipewright/processes";
import { statsOf } from "../disk.ts";
import { Inotifywait } from "./inotifywait.ts";

export interface WrittenFile {
  readonly path: string;
  readonly inode: number;
  readonly mayBeLink: boolean;
  /** It is new, or was truncated, since it was last reported. */
  readonly isFresh: boolean;
  /** It was there at the start, so that how it began is not known. */
  readonly wasThere: boolean;
  /** When we last saw it change, by `performance.now()`. */
  readonly stillSince: number;
}

const CHEAP_MS = 20;

/** By the numbers of statfs(2). Their writers may be on other machines. */
const NETWORK_MOUNTS: Record<number, string> = {
  26985: "NFS",
  4283649346: "SMB",
  4266872130: "SMB",
  12805120: "Ceph",
  16914839: "9P",
};

/** Tells whether a writer has yet to close a file: by /proc, and by inotifywait for the writers that /proc hides. */
export class Writers {
  readonly inotifywait = new Inotifywait();
  /** The writer that was found last. To ask it again is far cheaper than to look through all processes. */
  private readonly found = new WeakMap<WrittenFile, Descriptor>();
  private readonly mounts = new Map<number, string | undefined>();
  private descriptors: Descriptors | undefined;
  private hasWarned = false;

  constructor(private readonly messages: Messages) {}

  /** Logs and databases are never finished, so their writers do not count. */
  isUnfinished(file: WrittenFile): boolean {
    const state = this.inotifywait.stateOf(file.path);
    // The kernel merges like events, so a close may be that of one writer of two.
    const isCheap = (this.descriptors?.tookMs ?? 0) < CHEAP_MS;
    const mode =
      state === "closed" && !isCheap && !this.found.has(file) ? undefined : this.modeOf(file);
    if (mode === "write") return true;
    if (!file.isFresh || mode !== undefined) return file.isFresh && mode === "update";
    if (state === "was writing") return this.mayHaveHiddenWriter(file);
    const mayBeHidden = state === undefined && this.descriptors?.hidesAny;
    return mayBeHidden ? this.inotifywait.isBehind(file.stillSince) : state === "writing";
  }

  /** For a file that is taken to be whole. Says once if that could not be known. */
  release(file: WrittenFile, stats: Stats, isRecent: boolean): void {
    const whyUnsure = !this.hasWarned && isRecent && file.isFresh && this.whyUnsure(file, stats);
    this.inotifywait.forget(file.path);
    if (!whyUnsure) return;
    this.hasWarned = true;
    this.messages.warn(
      `cannot tell whether the writer of ${file.path} has closed it: ${whyUnsure}; --settle alone decides for such files`,
    );
  }

  private mayHaveHiddenWriter({ path }: WrittenFile): boolean {
    const uid = attempt(() => statsOf(path, true))?.uid;
    return uid !== undefined && (this.descriptors?.hides(uid) ?? true);
  }

  private whyUnsure(file: WrittenFile, { dev, uid }: Stats): string | undefined {
    if (!this.mounts.has(dev))
      this.mounts.set(dev, NETWORK_MOUNTS[(attempt(() => statfsSync(file.path).type) ?? 0) >>> 0]);
    if (this.found.has(file) || this.inotifywait.stateOf(file.path)) return undefined;
    if (this.mounts.get(dev)) return `it is on ${this.mounts.get(dev)}`;
    const problem =
      this.inotifywait.problem ??
      (file.wasThere || file.stillSince < this.inotifywait.watchesSince
        ? "it came before the watch began"
        : this.inotifywait.hasMissedEvents && "inotifywait has missed events in a burst");
    return problem && this.descriptors?.hides(uid)
      ? `/proc does not show it, and ${problem}`
      : undefined;
  }

  private modeOf(file: WrittenFile): WriteMode | undefined {
    const known = this.found.get(file)?.modeOn(file.inode);
    if (known) return known;
    // A writer may have handed the file on. Otherwise any list from after the last write will do.
    const isStale = this.found.delete(file) || (this.descriptors?.takenAt ?? 0) <= file.stillSince;
    if (isStale || !this.descriptors) this.descriptors = new Descriptors();
    const writers = this.descriptors
      .of(file.path, file.mayBeLink)
      .map((descriptor) => ({ descriptor, mode: descriptor.modeOn(file.inode) }));
    const writer = ["write", "update", "append"].flatMap((wanted) =>
      writers.filter(({ mode }) => mode === wanted),
    )[0];
    if (writer) this.found.set(file, writer.descriptor);
    return writer?.mode;
  }
}
