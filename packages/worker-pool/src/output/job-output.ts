import { escapeControls, SpillBuffer, textToBytes } from "@pipewright/cli-kit";
import type { Listener } from "@pipewright/processes";
import type { SharedOutput, StreamName } from "./shared-output.ts";

const NEWLINE = 0x0a;
const REASON_BYTES = 2048;
const REASON_LINES = 10;

/** One output of a job. It is kept until the job ends, or while live, until a line does. */
class CapturedOutput {
  isLive = false;
  private buffer = new SpillBuffer();
  private endsLine = true;

  constructor(private readonly print: (buffer: SpillBuffer) => Promise<void>) {}

  readonly add: Listener = (chunk) => {
    const end = this.isLive ? chunk.lastIndexOf(NEWLINE) + 1 : 0;
    if (end > 0) this.buffer.add(chunk.subarray(0, end));
    const printing = end > 0 ? this.print(this.take()) : undefined;
    this.buffer.add(end > 0 ? chunk.subarray(end) : chunk);
    this.endsLine = chunk.at(-1) === NEWLINE;
    return printing;
  };

  goLive(): void {
    this.isLive = true;
    if (this.endsLine && !this.buffer.isEmpty) void this.print(this.take());
  }

  take(): SpillBuffer {
    const { buffer } = this;
    this.buffer = new SpillBuffer();
    return buffer;
  }
}

/** All that one job prints. */
export class JobOutput {
  private readonly stdout: CapturedOutput;
  private readonly stderr: CapturedOutput;
  private readonly tag: Buffer | undefined;
  private restarts = 0;
  private lastErrors: Buffer | undefined;
  private readonly controller = new AbortController();

  constructor(
    private readonly shared: SharedOutput,
    tag: string | undefined,
    private readonly mayBeCut: boolean,
  ) {
    this.tag = tag === undefined ? undefined : textToBytes(`${escapeControls(tag)}\t`);
    this.stdout = new CapturedOutput((buffer) => this.stream("out", buffer));
    this.stderr = new CapturedOutput((buffer) => this.stream("err", buffer));
  }

  /** Aborted by `cut`, and when the job streams to a reader that has gone, as SIGPIPE would end it. */
  get unwanted(): AbortSignal | undefined {
    return this.mayBeCut ? this.controller.signal : undefined;
  }

  cut(): void {
    this.controller.abort();
  }

  readonly addError: Listener = (chunk) => {
    const end = chunk.subarray(-REASON_BYTES);
    this.lastErrors = Buffer.concat(this.lastErrors ? [this.lastErrors, end] : [end]).subarray(
      -REASON_BYTES,
    );
    return this.stderr.add(chunk);
  };

  /** The last lines of the last try's standard error. */
  get reason(): string {
    const lines = (this.lastErrors?.toString() ?? "").trimEnd().split("\n");
    const isCut = this.lastErrors?.length === REASON_BYTES && lines.length > 1;
    return lines
      .slice(isCut ? 1 : 0)
      .slice(-REASON_LINES)
      .join("\n");
  }

  goLive(): void {
    this.stdout.goLive();
    this.stderr.goLive();
  }

  /** Before another try. The failed one's data would come twice, but its errors are worth having. */
  restart(): void {
    this.restarts++;
    this.lastErrors = undefined;
    this.stdout.take().close();
  }

  /** What a failed try has left running must not write into the next one's data. */
  stdoutOfThisTry(): Listener {
    const { restarts } = this;
    return (chunk) => (restarts === this.restarts ? this.stdout.add(chunk) : undefined);
  }

  announce(line: string): Promise<void> {
    const buffer = new SpillBuffer();
    buffer.add(`${line}\n`);
    return this.shared.inTurn(() => this.shared.print("err", buffer));
  }

  /** In a turn. What comes later, from a process that the job left behind, is printed by the line. */
  async printRest(): Promise<void> {
    const out = this.stdout.take();
    const err = this.stderr.take();
    this.goLive();
    if (!out.isEmpty) await this.shared.print("out", out, this.tag);
    if (!err.isEmpty) await this.shared.print("err", err, this.tag);
  }

  private async stream(name: StreamName, buffer: SpillBuffer): Promise<void> {
    await this.shared.inTurn(() => this.shared.print(name, buffer, this.tag));
    if (name === "out" && this.shared.failure) this.cut();
  }
}
