import { existsSync } from "node:fs";
import { basename, resolve } from "node:path";
import { attempt, type Io, pause } from "@pipewright/cli-kit";
import { withoutCompression } from "../compression/decompress.ts";
import type { CursorFile } from "../cursor/cursor-file.ts";
import type { FileGroup } from "../finding/file-group.ts";
import { neighboursOf } from "../finding/neighbours.ts";
import { byLog, logsBehind, rotationTest } from "../finding/rotations.ts";
import { ChangeWatcher } from "./change-watcher.ts";
import { FilePool } from "./file-pool.ts";
import { TAIL_BYTES } from "./position.ts";
import { restore } from "./restore.ts";
import { TrackedFile } from "./tracked-file.ts";
import { TrackedLog, type TrackedLogSetup } from "./tracked-log.ts";

/** How often groups are looked at for new files: at least this, and longer where they span many folders. */
const LOOK_EVERY_MS = 500;
const MS_FOR_A_FOLDER = 10;
/** A file that is still empty after this is no copy in the making. */
const COPY_STARTS_MS = 5000;

/** The logs that are followed or have a cursor. */
export class Tracker {
  /** By absolute path. */
  private readonly logs = new Map<string, TrackedLog>();
  private readonly groups: FileGroup[] = [];
  private readonly pool: FilePool;
  private readonly watcher: ChangeWatcher | undefined;
  /** Logs of a group that have no file any more, not even a rotated one. */
  private readonly vanished = new Set<string>();
  private readonly startedAt = Date.now();
  private hasUndecided = false;
  /** All that was in the groups before this time has been dealt with. */
  private groupsSeenAt: number | undefined;

  constructor(
    private readonly options: { follow: boolean; encoding: string | undefined },
    private readonly cursor: CursorFile | undefined,
    /** The paths of the files among the operands. */
    private readonly named: ReadonlySet<string>,
    private readonly io: Io,
  ) {
    this.pool = new FilePool(options.encoding);
    this.groupsSeenAt = cursor?.isNew === false ? 0 : undefined;
    this.watcher = options.follow ? new ChangeWatcher() : undefined;
  }

  /** Empty for a file that was added before. */
  addFile(name: string): TrackedLog[] {
    const isRotation = logsBehind(resolve(name)).some((log) => this.named.has(log));
    return this.add(name, { isArchive: this.options.follow && isRotation });
  }

  /** Its logs, and those that the cursor knew in it. */
  addGroup(group: FileGroup): TrackedLog[] {
    if (group.isReadable) this.groups.push(group);
    return [...this.listLogs(group, this.cursor?.logs.keys() ?? [])].flatMap(
      ([name, earlierFiles]) => this.add(name, { isOptional: true, earlierFiles }),
    );
  }

  /** Call this once all operands are added. */
  async restore(): Promise<void> {
    if (this.cursor) await restore(this.cursor.logs, this.logs, this.pool, this.io.messages);
  }

  /** The logs that come into a followed group. */
  async *later(stop: AbortSignal): AsyncGenerator<TrackedLog> {
    const { groups } = this;
    this.groupsSeenAt = this.startedAt;
    const folders = (): number => groups.reduce((sum, group) => sum + group.folderCount, 0);
    while (this.watcher && groups.length > 0) {
      if (!(await pause(Math.max(LOOK_EVERY_MS, MS_FOR_A_FOLDER * folders()), stop))) return;
      const changed = groups.filter((group) => this.hasUndecided || group.hasChanged);
      this.hasUndecided = false;
      for (const group of changed) yield* this.newLogsOf(group);
    }
  }

  /** Puts the state of every log into the cursor. */
  updateCursor(): void {
    for (const [path, log] of this.logs) {
      const state = log.state();
      if (state) this.cursor?.logs.set(path, state);
      if (!this.vanished.has(path) || state?.marks.length || (log.isLive && log.isActive)) continue;
      this.cursor?.logs.delete(path);
      this.logs.delete(path);
      this.vanished.delete(path);
    }
  }

  private async *newLogsOf(group: FileGroup): AsyncGenerator<TrackedLog> {
    for (const [name, earlierFiles] of this.listLogs(group, this.logs.keys())) {
      const path = resolve(name);
      const known = this.logs.get(path);
      if (known?.isActive || (known && !existsSync(path)) || (await this.mayBeCopy(path))) continue;
      this.logs.delete(path);
      yield* this.add(name, {
        isOptional: true,
        earlierFiles: known ? [] : earlierFiles,
        ...(known && { checked: known.state()?.checked }),
      });
    }
  }

  /** By the names that they are printed with. `known` are paths of logs that may be gone. */
  private listLogs(group: FileGroup, known: Iterable<string>): Map<string, string[]> {
    const names = group
      .list((name) => this.logs.has(resolve(name)))
      .filter((name) => !this.cursor?.owns(resolve(name)))
      .filter((name) => this.logs.has(resolve(name)) || !this.io.out.writesToPath(name));
    const logs = byLog(
      names,
      [...known].flatMap((path) => group.nameOf(path) ?? []),
    );
    const present = new Set(names);
    for (const [name, rotations] of logs) {
      const path = resolve(name);
      const isThere =
        present.has(name) ||
        rotations.length > 0 ||
        neighboursOf(path, rotationTest(path)).length > 0;
      if (isThere) this.vanished.delete(path);
      else this.vanished.add(path);
    }
    return logs;
  }

  /** A group may take in the copy that compression or copytruncate makes. Its lines are the log's to read. */
  private async mayBeCopy(path: string): Promise<boolean> {
    const stem = basename(path).split(/[-_.]\d/)[0] ?? "";
    const isRotationOf = (log: string): boolean =>
      basename(log).startsWith(stem) && rotationTest(log)(path);
    const isPlausible =
      path !== withoutCompression(path) || [...this.logs.keys()].some(isRotationOf);
    const file = isPlausible && attempt(() => new TrackedFile(path, this.options.encoding));
    if (!file) return false;
    const own = await file.contentAt(0, TAIL_BYTES).catch(() => undefined);
    const isUndecided = own?.length === 0 && Date.now() - file.stats.ctimeMs < COPY_STARTS_MS;
    file.close();
    this.hasUndecided ||= isUndecided;
    return isUndecided || (own !== undefined && own.length > 0 && this.pool.knowsStart(own));
  }

  private add(name: string, more: Partial<TrackedLogSetup>): TrackedLog[] {
    const path = resolve(name);
    if (this.logs.has(path)) return [];
    const { pool, watcher, io, cursor } = this;
    const known = cursor?.logs.get(path);
    const log = new TrackedLog({
      name,
      path,
      watcher,
      pool,
      io,
      hasCursor: cursor !== undefined,
      // A log that is new in a group may have been rotated already.
      checked: known?.checked ?? (more.isOptional ? this.groupsSeenAt : undefined),
      isNamed: (other) => this.logs.get(other)?.isActive ?? false,
      isArchive: false,
      isOptional: false,
      ...more,
      earlierFiles: (!known && more.earlierFiles) || [],
    });
    this.logs.set(path, log);
    return [log];
  }
}
