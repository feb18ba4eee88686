import { pause } from "@pipewright/cli-kit";
import type { Listener } from "@pipewright/processes";
import type { JobContext } from "../context.ts";
import type { JobDefinition } from "../jobs/job.ts";
import { JobStream } from "./job-stream.ts";

const TAIL_BYTES = 16 * 1024;
const TAIL_LINES = 100;
/** A reader that is stuck must not hold up the history or the alert. */
const FLUSH_TIMEOUT_MS = 1000;

/** Passes a job's output on, and remembers its end. */
export class Relay {
  readonly onStdout: Listener;
  readonly onStderr: Listener;
  private readonly streams: readonly JobStream[];
  private chunks: Buffer[] = [];
  private length = 0;
  private releasing: Promise<void> | undefined;

  constructor({ isQuiet }: JobDefinition, { options, io, errors }: JobContext) {
    const out = new JobStream(io.out, options.daemon, isQuiet);
    const err = new JobStream(errors, options.daemon, isQuiet);
    this.streams = [out, err];
    [this.onStdout, this.onStderr] = [this.relayTo(out), this.relayTo(err)];
  }

  /** For a quiet job: prints or drops what it has said. */
  async release(isWanted: boolean): Promise<void> {
    const printing = async (): Promise<void> => {
      for (const stream of this.streams) {
        await stream.release(isWanted);
        stream.endLine();
        await stream.output.flush().catch(() => {});
      }
    };
    this.releasing = printing();
    await Promise.race([this.releasing, pause(FLUSH_TIMEOUT_MS)]);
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
    await Promise.race([this.flush(), pause(FLUSH_TIMEOUT_MS)]);
  }

  async flush(): Promise<void> {
    await this.releasing;
    for (const stream of this.streams) stream.endLine();
    await Promise.allSettled(this.streams.map(({ output }) => output.flush()));
  }

  private relayTo(stream: JobStream): Listener {
    return (chunk) => {
      this.remember(chunk);
      return stream.add(chunk);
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
