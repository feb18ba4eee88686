import { accessSync, constants, readFileSync } from "node:fs";
import { dirname } from "node:path";
import {
  describeError,
  errorCode,
  parseJsonObject,
  reject,
  replaceFile,
} from "@pipewright/cli-kit";

const VERSION = 1;

/** How far one file has been dealt with, and how to know the file again. */
export interface Mark {
  /** Where it was last seen. */
  readonly file: string;
  readonly inode: string;
  /** In a compressed file, this counts the bytes of its content. */
  readonly offset: number;
  /** SHA-256 of the 1,024 bytes before the offset, or of all if there are fewer. */
  readonly digest: string;
  readonly modified: number;
  /** For a compressed file that was read to its end: its size, which spares reading it again. */
  readonly finishedSize?: number | undefined;
}

/** One log: the file at its path, and those that it was rotated to. */
export interface LogState {
  /** Rotated files that were last written before this have been dealt with. */
  readonly checked: number;
  readonly marks: readonly Mark[];
}

/** Keyed by absolute path. */
export type CursorState = Map<string, LogState>;

export class CursorFile {
  private content = "";

  constructor(private readonly path: string) {}

  /** Also makes sure that saving can work, since otherwise every run would repeat the same lines. */
  load(): CursorState {
    try {
      accessSync(dirname(this.path), constants.W_OK);
    } catch (error) {
      this.failToWrite(error);
    }
    try {
      this.content = readFileSync(this.path, "utf8");
    } catch (error) {
      if (errorCode(error) !== "ENOENT")
        reject(`cannot read the cursor ${this.path}: ${describeError(error)}`);
    }
    return this.content.trim() === "" ? new Map() : this.parse();
  }

  save(state: CursorState): void {
    const content = `${JSON.stringify({ version: VERSION, logs: Object.fromEntries(state) })}\n`;
    if (content === this.content) return;
    try {
      replaceFile(this.path, content);
    } catch (error) {
      this.failToWrite(error);
    }
    this.content = content;
  }

  private failToWrite(error: unknown): never {
    return reject(`cannot write the cursor ${this.path}: ${describeError(error)}`);
  }

  private parse(): CursorState {
    const { version, logs } = parseJsonObject(this.content) ?? {};
    if (typeof version === "number" && version > VERSION && logs) {
      reject(
        `the cursor ${this.path} has format ${version}, from a newer pipewright; upgrade, or use another file`,
      );
    }
    const entries =
      version === VERSION && logs && typeof logs === "object" ? Object.entries(logs) : undefined;
    if (entries?.every(([, state]) => isLogState(state))) return new Map(entries);
    return reject(
      `${this.path} is not a cursor; name another file, or remove it to read from the start`,
    );
  }
}

function isLogState(state: Partial<LogState> | null): boolean {
  const isMark = (mark: Partial<Mark> | null): boolean =>
    [mark?.file, mark?.inode, mark?.digest].every((text) => typeof text === "string") &&
    typeof mark?.modified === "number" &&
    Number.isSafeInteger(mark.offset) &&
    (mark.offset ?? -1) >= 0;
  return (
    typeof state?.checked === "number" && Array.isArray(state.marks) && state.marks.every(isMark)
  );
}
