// Rotation copies and compresses files, and a copy of what was read must not be read again.

import { existsSync } from "node:fs";
import { withoutCompression } from "../compression/decompress.ts";
import { TAIL_BYTES } from "./position.ts";
import type { TrackedFile } from "./tracked-file.ts";

/** Whether a compressor may still be writing this file. The original stays until it is done. */
export function isBeingCompressed(path: string): boolean {
  const original = withoutCompression(path);
  return original !== path && existsSync(original);
}

/** Whether `file` is the whole of `original`, compressed. */
export async function isCompressedCopy(file: TrackedFile, original: TrackedFile): Promise<boolean> {
  if (
    !file.isCompressed ||
    original.isCompressed ||
    !(await startsAlike(file, await original.contentAt(0, TAIL_BYTES)))
  )
    return false;
  // One byte more is asked for than the original has, so that a longer file differs.
  const from = Math.max(0, original.stats.size - TAIL_BYTES);
  const [end, originalEnd] = [
    await file.contentAt(from, TAIL_BYTES + 1),
    await original.contentAt(from, TAIL_BYTES + 1),
  ];
  return end.equals(originalEnd);
}

/** Whether `file` is a copy, made for copytruncate, of no more than the `length` bytes that start with `head`. */
export async function isEarlierCopy(
  file: TrackedFile,
  head: Buffer,
  length: number,
): Promise<boolean> {
  return (await startsAlike(file, head)) && (await file.contentAt(length, 1)).length === 0;
}

async function startsAlike(file: TrackedFile, head: Buffer): Promise<boolean> {
  const own = await file.contentAt(0, head.length);
  return own.length > 0 && own.equals(head.subarray(0, own.length));
}
