import { readFileSync } from "node:fs";
import { CommandError, describeError } from "../errors/errors.ts";

const MAX_BYTES = 4 * 1024 * 1024;

/** Reads a small settings file however an editor saved it: UTF-8 or UTF-16, any line end. */
export function readTextFile(path: string): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw new CommandError(`cannot read ${path}: ${describeError(error)}`);
  }
  if (bytes.length > MAX_BYTES)
    throw new CommandError(`${path} is over 4M, too large for settings`);
  try {
    const text = new TextDecoder(detectEncoding(bytes), { fatal: true }).decode(bytes);
    if (!text.includes("\0")) return text.replace(/\r\n?/g, "\n");
  } catch {
    // Reported below, as are NULs.
  }
  throw new CommandError(`${path} is neither UTF-8 nor UTF-16; save it as UTF-8`);
}

function detectEncoding([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : "utf-8";
}
