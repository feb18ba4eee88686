import {
  closeSync,
  fchownSync,
  fsyncSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import type { Variables } from "../config/variables.ts";
import { attempt } from "../errors/errors.ts";

/** Where a tool keeps its state, unless a flag says. systemd may name several folders. */
export function stateFolder({ STATE_DIRECTORY, XDG_STATE_HOME, HOME }: Variables): string {
  if (STATE_DIRECTORY) return STATE_DIRECTORY.replace(/:\/.*/s, "");
  if (XDG_STATE_HOME && isAbsolute(XDG_STATE_HOME)) return join(XDG_STATE_HOME, "pipewright");
  return join(HOME || process.getBuiltinModule("node:os").homedir(), ".local/state/pipewright");
}

/**
 * Opens a file that must be new. With `followsFolder`, root gives it to the folder's owner, who shares
 * the folder with root's jobs and must be able to read it.
 */
export function createFile(path: string, mode: number, followsFolder: boolean): number {
  const descriptor = openSync(path, "wx", mode);
  if (followsFolder && process.getuid?.() === 0) {
    const { uid, gid } = statSync(dirname(path));
    attempt(() => fchownSync(descriptor, uid, gid));
  }
  return descriptor;
}

/** Replaces a file so that a crash at any moment leaves either the old content or the new. */
export function replaceFile(
  path: string,
  content: string,
  mode = 0o666,
  followsFolder = false,
): void {
  const temporary = `${path}.${process.pid}.tmp`;
  try {
    rmSync(temporary, { force: true });
    const descriptor = createFile(temporary, mode, followsFolder);
    try {
      writeFileSync(descriptor, content);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameSync(temporary, path);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
  const folder = openSync(dirname(path), "r");
  try {
    fsyncSync(folder);
  } finally {
    closeSync(folder);
  }
}
