// The file system, for paths in which a byte that is not UTF-8 stands as a lone surrogate.

import { lstatSync, readdirSync, readFileSync, type Stats, statSync } from "node:fs";
import { attempt, bytesToText, errorCode, hasStrayBytes, textToBytes } from "@pipewright/cli-kit";

const GONE = ["ENOENT", "ENOTDIR", "ELOOP"];
const LARGEST_TEXT = 1 << 20;

function unlessGone<T>(path: string, action: (path: string | Buffer) => T): T | undefined {
  try {
    return action(hasStrayBytes(path) ? textToBytes(path) : path);
  } catch (error) {
    if (GONE.includes(errorCode(error) ?? "")) return undefined;
    throw error;
  }
}

export function statsOf(path: string, follows: boolean): Stats | undefined {
  return unlessGone(path, (own) =>
    (follows ? statSync : lstatSync)(own, { throwIfNoEntry: false }),
  );
}

export function namesIn(path: string): string[] | undefined {
  return unlessGone(path, (own) => {
    // Bytes take several times the memory, so they are asked for only where text would lose some.
    const names = readdirSync(own);
    return names.some((name) => name.includes("\ufffd"))
      ? readdirSync(own, "buffer").map(bytesToText)
      : names;
  });
}

/** Empty for what is not a plain, readable file of 1 MB at most. */
export function smallText(path: string): string {
  const stats = attempt(() => statsOf(path, true));
  if (!stats?.isFile() || stats.size > LARGEST_TEXT) return "";
  const bytes = attempt(() => unlessGone(path, (own) => readFileSync(own)));
  return bytes ? bytesToText(bytes) : "";
}

/** The time of birth tells a folder from an earlier one whose inode it was given. */
export function identityOf({ dev, ino, birthtimeMs }: Stats): string {
  return `${dev}:${ino}:${birthtimeMs}`;
}
