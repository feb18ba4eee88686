import { closeSync, fsyncSync, openSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import type { Variables } from "./config/variables.ts";

/** Where a tool keeps its state, unless a flag says. systemd may name several folders. */
export function stateFolder({ STATE_DIRECTORY, XDG_STATE_HOME, HOME }: Variables): string {
  if (STATE_DIRECTORY) return STATE_DIRECTORY.replace(/:\/.*/s, "");
  if (XDG_STATE_HOME && isAbsolute(XDG_STATE_HOME)) return join(XDG_STATE_HOME, "pipewright");
  return join(HOME || process.getBuiltinModule("node:os").homedir(), ".local/state/pipewright");
}

/** Replaces a file so that a crash at any moment leaves either the old content or the new. */
export function replaceFile(path: string, content: string, mode = 0o666): void {
  const temporary = `${path}.${process.pid}.tmp`;
  try {
    writeFileSync(temporary, content, { flush: true, mode });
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
