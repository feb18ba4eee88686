import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { describeError, reject } from "../errors/errors.ts";

const MAX_BYTES = 4 * 1024 * 1024;

/** Reads a small settings file however an editor saved it: UTF-8 or UTF-16, any line end. */
export function readTextFile(path: string): string {
  let bytes: Buffer | undefined;
  try {
    bytes = readIfSmall(path);
  } catch (error) {
    reject(`cannot read ${path}: ${describeError(error)}`);
  }
  if (!bytes) reject(`${path} is over 4M, too large for settings`);
  try {
    const text = new TextDecoder(detectEncoding(bytes), { fatal: true }).decode(bytes);
    if (!text.includes("\0")) return text.replace(/\r\n?/g, "\n");
  } catch {
    // Reported below, as are NULs.
  }
  return reject(`${path} is neither UTF-8 nor UTF-16; save it as UTF-8`);
}

function readIfSmall(path: string): Buffer | undefined {
  const descriptor = openSync(path, "r");
  try {
    if (fstatSync(descriptor).size > MAX_BYTES) return undefined;
    // A pipe or a device tells no size.
    const bytes = Buffer.allocUnsafeSlow(MAX_BYTES + 1);
    for (let length = 0; length < bytes.length; ) {
      const count = readSync(descriptor, bytes, length, bytes.length - length, null);
      if (count === 0) return bytes.subarray(0, length);
      length += count;
    }
    return undefined;
  } finally {
    closeSync(descriptor);
  }
}

function detectEncoding([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : "utf-8";
}
