// A writer learns that its reader has gone only when it writes, and an idle one may never write again.

import { closeSync, constants, fstatSync, openSync, writeSync } from "node:fs";
import { attempt, errorCode } from "../errors/errors.ts";

const SOCKET_CHECK_MS = 500;

/** Calls `onGone` when nobody can read what is written to this pipe or socket any more. */
export async function watchReader(descriptor: number, onGone: () => void): Promise<void> {
  const stats = fstatSync(descriptor);
  if (stats.isSocket())
    setInterval(() => isClosed(descriptor) && onGone(), SOCKET_CHECK_MS).unref();
  if (stats.isFIFO()) await watchPipe(`/proc/self/fd/${descriptor}`, onGone);
}

/** A socket refuses even an empty write, which a pipe does not. */
function isClosed(descriptor: number): boolean {
  try {
    return writeSync(descriptor, new Uint8Array(0)) < 0;
  } catch (error) {
    return errorCode(error) === "EPIPE";
  }
}

/**
 * The kernel flags an error on a pipe's writing end when the last reader goes. But Node waits only on a
 * descriptor that was readable when its socket was made. So the socket is made on a reading end, and a
 * writing end then takes that number.
 */
async function watchPipe(path: string, onGone: () => void): Promise<void> {
  const { Socket } = await import("node:net");
  const { O_RDONLY, O_WRONLY, O_NONBLOCK } = constants;
  const fd = attempt(() => openSync(path, O_RDONLY | O_NONBLOCK));
  if (fd === undefined) return;
  const options = {
    fd,
    writable: false,
    onread: { buffer: Buffer.alloc(1), callback: () => false },
  };
  const socket = new Socket(options).pause().unref();
  closeSync(fd);
  try {
    if (openSync(path, O_WRONLY | O_NONBLOCK) === fd) socket.on("error", onGone).resume();
  } catch (error) {
    // A named pipe cannot even be opened without a reader.
    if (errorCode(error) === "ENXIO") onGone();
  }
}
