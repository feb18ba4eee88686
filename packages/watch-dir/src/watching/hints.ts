import { realpathSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import {
  attempt,
  describeError,
  errorCode,
  hasStrayBytes,
  type Messages,
} from "@pipewright/cli-kit";
import { runPool } from "@pipewright/pool";
import type { FSWatcher } from "chokidar";
import type { Folder } from "../record/folder.ts";

interface HintListener {
  /** Something may have happened to this entry, or with no name to any. */
  onHint(folder: Folder, name: string | undefined, isRename: boolean): void;
  /** From now on it gives hints, or is among the `unwatched`. */
  onWatched(folder: Folder): void;
}

/** chokidar takes about 12 KB for each. */
const MOST_WATCHED = 10_000;
const OPENING_AT_ONCE = 16;
const ABSENT_NAME = ".watch-dir-waits-for-no-such-file";
const SETTINGS: Record<string, string> = {
  ENOSPC: "fs.inotify.max_user_watches",
  EMFILE: "fs.inotify.max_user_instances",
};

/** chokidar takes text, reads a backslash as a slash, and folds `..` without a look at links. */
function watchablePath({ path }: Folder): string | undefined {
  const real = hasStrayBytes(path) ? undefined : attempt(() => realpathSync.native(path));
  return real === undefined || real === "/" || /[\\\ufffd]/.test(real) ? undefined : real;
}

/** Passes on the system's events for each folder, through chokidar. */
export class Hints {
  /** These give no hints, and must be scanned often instead. */
  readonly unwatched = new Set<Folder>();
  private readonly watchers = new Map<Folder, FSWatcher>();
  private readonly wanted = new Set<Folder>();
  private readonly waiting = new Set<Folder>();
  /** Ends the wait for a watcher, which never says that it is ready if it is closed first. */
  private readonly opening = new Map<Folder, () => void>();
  private closing: Promise<unknown> = Promise.resolve();
  private isOpening = false;

  constructor(
    private readonly listener: HintListener,
    private readonly messages: Messages,
  ) {}

  get isBusy(): boolean {
    return this.isOpening;
  }

  watch(folder: Folder): void {
    this.unwatch(folder);
    this.wanted.add(folder);
    this.waiting.add(folder);
    if (!this.isOpening) void this.openWaiting();
  }

  unwatch(folder: Folder): void {
    const watcher = this.watchers.get(folder);
    for (const set of [this.watchers, this.wanted, this.waiting, this.unwatched])
      set.delete(folder);
    this.opening.get(folder)?.();
    if (watcher) this.closing = Promise.allSettled([this.closing, watcher.close()]).then(() => {});
  }

  private async openWaiting(): Promise<void> {
    this.isOpening = true;
    while (this.waiting.size > 0) {
      const folders = [...this.waiting];
      this.waiting.clear();
      const [error] = await runPool(
        folders.map((folder) => () => this.open(folder)),
        OPENING_AT_ONCE,
      );
      if (error) throw error;
    }
    this.isOpening = false;
  }

  private async open(folder: Folder): Promise<void> {
    const { watch } = await import("chokidar");
    // chokidar shares watches by path, and would hand out that of a folder that is no longer there.
    await this.closing;
    const isStale = (): boolean => !this.wanted.has(folder) || this.waiting.has(folder);
    if (isStale()) return;
    const path = watchablePath(folder);
    if (this.watchers.size >= MOST_WATCHED)
      this.giveUp(folder, "size", `only ${MOST_WATCHED} folders are watched by events`);
    else if (path === undefined) this.unwatched.add(folder);
    else {
      // Asked for the folder, chokidar would first stat every entry, which makes our start four times as long.
      // So it is asked for a name that is not there, which it watches through the folder.
      const absent = join(path, ABSENT_NAME);
      const watcher = watch(absent, {
        depth: 0,
        ignored: (candidate) => candidate !== absent && candidate !== path,
        ignoreInitial: true,
        atomic: false,
        backend: "native",
      });
      this.watchers.set(folder, watcher);
      watcher.on("raw", (kind, name) => this.pass(folder, name, kind === "rename", basename(path)));
      watcher.on("error", (error) => this.fail(folder, error));
      await new Promise<void>((done) => {
        this.opening.set(folder, done);
        watcher.once("ready", done);
      });
      this.opening.delete(folder);
      // This stops its own look at the folder after each event. The raw events go on.
      watcher.unwatch(dirname(path));
    }
    if (!isStale()) this.listener.onWatched(folder);
  }

  private pass(folder: Folder, name: string | null, isRename: boolean, ownName: string): void {
    // A name that is not UTF-8 comes garbled.
    this.listener.onHint(folder, !name || name.includes("\ufffd") ? undefined : name, isRename);
    // This is also how the folder's own removal is told, after which its watch is dead.
    if (isRename && name === ownName && !folder.parent) this.watch(folder);
  }

  private fail(folder: Folder, error: unknown): void {
    const code = errorCode(error) ?? "";
    const setting = SETTINGS[code];
    // Scanning it will tell of a folder that may not be read.
    if (code === "EACCES") this.unwatched.add(folder);
    else if (setting)
      this.giveUp(
        folder,
        code,
        `the system's limit on watches is reached; raise ${setting} with sysctl`,
      );
    else this.giveUp(folder, code, `cannot watch ${folder.path}: ${describeError(error)}`);
  }

  private giveUp(folder: Folder, topic: string, problem: string): void {
    this.unwatched.add(folder);
    this.messages.warnOnce(
      `watch ${topic}`,
      `${problem}; the other folders are covered by rescans, more slowly`,
    );
  }
}
