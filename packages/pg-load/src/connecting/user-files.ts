import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { attempt, describeError, reject } from "@pipewright/cli-kit";

export function inHome(name: string): string {
  return join(attempt(homedir) ?? "/nonexistent", name);
}

/** Undefined if there is no such file. */
export function readIfThere(path: string): Buffer | undefined {
  try {
    return existsSync(path) ? readFileSync(path) : undefined;
  } catch (error) {
    return reject(`cannot read ${path}: ${describeError(error)}`);
  }
}

/** Also of a file that Windows has saved. */
export function decodeLines(bytes: Buffer): string[] {
  const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
  return new TextDecoder(encoding).decode(bytes).split(/\r*\n|\r/);
}
