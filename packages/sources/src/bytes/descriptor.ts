import { closeSync, constants, fstatSync, openSync, readSync, type Stats } from "node:fs";
import { attempt, errorCode, isTerminal, reject } from "@pipewright/cli-kit";
import type { Source } from "./source.ts";

const STDIN = 0;
const PIPE_BYTES = 256 * 1024;
/** A read this large shows a writer in full flow, whose next bytes come sooner than a wake-up does. */
const FLOOD_BYTES = 32 * 1024;
const TRIES_IN_A_FLOOD = 4;

/** Opens without waiting for a writer, should the path be a named pipe. */
export function openForReading(path: string): number {
  const descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  if (!fstatSync(descriptor).isDirectory()) return descriptor;
  closeSync(descriptor);
  return reject("this is a folder; name a file in it");
}

/** Up to `length` bytes of a regular file. */
export function bytesAt(descriptor: number, offset: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  return bytes.subarray(0, readSync(descriptor, bytes, 0, length, offset));
}

/** Reads a part of a regular file, and leaves it open. */
export function readRange(descriptor: number, from: number, to: number): Source {
  let offset = from;
  return {
    async read(target) {
      const length = Math.min(target.length, to - offset);
      const count = length > 0 ? readSync(descriptor, target, 0, length, offset) : 0;
      offset += count;
      return count;
    },
    close() {
      offset = Infinity;
    },
  };
}

/** Whether reading can wait for a writer. */
export function isLive(stats: Stats): boolean {
  return stats.isFIFO() || stats.isSocket() || stats.isCharacterDevice();
}

/** Reads an open file, pipe, socket or terminal, and closes it when done. */
export async function readDescriptor(descriptor: number, stats: Stats): Promise<Source> {
  if (stats.isFIFO() && descriptor === STDIN) return readStandardPipe();
  const canWait = stats.isFIFO() || stats.isSocket() || (await isTerminal(descriptor));
  return canWait ? readWhenReady(descriptor, stats.isCharacterDevice()) : readAtOnce(descriptor);
}

/**
 * Waiting needs node:net, which is a fifth of our start-up. So what is in the pipe already is read
 * without it, through a descriptor of our own that does not block. Only Linux offers one.
 */
async function readStandardPipe(): Promise<Source> {
  const own = attempt(() => openSync("/proc/self/fd/0", constants.O_RDONLY | constants.O_NONBLOCK));
  if (own === undefined) return readWhenReady(STDIN, false);
  let source = readAtOnce(own);
  let isClosed = false;
  const waitInstead = async (error: unknown, target: Uint8Array): Promise<number> => {
    if (errorCode(error) !== "EAGAIN") throw error;
    source = await readWhenReady(own, false);
    if (isClosed) source.close();
    return source.read(target);
  };
  const first = source;
  return {
    read: (target) =>
      source === first
        ? source.read(target).catch((error) => waitInstead(error, target))
        : source.read(target),
    close() {
      isClosed = true;
      if (source !== first) source.close();
    },
  };
}

function readAtOnce(descriptor: number): Source {
  let isOpen = true;
  return {
    read: async (target) => (isOpen ? readSync(descriptor, target, 0, target.length, null) : 0),
    close() {
      if (isOpen && descriptor !== STDIN) closeSync(descriptor);
      isOpen = false;
    },
  };
}

/** Waits in the event loop, where timers and signals still run, and reads into one buffer. */
async function readWhenReady(descriptor: number, isTty: boolean): Promise<Source> {
  // Not from its start, for the reason given at INPUT_AT.
  const buffer = Buffer.allocUnsafeSlow(PIPE_BYTES).subarray(256);
  let unread = buffer.subarray(0, 0);
  let waiting:
    | { target: Uint8Array; resolve(count: number): void; reject(error: Error): void }
    | undefined;
  let ending: { error?: Error | undefined } | undefined;
  let isPaused = false;
  let isFlooded = false;

  const serve = (): void => {
    if (!waiting || (unread.length === 0 && !ending)) return;
    const { target, resolve, reject } = waiting;
    const count = unread.copy(target);
    unread = unread.subarray(count);
    waiting = undefined;
    if (count === 0 && ending?.error) reject(ending.error);
    else resolve(count);
  };
  const end = (error?: Error): void => {
    ending ??= { error };
    serve();
  };
  const callback = (count: number): boolean => {
    unread = buffer.subarray(0, count);
    isFlooded = count >= FLOOD_BYTES && !isTty;
    serve();
    // Returning false stops the socket, which would otherwise write over what is unread.
    isPaused = unread.length > 0;
    return !isPaused;
  };

  const options = { readable: true, writable: false, onread: { buffer, callback } };
  const socket = isTty
    ? new (await import("node:tty")).ReadStream(descriptor, options)
    : new (await import("node:net")).Socket({ ...options, fd: descriptor });
  socket.on("end", end).on("error", end).resume();

  return {
    read: (target) =>
      new Promise((resolve, reject) => {
        const count = isFlooded && unread.length === 0 && !ending && readSoon(descriptor, target);
        if (count) return resolve(count);
        waiting = { target, resolve, reject };
        if (unread.length === 0 && isPaused && !ending) {
          isPaused = false;
          socket.resume();
        }
        serve();
      }),
    close() {
      socket.destroy();
      end();
    },
  };
}

/** Zero unless bytes come at once. The end of the input is left for the socket to find. */
function readSoon(descriptor: number, target: Uint8Array): number {
  // An empty pipe is an exception in Node, and its stack trace would cost more than the read.
  const { stackTraceLimit } = Error;
  for (let tries = 0; tries < TRIES_IN_A_FLOOD; tries++) {
    try {
      Error.stackTraceLimit = 0;
      return readSync(descriptor, target, 0, target.length, null);
    } catch (error) {
      if (errorCode(error) !== "EAGAIN") throw error;
    } finally {
      Error.stackTraceLimit = stackTraceLimit;
    }
  }
  return 0;
}
