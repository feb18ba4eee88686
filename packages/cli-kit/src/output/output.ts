import { fstatSync, type Stats, statSync, write } from "node:fs";
import { attempt, CommandError, describeError, errorCode } from "../errors/errors.ts";

const BATCH_BYTES = 256 * 1024;
const FLUSH_DELAY_MS = 2;
/** Under a steady trickle, since each write wakes two threads. */
const STEADY_DELAY_MS = 20;
const RETRY_DELAY_MS = 2;

/** The reader has gone. This ends a command quietly. */
export class OutputClosed extends Error {}

/** Takes the output in place of the descriptor, and tells only at its end whether that was delivered. */
export interface Receiver {
  /** Called when it has stopped reading, and again should that turn out to be a failure. */
  onExit(failure: Error | undefined): void;
  open(): Promise<unknown>;
  write(bytes: Buffer): Promise<void>;
  end(): Promise<void>;
}

/**
 * Batched output. Adding never blocks; a producer awaits `ready()` between units of work, and that
 * is how a slow reader slows it down. Writes run on the thread pool, so that signals are still
 * handled while the reader is stuck.
 */
export class Output {
  private filling = Buffer.allocUnsafeSlow(2 * BATCH_BYTES);
  private spare = Buffer.allocUnsafeSlow(2 * BATCH_BYTES);
  private length = 0;
  private sentAt = 0;
  private stats: Stats | undefined;
  private writing: Promise<void> | undefined;
  private timer: NodeJS.Timeout | undefined;
  private failure: Error | undefined;
  private receiver: Receiver | undefined;

  constructor(
    private readonly descriptor: number,
    private readonly stop: () => void,
  ) {}

  /** What is flushed is then not yet delivered, and goes to no terminal. */
  get isRedirected(): boolean {
    return this.receiver !== undefined;
  }

  redirect(receiver: Receiver): void {
    this.receiver = receiver;
    receiver.onExit = (failure) => failure && this.fail(failure);
  }

  /** Starts the receiver, which otherwise waits for the first write. */
  async open(): Promise<void> {
    await this.receiver?.open();
  }

  /** For a command that may be idle for days: it stops when the reader goes, and not at its next write. */
  async stopWithReader(): Promise<void> {
    const { receiver, descriptor } = this;
    if (receiver) {
      receiver.onExit = (failure) => (failure ? this.fail(failure) : this.stop());
      return;
    }
    const { watchReader } = await import("./reader-watch.ts");
    await watchReader(descriptor, () => this.fail(new OutputClosed()));
  }

  /** Adds `source[start, end)`. The bytes are copied, so the caller may reuse them. */
  bytes(source: Uint8Array, start = 0, end = source.length): void {
    this.reserve(end - start);
    // From memory that threads share, `set` and `copy` go byte by byte, and `fill` does not.
    this.filling.fill(source.subarray(start, end), this.length, this.length + end - start);
    this.length += end - start;
  }

  /** Adds text as UTF-8, or as `latin1` where each character stands for one byte. */
  text(text: string, encoding: "utf8" | "latin1" = "utf8"): void {
    const isShortUtf8 = encoding === "utf8" && text.length < BATCH_BYTES / 4;
    this.reserve(isShortUtf8 ? 3 * text.length : Buffer.byteLength(text, encoding));
    this.length += this.filling.write(text, this.length, encoding);
  }

  /** Whether a producer should await `ready()` before it adds more. */
  get isBackedUp(): boolean {
    return this.length >= BATCH_BYTES || this.failure !== undefined;
  }

  get hasFailed(): boolean {
    return this.failure !== undefined;
  }

  /** Resolves when there is room for more. Rejects once a write has failed. */
  async ready(): Promise<void> {
    while (this.length >= BATCH_BYTES && !this.failure) await (this.writing ?? void this.send());
    if (this.failure) throw this.failure;
  }

  /** Resolves when everything added so far has been written. */
  async flush(): Promise<void> {
    while ((this.length > 0 || this.writing) && !this.failure) {
      await (this.writing ?? void this.send());
    }
    if (this.failure) throw this.failure;
  }

  /** Resolves when all the output has been delivered. Nothing may be added afterwards. */
  async end(): Promise<void> {
    await this.flush().finally(() => this.receiver?.end());
  }

  /** Throws for the file that this output goes to, which would grow for as long as it is read. */
  refuseAsInput(file: Stats): void {
    if (this.writesTo(file))
      throw new CommandError("this file is also the output; write to another");
  }

  writesTo(file: Stats): boolean {
    this.stats ??= fstatSync(this.descriptor);
    return this.stats.ino === file.ino && this.stats.dev === file.dev && this.stats.isFile();
  }

  writesToPath(path: string): boolean {
    return attempt(() => this.writesTo(statSync(path))) ?? false;
  }

  private fail(failure: Error): void {
    this.failure ??= failure;
    this.stop();
  }

  private reserve(size: number): void {
    if (this.length === 0) this.sendSoon();
    if (this.length + size <= this.filling.length) return;
    const grown = Buffer.allocUnsafeSlow(2 * this.length + size);
    this.filling.copy(grown, 0, 0, this.length);
    this.filling = grown;
  }

  private sendSoon(): void {
    this.timer ??= setTimeout(
      () => {
        this.timer = undefined;
        if (!this.writing && !this.failure && this.length > 0) this.send();
      },
      Date.now() - this.sentAt < STEADY_DELAY_MS ? STEADY_DELAY_MS : FLUSH_DELAY_MS,
    );
  }

  private send(): void {
    this.sentAt = Date.now();
    const batch = this.filling.subarray(0, this.length);
    [this.filling, this.spare, this.length] = [this.spare, this.filling, 0];
    this.writing = (this.receiver?.write(batch) ?? writeAll(this.descriptor, batch)).then(
      () => {
        this.writing = undefined;
        if (this.length > 0) this.sendSoon();
      },
      (error: unknown) => this.fail(asFailure(error)),
    );
  }
}

function asFailure(error: unknown): Error {
  if (error instanceof CommandError) return error;
  const code = errorCode(error);
  if (code === "EPIPE" || code === "ECONNRESET") return new OutputClosed();
  return new CommandError(`cannot write the output: ${describeError(error)}`);
}

function writeAll(descriptor: number, bytes: Buffer): Promise<void> {
  return new Promise((resolve, reject) => {
    const writeFrom = (offset: number): void =>
      write(descriptor, bytes, offset, (error, written) => {
        if (errorCode(error) === "EAGAIN") setTimeout(writeFrom, RETRY_DELAY_MS, offset);
        else if (error) reject(error);
        else if (offset + written < bytes.length) writeFrom(offset + written);
        else resolve();
      });
    writeFrom(0);
  });
}
