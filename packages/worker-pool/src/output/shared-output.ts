import { type Io, Output, type SpillBuffer } from "@pipewright/cli-kit";
import pLimit from "p-limit";

export type StreamName = "out" | "err";

const NEWLINE = 0x0a;
/** Time for a reader such as tee to pass output on. */
const RELAY_MS = 3;

/** Our two outputs, on which one job's text is printed at a time. */
export class SharedOutput {
  /** Set once standard output has failed, or its reader has gone. */
  failure: unknown;
  private readonly outputs: Record<StreamName, Output>;
  private readonly turn = pLimit(1);
  private lastStream: StreamName = "out";
  private isMidLine = false;
  private printedAt = 0;

  /** Any output may end up on the screen that the bar is on, through tee or the like. */
  constructor(
    private readonly io: Io,
    readonly hasBar: boolean,
  ) {
    this.outputs = { out: io.out, err: new Output(2, () => {}) };
  }

  /** Whether a progress bar would neither cut into output nor erase it. */
  get isQuiet(): boolean {
    return this.turn.activeCount === 0 && !this.isMidLine && Date.now() - this.printedAt > RELAY_MS;
  }

  /** Runs `action` when all that was asked for earlier is printed, and before anything later. */
  inTurn<T>(action: () => Promise<T>): Promise<T> {
    return this.turn(action);
  }

  /** In a turn: prints and closes a buffer, with `tag` before each line. A failed write is not thrown. */
  async print(name: StreamName, buffer: SpillBuffer, tag?: Buffer): Promise<void> {
    if (buffer.isEmpty) return;
    const output = this.outputs[name];
    const isShown = this.hasBar;
    // Both may lead to one file, and must then arrive in this order.
    if (name !== this.lastStream) await this.flush();
    this.lastStream = name;
    if (isShown) this.io.messages.showStatus("");

    let isMidLine = false;
    for (const chunk of buffer.read()) {
      if (output.hasFailed) break;
      for (let start = 0; start < chunk.length; ) {
        const end = (tag && chunk.indexOf(NEWLINE, start) + 1) || chunk.length;
        if (tag && !isMidLine) output.bytes(tag);
        output.bytes(chunk, start, end);
        [start, isMidLine] = [end, chunk[end - 1] !== NEWLINE];
        if (output.isBackedUp) await output.ready().catch(() => {});
        if (output.hasFailed) break;
      }
    }
    buffer.close();
    if (tag && isMidLine && !output.hasFailed) output.text("\n");
    if (isShown) [this.isMidLine, this.printedAt] = [isMidLine && !tag, Date.now()];
    if (isShown || name === "err" || output.hasFailed) await this.flush();
  }

  /** Resolves when all is written, or has failed to be. */
  async flush(): Promise<void> {
    await this.outputs.out.flush().catch((error: unknown) => {
      this.failure = error;
    });
    await this.outputs.err.flush().catch(() => {});
  }
}
