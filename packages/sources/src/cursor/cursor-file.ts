import { accessSync, constants, fstatSync, readFileSync, statSync, unlinkSync } from "node:fs";
import { dirname, resolve } from "node:path";
import {
  attempt,
  describeError,
  errorCode,
  FileLock,
  type Io,
  isObject,
  parseJsonObject,
  reject,
  removeDeadDraftsOf,
  replaceFile,
} from "@pipewright/cli-kit";

/** Format 1 has no `journals`, and its marks have no `size`. */
const VERSION = 2;

/** How far one file has been dealt with, and how to know the file again. */
export interface FileMark {
  /** Where it was last seen. */
  readonly file: string;
  readonly inode: string;
  /** In a compressed file, this counts the bytes of its content. */
  readonly offset: number;
  /** SHA-256 of the 1,024 bytes before the offset, or of all if there are fewer. */
  readonly digest: string;
  readonly modified: number;
  /** Its size when it was last seen, which tells whether lines were left in it. */
  readonly size?: number;
  /** For a compressed file that was read to its end: its size, which spares reading it again. */
  readonly finishedSize?: number | undefined;
}

/** One log: the file at its path, and those that it was rotated to. */
export interface LogState {
  /** Rotated files that were last written before this have been dealt with. */
  readonly checked: number;
  readonly marks: readonly FileMark[];
}

/** A cursor, which no other run can open until this one is closed. */
export class CursorFile {
  /** By absolute path. */
  readonly logs = new Map<string, LogState>();
  /** The journal's own cursors, by the folder and the units that were read. */
  readonly journals = new Map<string, string>();
  private content = "";
  private lock: FileLock | undefined;

  private constructor(private readonly path: string) {}

  /** Waits for any other run that has it. Undefined if the command is stopped meanwhile. */
  static async open(path: string, io: Io): Promise<CursorFile | undefined> {
    const cursor = new CursorFile(path);
    // If saving cannot work, every run would repeat the same lines.
    cursor.writing(() => accessSync(dirname(path), constants.W_OK));
    if (!(await cursor.takeLock(io))) return undefined;
    process.once("exit", () => cursor.close());
    removeDeadDraftsOf(path);
    cursor.load();
    return cursor;
  }

  /** No run has saved it yet. */
  get isNew(): boolean {
    return this.content.trim() === "";
  }

  /** Whether this is the cursor, its lock or its next version, none of which is a log. */
  owns(path: string): boolean {
    const own = resolve(this.path);
    return path.startsWith(own) && /^(?:\.lock|\.\d+\.tmp)?$/.test(path.slice(own.length));
  }

  /** Notes the state as it is now. The function that is returned writes it. */
  snapshot(): () => void {
    const [logs, journals] = [this.logs, this.journals].map((map) => Object.fromEntries(map));
    const content = `${JSON.stringify({ version: VERSION, logs, journals })}\n`;
    return () => {
      if (content !== this.content) this.writing(() => replaceFile(this.path, content, 0o600));
      this.content = content;
    };
  }

  close(): void {
    if (this.lock) attempt(() => unlinkSync(this.lockPath));
    this.lock?.release();
    this.lock = undefined;
  }

  /** The cursor itself cannot be locked, since each save replaces it. */
  private get lockPath(): string {
    return `${this.path}.lock`;
  }

  private async takeLock({ messages, stop }: Io): Promise<boolean> {
    const { lockPath } = this;
    for (let hasWaited = false; !this.lock; ) {
      let lock = await FileLock.tryToTake(lockPath);
      if (!lock && !hasWaited)
        messages.info(`waiting for another run that has the cursor ${this.path}`);
      hasWaited ||= !lock;
      lock ??= await FileLock.take(lockPath, stop);
      if (!lock) return false;
      // The last holder has removed the file, so it may be that a third run holds a new one.
      if (attempt(() => statSync(lockPath))?.ino === fstatSync(lock.descriptor).ino)
        this.lock = lock;
      else lock.release();
    }
    return true;
  }

  private writing(action: () => void): void {
    try {
      action();
    } catch (error) {
      reject(`cannot write the cursor ${this.path}: ${describeError(error)}`);
    }
  }

  private load(): void {
    try {
      this.content = readFileSync(this.path, "utf8");
    } catch (error) {
      if (errorCode(error) !== "ENOENT")
        reject(`cannot read the cursor ${this.path}: ${describeError(error)}`);
    }
    if (this.isNew) return;
    const { version, logs, journals = {} } = parseJsonObject(this.content) ?? {};
    if (typeof version === "number" && version > VERSION && logs) {
      reject(
        `the cursor ${this.path} has format ${version}, from a newer pipewright; upgrade, or use another file`,
      );
    }
    const refuse = (): never =>
      reject(
        `${this.path} is not a cursor; name another file, or remove it to read from the start`,
      );
    const entriesOf = (map: unknown): [string, unknown][] =>
      isObject(map) && (version === 1 || version === VERSION) ? Object.entries(map) : refuse();
    for (const [path, state] of entriesOf(logs))
      this.logs.set(path, isLogState(state) ? state : refuse());
    for (const [key, place] of entriesOf(journals))
      this.journals.set(key, typeof place === "string" ? place : refuse());
  }
}

function isLogState(state: unknown): state is LogState {
  const isMark = (mark: Partial<FileMark> | null): boolean =>
    [mark?.file, mark?.inode, mark?.digest].every((text) => typeof text === "string") &&
    typeof mark?.modified === "number" &&
    Number.isSafeInteger(mark.offset) &&
    (mark.offset ?? -1) >= 0;
  return (
    isObject(state) &&
    typeof state.checked === "number" &&
    Array.isArray(state.marks) &&
    state.marks.every(isMark)
  );
}
