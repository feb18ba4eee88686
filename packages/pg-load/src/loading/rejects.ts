import {
  constants,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  openSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { attempt, describeError, type Io, reject } from "@pipewright/cli-kit";
import { STDIN_OPERAND } from "@pipewright/sources";
import { buffersOf } from "../reading/bytes.ts";
import type { Rows } from "../reading/rows.ts";

export interface BadRow {
  readonly row: Rows;
  /** Its place in its batch, from 0. */
  readonly index: number;
  /** Undefined for one that an earlier run has set aside. */
  readonly problem: string | undefined;
}

const MOST_MESSAGES = 100;

/** The file of --rejects. What it had stays until there is something to take its place. */
export class Rejects {
  private readonly descriptor: number;
  private readonly isFile: boolean;
  private isEmptied = false;
  private lastLine = 0;
  private messageCount = 0;

  constructor(
    readonly path: string,
    operand: string,
    private readonly inputName: string,
    private readonly io: Io,
  ) {
    const { O_WRONLY, O_CREAT, O_APPEND } = constants;
    this.descriptor = this.writing(() => openSync(path, O_WRONLY | O_CREAT | O_APPEND));
    const own = fstatSync(this.descriptor);
    const input = attempt(() => (operand === STDIN_OPERAND ? fstatSync(0) : statSync(operand)));
    this.isFile = own.isFile() && !path.startsWith("/dev/");
    if (own.isFile() && input?.dev === own.dev && input.ino === own.ino)
      reject(`--rejects names the input, ${path}; give another file`);
  }

  /** Before their batch is committed, so that a kill loses none. A second try of it adds none twice. */
  add(badRows: readonly BadRow[]): void {
    const fresh = badRows.filter(({ row }) => row.line > this.lastLine);
    if (fresh.length === 0) return;
    this.lastLine = fresh.at(-1)?.row.line ?? 0;
    this.dropOldContent();
    this.writing(() => {
      for (const bytes of buffersOf(fresh.map(({ row }) => row.raw)))
        writeFileSync(this.descriptor, bytes);
      if (this.isFile) fsyncSync(this.descriptor);
    });
    for (const { row, problem } of fresh) {
      if (problem === undefined) continue;
      if (++this.messageCount <= MOST_MESSAGES)
        this.io.messages.errorWithOwnStatus(`${this.inputName}: line ${row.line}: ${problem}`);
      else this.io.messages.warnOnce("rejects", "more bad rows are set aside without a message");
    }
  }

  dropOldContent(): void {
    if (this.isFile && !this.isEmptied) this.writing(() => ftruncateSync(this.descriptor));
    this.isEmptied = true;
  }

  private writing<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      return reject(`cannot write the rejects to ${this.path}: ${describeError(error)}`);
    }
  }
}
