import { statSync } from "node:fs";
import { basename } from "node:path";
import { attempt, describeError, errorCode, type Io, isExpected } from "@pipewright/cli-kit";
import type { FileMark, LogState } from "../cursor/cursor-file.ts";
import { type NameFilter, type Neighbour, neighboursOf } from "../finding/neighbours.ts";
import { rotationTest, stemOf } from "../finding/rotations.ts";
import { CAUGHT_UP, type Input, type RangeSearch, type Segment } from "../inputs/input.ts";
import type { ChangeWatcher } from "./change-watcher.ts";
import { isBeingCompressed, isCompressedCopy, isEarlierCopy } from "./copies.ts";
import type { FilePool } from "./file-pool.ts";
import { TAIL_BYTES } from "./position.ts";
import { identityAt, type TrackedFile } from "./tracked-file.ts";

/** A rotated file that has been quiet this long will not finish its last line. */
const LAST_LINE_MS = 1000;
/** A writer goes on with the old file until it is told to reopen, so the file stays open this long. */
const LINGER_MS = 60_000;

export interface TrackedLogSetup {
  /** As the user wrote it. */
  readonly name: string;
  readonly path: string;
  /** Set with --follow. */
  readonly watcher: ChangeWatcher | undefined;
  readonly hasCursor: boolean;
  /** It came from a glob or a folder, so it may go without a word. */
  readonly isOptional: boolean;
  /** Rotated files that are read first, if no cursor knows the log. */
  readonly earlierFiles: readonly string[];
  /** A rotation of another followed operand, which takes over whatever comes here later. */
  readonly isArchive: boolean;
  readonly pool: FilePool;
  readonly io: Io;
  /** From the cursor: rotated files that were last written before this have been dealt with. */
  readonly checked: number | undefined;
  /** Whether a file is another operand's to read. */
  isNamed(path: string): boolean;
}

/** The log at a path, through every rotation: for --follow and --cursor. */
export class TrackedLog implements Input {
  readonly name: string;
  readonly isLive: boolean;
  readonly canBeReadAgain = true;
  /** False once an archive has been read, or an optional log has gone. */
  isActive = true;
  private current: TrackedFile | undefined;
  /** Oldest first. */
  private rotated: TrackedFile[] = [];
  private checked: number | undefined;
  /** `checked` as it was when every rotated file had last been dealt with. */
  private doneCheck: number | undefined;
  private savedMarks = new Set<FileMark>();
  private modifiedAt: number | undefined;
  private lastProblem = "";
  /** The current file's time when the path was last looked at. */
  private seenModified: number | undefined;
  private seenVersion: string | undefined;
  /** Nothing writes to these any more. */
  private readonly copies = new WeakSet<TrackedFile>();
  private readonly activeAt = new WeakMap<TrackedFile, number>();

  constructor(private readonly setup: TrackedLogSetup) {
    this.name = setup.name;
    this.isLive = setup.watcher !== undefined;
    this.checked = this.doneCheck = setup.checked;
  }

  /** Takes over a file that a cursor knew. */
  adopt(file: TrackedFile): void {
    this.checked ??= Date.now();
    if (file.identity === identityAt(this.setup.path)) this.current = file;
    else this.addRotated(file);
  }

  get path(): string {
    return this.setup.path;
  }

  get isOptional(): boolean {
    return this.setup.isOptional;
  }

  writtenAt(): number {
    return this.modifiedAt ?? Date.now();
  }

  /** What a cursor keeps. Undefined if there has never been a file at the path. */
  state(): LogState | undefined {
    const isFinished = this.rotated.every((file) => file.isDone && !file.hasUnread);
    const hasMoved = this.files.some(({ mark }) => !this.savedMarks.has(mark));
    // An idle log leaves its cursor as it is, which spares a write every second.
    if (isFinished && hasMoved) this.doneCheck = this.checked;
    this.savedMarks = new Set(this.files.map(({ mark }) => mark));
    // The last rotated file is remembered even when finished, since its writer may add to it.
    const kept = isFinished
      ? this.rotated.slice(-1).filter((file) => !file.isCompressed)
      : this.rotated;
    const marks = [...kept, ...(this.current ? [this.current] : [])].map(({ mark }) => mark);
    const checked = this.doneCheck ?? this.checked;
    return checked === undefined ? undefined : { checked, marks };
  }

  async *segments(
    stop: AbortSignal,
    search?: RangeSearch,
  ): AsyncGenerator<Segment | typeof CAUGHT_UP> {
    const { path, watcher, isOptional, isArchive, pool } = this.setup;
    await this.takeEarlierFiles();
    await this.look().catch((error: unknown) => {
      if (!isOptional) throw error;
      this.reportAndGoOn(error);
    });
    if (!watcher) this.modifiedAt = this.current?.stats.mtimeMs;
    const resumed = this.files.filter(({ offset }) => offset > 0);
    const hasNews = this.isLive || this.files.some((file) => file.hasUnread);
    const history =
      hasNews && (await (resumed.find((file) => file.hasUnread) ?? resumed.at(-1))?.history());
    if (history) yield history;
    yield* this.newSegments(search);
    if (!watcher) return;

    const waiter = watcher.subscribe(() => this.poll(), stop);
    try {
      while (!stop.aborted && !isArchive && !(isOptional && this.isGone)) {
        yield CAUGHT_UP;
        await waiter.next([path, this.current?.path ?? path]);
        await this.look().catch((error: unknown) => this.reportAndGoOn(error));
        yield* this.newSegments();
      }
    } finally {
      waiter.close();
    }
    this.isActive = stop.aborted;
    if (isArchive && this.current) pool.retire(this.current);
  }

  private get isGone(): boolean {
    return this.files.length === 0 && this.seenVersion === undefined;
  }

  /** Whether it is time for a look. This is all that an idle log costs. */
  private poll(): boolean {
    const now = Date.now();
    const version = versionAt(this.setup.path);
    const hasChanged =
      version !== this.seenVersion ||
      (version !== undefined && !this.current) ||
      this.rotated.some((file) => file.hasUnread || this.mayRetire(file));
    if (!hasChanged) this.checked = now;
    return hasChanged;
  }

  private async takeEarlierFiles(): Promise<void> {
    const { earlierFiles, pool, isNamed } = this.setup;
    for (const path of earlierFiles) {
      if (pool.isOpen(path) || isNamed(path)) continue;
      const file = await pool.take(path).catch((error: unknown) => this.reportAndGoOn(error, path));
      if (file) this.addRotated(file);
    }
  }

  private get files(): TrackedFile[] {
    return this.current ? [...this.rotated, this.current] : this.rotated;
  }

  private async *newSegments(search?: RangeSearch): AsyncGenerator<Segment> {
    for (const file of this.files) {
      const isQuiet = Math.max(this.quietMs(file), Date.now() - file.stats.mtimeMs) > LAST_LINE_MS;
      const isOld = file !== this.current;
      const isFinal = isOld && (!this.isLive || isQuiet || this.copies.has(file));
      // A file that cannot be read yet keeps its mark, and must not hold up the newer ones.
      const segment = await file.next(isFinal, search).catch((error) => this.reportAndGoOn(error));
      if (segment) {
        yield segment;
        this.activeAt.set(file, Date.now());
      } else if (isOld && this.mayRetire(file)) {
        this.rotated = this.rotated.filter((other) => other !== file);
        this.setup.pool.retire(file);
      }
    }
  }

  private quietMs(file: TrackedFile): number {
    return Date.now() - (this.activeAt.get(file) ?? Date.now());
  }

  private mayRetire(file: TrackedFile): boolean {
    const isNeeded = !this.current && !this.setup.isOptional;
    return !isNeeded && this.quietMs(file) > LINGER_MS && file.isDone && !file.hasUnread;
  }

  /** Notices whether the file at the path has been renamed, replaced or truncated. */
  private async look(): Promise<void> {
    const { path, pool, io } = this.setup;
    const now = Date.now();
    const before = this.current;
    this.seenVersion = versionAt(path);
    if (before && !before.isIntact) await this.recoverFromTruncation(before);
    const identity = identityAt(path);
    if (this.current && this.current.identity !== identity) {
      this.addRotated(this.current);
      this.current = undefined;
    }

    // A file of which nothing was read shows no other sign of having been copied and truncated.
    const modified = this.current?.stats.mtimeMs;
    const isTouched = this.current?.offset === 0 && modified !== this.seenModified;
    this.seenModified = modified;
    if (!this.current || isTouched) await this.findSkippedFiles(before);
    const returned = this.rotated.find((file) => file.identity === identity);
    if (returned)
      [this.current, this.rotated] = [returned, this.rotated.filter((file) => file !== returned)];
    const mayBeAbsent = !identity && (this.rotated.length > 0 || this.setup.isOptional);
    if (!this.current && !mayBeAbsent && !pool.isOpen(path)) {
      io.out.refuseAsInput(statSync(path));
      this.current = await pool.take(path);
    }
    this.checked = now;
  }

  /** copytruncate leaves the lines that we had not reached in a copy. */
  private async recoverFromTruncation(file: TrackedFile): Promise<void> {
    const { path, pool, hasCursor, io } = this.setup;
    const copy = await pool.findCopy({ ...file.reached, modified: file.mark.modified }, path);
    if (copy) {
      this.addRotated(copy);
      this.copies.add(copy);
    } else {
      const problem = `${this.name}: the file was truncated, and no copy of it was found`;
      if (file.isBehind) io.messages.error(`${problem}; its last lines are missed`);
      else io.messages[hasCursor ? "error" : "warn"](`${problem}; any last lines are missed`);
    }
    pool.discard(file);
    this.current = undefined;
  }

  /** The files that came and went at the path while we were not looking. `before` was there last. */
  private async findSkippedFiles(before: TrackedFile | undefined): Promise<void> {
    const { path, pool, isNamed } = this.setup;
    const { checked } = this;
    if (checked === undefined) return;
    const identities = (isWanted: NameFilter): (Neighbour & { identity: string | undefined })[] =>
      neighboursOf(path, isWanted).map((file) => ({ ...file, identity: identityAt(file.path) }));
    const stem = stemOf(basename(path));
    const alike = this.rotated.length > 0 ? identities((name) => name.startsWith(stem)) : [];
    const names = this.rotated.map(
      (file) => alike.find(({ identity }) => identity === file.identity)?.path ?? file.path,
    );
    const neighbours = identities(rotationTest(path, names));
    const age = (file: TrackedFile): number =>
      neighbours.findIndex(({ identity }) => identity === file.identity);

    const atPath = identityAt(path);
    for (const { path: other, modified, identity } of neighbours) {
      const isNew = modified > checked && identity !== atPath && !isBeingCompressed(other);
      if (!isNew || pool.isOpen(other) || isNamed(other)) continue;
      const file = await pool.take(other).catch((error) => this.reportAndGoOn(error, other));
      if (file && (await this.isCopy(file, before))) pool.discard(file);
      else if (file) this.addRotated(file);
    }
    this.rotated.sort((a, b) => age(a) - age(b));
  }

  private async isCopy(file: TrackedFile, before: TrackedFile | undefined): Promise<boolean> {
    for (const known of this.rotated) if (await isCompressedCopy(file, known)) return true;
    if (!before || this.rotated.includes(before)) return false;
    // Either it has been truncated since it was read past the copy, or it is yet to be truncated.
    return before === this.current
      ? isEarlierCopy(file, await before.contentAt(0, TAIL_BYTES), before.stats.size)
      : isEarlierCopy(file, before.head, before.offset);
  }

  private addRotated(file: TrackedFile): void {
    this.rotated.push(file);
    this.activeAt.set(file, Date.now());
  }

  /** A file that is missing for a moment is part of rotation. Anything else is said, once. */
  private reportAndGoOn(error: unknown, name = this.name): undefined {
    if (!isExpected(error)) throw error;
    const problem = `${name}: ${describeError(error)}`;
    if (errorCode(error) !== "ENOENT" && problem !== this.lastProblem)
      this.setup.io.messages.error(problem);
    this.lastProblem = problem;
    return undefined;
  }
}

/** Differs after any change to the file at a path. Undefined if there is none. */
function versionAt(path: string): string | undefined {
  const stats = attempt(() => statSync(path, { throwIfNoEntry: false }));
  return stats && `${stats.ino} ${stats.size} ${stats.ctimeMs}`;
}
