import { statSync } from "node:fs";
import { describeError, errorCode, type Io, isExpected } from "@pipewright/cli-kit";
import { CAUGHT_UP, type Input, type Segment } from "../input/input.ts";
import { ChangeWaiter } from "./change-waiter.ts";
import { isBeingCompressed, isCompressedCopy, isEarlierCopy } from "./copies.ts";
import type { LogState, Mark } from "./cursor-file.ts";
import type { FilePool } from "./file-pool.ts";
import { TAIL_BYTES } from "./position.ts";
import { neighboursOf, rotationTest } from "./rotations.ts";
import { identityAt, type TrackedFile } from "./tracked-file.ts";

/** A rotated file that has been quiet this long will not finish its last line. */
const LAST_LINE_MS = 1000;
/** A writer goes on with the old file until it is told to reopen, so the file stays open this long. */
const LINGER_MS = 60_000;

export interface TrackedLogSetup {
  /** As the user wrote it. */
  readonly name: string;
  readonly path: string;
  readonly follows: boolean;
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
  /** False once an archive has been read. */
  isActive = true;
  private current: TrackedFile | undefined;
  /** Oldest first. */
  private rotated: TrackedFile[] = [];
  private checked: number | undefined;
  /** `checked` as it was when every rotated file had last been dealt with. */
  private settledCheck: number | undefined;
  private savedMarks = new Set<Mark>();
  private modifiedAt: number | undefined;
  private lastProblem = "";
  /** The current file's time when the path was last looked at. */
  private seenModified: number | undefined;
  /** Nothing writes to these any more. */
  private readonly copies = new WeakSet<TrackedFile>();
  private readonly activeAt = new WeakMap<TrackedFile, number>();

  constructor(private readonly setup: TrackedLogSetup) {
    this.name = setup.name;
    this.isLive = setup.follows;
    this.checked = this.settledCheck = setup.checked;
  }

  /** Takes over a file that a cursor knew. */
  adopt(file: TrackedFile): void {
    this.checked ??= Date.now();
    if (file.identity === identityAt(this.setup.path)) this.current = file;
    else this.addRotated(file);
  }

  writtenAt(): number {
    return this.modifiedAt ?? Date.now();
  }

  /** What a cursor keeps. Undefined if there has never been a file at the path. */
  state(): LogState | undefined {
    const isFinished = this.rotated.every((file) => file.isSettled && !file.hasUnread);
    const hasMoved = this.files.some(({ mark }) => !this.savedMarks.has(mark));
    // An idle log leaves its cursor as it is, which spares a write every second.
    if (isFinished && hasMoved) this.settledCheck = this.checked;
    this.savedMarks = new Set(this.files.map(({ mark }) => mark));
    // The last rotated file is remembered even when finished, since its writer may add to it.
    const kept = isFinished
      ? this.rotated.slice(-1).filter((file) => !file.isCompressed)
      : this.rotated;
    const marks = [...kept, ...(this.current ? [this.current] : [])].map(({ mark }) => mark);
    const checked = this.settledCheck ?? this.checked;
    return checked === undefined ? undefined : { checked, marks };
  }

  async *segments(stop: AbortSignal): AsyncGenerator<Segment | typeof CAUGHT_UP> {
    await this.look();
    if (!this.isLive) this.modifiedAt = this.current?.stats.mtimeMs;
    const resumed = this.files.filter(({ offset }) => offset > 0);
    const hasNews = this.isLive || this.files.some((file) => file.hasUnread);
    const history =
      hasNews && (await (resumed.find((file) => file.hasUnread) ?? resumed.at(-1))?.history());
    if (history) yield history;
    yield* this.newSegments();
    if (!this.isLive) return;
    if (this.setup.isArchive) {
      this.isActive = false;
      if (this.current) this.setup.pool.retire(this.current);
      return;
    }

    const waiter = new ChangeWaiter(this.setup.path);
    try {
      while (!stop.aborted) {
        yield CAUGHT_UP;
        await waiter.next(stop);
        await this.look().catch((error: unknown) => this.reportAndGoOn(error));
        yield* this.newSegments();
      }
    } finally {
      waiter.close();
    }
  }

  private get files(): TrackedFile[] {
    return this.current ? [...this.rotated, this.current] : this.rotated;
  }

  private async *newSegments(): AsyncGenerator<Segment> {
    for (const file of this.files) {
      const quietMs = Date.now() - (this.activeAt.get(file) ?? Date.now());
      const isOld = file !== this.current;
      const isQuiet = Math.max(quietMs, Date.now() - file.stats.mtimeMs) > LAST_LINE_MS;
      const isFinal = isOld && (!this.isLive || isQuiet || this.copies.has(file));
      const segment = await file.next(isFinal);
      if (segment) {
        yield segment;
        this.activeAt.set(file, Date.now());
      } else if (isOld && quietMs > LINGER_MS && file.isSettled && this.current) {
        this.rotated = this.rotated.filter((other) => other !== file);
        this.setup.pool.retire(file);
      }
    }
  }

  /** Notices whether the file at the path has been renamed, replaced or truncated. */
  private async look(): Promise<void> {
    const { path, pool, io } = this.setup;
    const now = Date.now();
    const before = this.current;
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
    const mayBeAbsent = !identity && this.rotated.length > 0;
    if (!this.current && !mayBeAbsent && !pool.isOpen(path)) {
      io.out.refuseAsInput(statSync(path));
      this.current = await pool.take(path);
    }
    this.checked = now;
  }

  /** copytruncate leaves the lines that we had not reached in a copy. */
  private async recoverFromTruncation(file: TrackedFile): Promise<void> {
    const { path, pool } = this.setup;
    const copy = await pool.findCopy({ ...file.reached, modified: file.mark.modified }, path);
    if (copy) {
      this.addRotated(copy);
      this.copies.add(copy);
    }
    pool.discard(file);
    this.current = undefined;
  }

  /** The files that came and went at the path while we were not looking. `before` was there last. */
  private async findSkippedFiles(before: TrackedFile | undefined): Promise<void> {
    const { path, pool, isNamed } = this.setup;
    const { checked } = this;
    if (checked === undefined) return;
    const neighbours = neighboursOf(path).map((file) => ({
      ...file,
      identity: identityAt(file.path),
    }));
    const age = (file: TrackedFile): number =>
      neighbours.findIndex(({ identity }) => identity === file.identity);
    const isRotation = rotationTest(
      path,
      this.rotated.map((file) => neighbours[age(file)]?.path ?? file.path),
    );

    const atPath = identityAt(path);
    for (const { path: other, modified, identity } of neighbours) {
      const isNew =
        modified > checked && identity !== atPath && isRotation(other) && !isBeingCompressed(other);
      if (!isNew || pool.isOpen(other) || isNamed(other)) continue;
      const file = await pool.take(other).catch((error: unknown) => this.reportAndGoOn(error));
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
  private reportAndGoOn(error: unknown): undefined {
    if (!isExpected(error)) throw error;
    const problem = `${this.name}: ${describeError(error)}`;
    if (errorCode(error) !== "ENOENT" && problem !== this.lastProblem)
      this.setup.io.messages.error(problem);
    this.lastProblem = problem;
    return undefined;
  }
}
