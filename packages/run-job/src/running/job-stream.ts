import { CommandError, type Output, SpillBuffer } from "@pipewright/cli-kit";
import type { Listener } from "@pipewright/processes";

const NEWLINE = 0x0a;
const LONGEST_LINE = 16 * 1024 * 1024;

/** One output of a job, on its way to ours. */
export class JobStream {
  private held: SpillBuffer | undefined;
  private unfinished: Buffer[] = [];
  private length = 0;

  /** With `isShared`, others write to the output too, so only whole lines go there. */
  constructor(
    readonly output: Output,
    private readonly isShared: boolean,
    isHeld: boolean,
  ) {
    this.held = isHeld ? new SpillBuffer() : undefined;
  }

  readonly add: Listener = (chunk) => {
    if (!this.held) return this.pass(chunk);
    try {
      this.held.add(chunk);
      return undefined;
    } catch (error) {
      if (!(error instanceof CommandError)) throw error;
      // With no room to hold it, it is better printed than lost.
      const own = Buffer.from(chunk);
      return this.release(true).then(() => this.pass(own));
    }
  };

  /** Prints or drops what was held. What comes later is passed on. */
  async release(isWanted: boolean): Promise<void> {
    const { held } = this;
    this.held = undefined;
    for (const chunk of (isWanted && held?.read()) || []) await this.pass(chunk);
    held?.close();
  }

  endLine(): void {
    if (this.length > 0) void this.pass(Buffer.of(NEWLINE));
  }

  private pass(chunk: Buffer): Promise<void> | undefined {
    const { output } = this;
    if (output.hasFailed) return undefined;
    const end = this.isShared ? chunk.lastIndexOf(NEWLINE) + 1 : chunk.length;
    if (end > 0) {
      for (const part of this.unfinished.splice(0)) output.bytes(part);
      output.bytes(chunk, 0, end);
      this.length = 0;
    }
    if (end < chunk.length) this.unfinished.push(Buffer.from(chunk.subarray(end)));
    this.length += chunk.length - end;
    if (this.length > LONGEST_LINE) this.endLine();
    return output.isBackedUp ? output.ready().catch(() => {}) : undefined;
  }
}
