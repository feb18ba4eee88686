import {
  closeSync,
  fchmodSync,
  fchownSync,
  fsyncSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { attempt } from "../errors/errors.ts";
import { draftPath, removeDeadDraftsOf } from "./temporary.ts";

/** Where a tool keeps its state, unless a flag says. systemd may name several folders. */
export function stateFolder({
  STATE_DIRECTORY,
  XDG_STATE_HOME,
  HOME,
}: Readonly<NodeJS.ProcessEnv>): string {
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

/**
 * Replaces a file so that a crash at any moment leaves either the old content or the new. It keeps
 * its mode, and its owner where that is allowed. `mode` is for a new one.
 */
export function replaceFile(
  path: string,
  content: string,
  mode = 0o666,
  followsFolder = false,
): void {
  removeDeadDraftsOf(path);
  const draft = draftPath(path);
  const old = attempt(() => statSync(path));
  try {
    rmSync(draft, { force: true });
    const descriptor = createFile(draft, old ? 0o600 : mode, followsFolder);
    try {
      if (old) {
        attempt(() => fchownSync(descriptor, -1, old.gid));
        attempt(() => fchownSync(descriptor, old.uid, -1));
        attempt(() => fchmodSync(descriptor, old.mode & 0o777));
      }
      writeFileSync(descriptor, content);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameSync(draft, path);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  }
  const folder = openSync(dirname(path), "r");
  try {
    fsyncSync(folder);
  } finally {
    closeSync(folder);
  }
}
