import { closeSync, constants, openSync, readSync, rmSync } from "node:fs";
import { Socket } from "node:net";
import { attempt, errorCode } from "@pipewright/cli-kit";

/** The chunk is valid during the call. Reading pauses until a promise that it returns has settled. */
export type Listener = (chunk: Buffer) => Promise<void> | undefined;

const { O_RDONLY, O_WRONLY, O_NONBLOCK } = constants;
const buffer = Buffer.allocUnsafeSlow(64 * 1024);
/** No pipe holds more than this, so the rest is from a process that the job left behind. */
const MOST_BYTES_AT_THE_END = 1024 * 1024;

/**
 * A named pipe that carries one output of job after job. Unlike a socket or a file, a job can open
 * it again as /dev/stdout.
 */
export class Fifo {
  listener: Listener = () => undefined;
  private readonly reader: number;
  private readonly socket: Socket;
  /** Held while the socket is read, which would otherwise end when the job closes its output. */
  private writer: number | undefined;
  private isWatched = false;

  constructor(readonly path: string) {
    this.reader = openSync(path, O_RDONLY | O_NONBLOCK);
    const callback = (count: number): boolean => {
      const busy = this.listener(buffer.subarray(0, count));
      void busy?.then(() => this.isWatched && this.socket.resume());
      return !busy;
    };
    const options = {
      fd: this.reader,
      readable: true,
      writable: false,
      onread: { buffer, callback },
    };
    this.socket = new Socket(options).on("error", () => {}).pause();
  }

  /** Reads as the job writes. A job that is short and says little is cheaper to read at its end. */
  watch(): void {
    if (this.isWatched) return;
    this.writer = attempt(() => openSync(this.path, O_WRONLY | O_NONBLOCK));
    this.isWatched = true;
    this.socket.resume();
  }

  /** Takes in all that the job wrote. False if something still has the pipe open, so that it is spent. */
  finishJob(): boolean {
    if (this.isWatched) this.socket.pause();
    this.isWatched = false;
    if (this.writer !== undefined) closeSync(this.writer);
    this.writer = undefined;
    return !this.socket.destroyed && this.readToEnd();
  }

  /** Resolves when the last writer has gone. Until then, what comes goes to the listener. */
  async retire(): Promise<void> {
    rmSync(this.path, { force: true });
    if (this.finishJob()) this.socket.destroy();
    if (this.socket.destroyed) return;
    this.isWatched = true;
    await new Promise((resolve) => this.socket.once("close", resolve).resume());
  }

  private readToEnd(): boolean {
    try {
      for (let total = 0; total <= MOST_BYTES_AT_THE_END; ) {
        const count = readSync(this.reader, buffer, 0, buffer.length, null);
        if (count === 0) return true;
        total += count;
        void this.listener(buffer.subarray(0, count));
      }
    } catch (error) {
      if (errorCode(error) !== "EAGAIN") throw error;
    }
    return false;
  }
}
