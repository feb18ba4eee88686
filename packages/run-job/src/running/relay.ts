import { Output, pause } from "@pipewright/cli-kit";
import type { Listener } from "@pipewright/processes";

const TAIL_BYTES = 16 * 1024;
const TAIL_LINES = 100;
/** A reader that is stuck must not hold up the history or the alert. */
const FLUSH_PATIENCE_MS = 1000;

let errors: Output | undefined;

/** Passes a job's output on, and remembers its end. */
export class Relay {
  readonly onStdout: Listener;
  readonly onStderr: Listener;
  private readonly outputs: readonly Output[];
  private chunks: Buffer[] = [];
  private length = 0;

  constructor(out: Output) {
    errors ??= new Output(2, () => {});
    this.outputs = [out, errors];
    [this.onStdout, this.onStderr] = [this.relayTo(out), this.relayTo(errors)];
  }

  /** The last whole lines of both outputs, as they came. */
  get tail(): Buffer {
    const all = Buffer.concat(this.chunks);
    const lines = all.toString("latin1", Math.max(0, all.length - TAIL_BYTES)).split(/(?<=\n)/);
    if (all.length > TAIL_BYTES && lines.length > 1) lines.shift();
    return Buffer.from(lines.slice(-TAIL_LINES).join(""), "latin1");
  }

  forget(): void {
    [this.chunks, this.length] = [[], 0];
  }

  /** So that a message of ours comes after what the job said. */
  async catchUp(): Promise<void> {
    await Promise.race([this.flush(), pause(FLUSH_PATIENCE_MS)]);
  }

  async flush(): Promise<void> {
    await Promise.allSettled(this.outputs.map((output) => output.flush()));
  }

  private relayTo(output: Output): Listener {
    return (chunk) => {
      this.remember(chunk);
      if (output.hasFailed) return undefined;
      output.bytes(chunk);
      return output.isBackedUp ? output.ready().catch(() => {}) : undefined;
    };
  }

  private remember(chunk: Buffer): void {
    // One byte more than is wanted shows that the first line may be cut.
    const end = Buffer.from(chunk.subarray(-TAIL_BYTES - 1));
    this.chunks.push(end);
    this.length += end.length;
    if (this.length <= 4 * TAIL_BYTES) return;
    this.chunks = [Buffer.concat(this.chunks).subarray(-TAIL_BYTES - 1)];
    this.length = TAIL_BYTES + 1;
  }
}
