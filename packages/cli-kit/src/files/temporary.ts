// The name of a temporary file says which process made it, so that a later run can remove what a kill left.

import { lstatSync, mkdtempSync, readdirSync, readlinkSync, rmSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { attempt, describeError, errorCode, reject } from "../errors/errors.ts";

const DRAFT_NAME = /^(.+)\.(\d+)\.tmp$/s;
const FOLDER_NAME = /^pipewright-(\d+)-(\d+)-\w{6}$/;
/** A draft lives for one write, so a process with its number that runs this much later is another. */
const OLDEST_DRAFT_MS = 60 * 60 * 1000;

/** For each folder, the drafts that it had when this process first wrote there. */
const earlierDrafts = new Map<string, string[]>();
const sweptParents = new Set<string>();

/** Where this process writes what will take the place of `path`. */
export function draftPath(path: string): string {
  return `${path}.${process.pid}.tmp`;
}

export function removeDeadDraftsOf(path: string): void {
  const folder = dirname(path);
  const drafts =
    earlierDrafts.get(folder) ?? namesIn(folder).filter((name) => DRAFT_NAME.test(name));
  earlierDrafts.set(folder, drafts);
  removeDeadDrafts(folder, drafts, (target) => target === basename(path));
}

/** Of these names in the folder, it looks only at drafts of files that `isOurs` knows. */
export function removeDeadDrafts(
  folder: string,
  names: readonly string[],
  isOurs: (target: string) => boolean,
): void {
  for (const name of names) {
    const [, target, pid] = DRAFT_NAME.exec(name) ?? [];
    const path = join(folder, name);
    const stats = target && isOurs(target) ? attempt(() => lstatSync(path)) : undefined;
    if (stats && (!isRunning(Number(pid)) || Date.now() - stats.mtimeMs > OLDEST_DRAFT_MS))
      attempt(() => rmSync(path));
  }
}

/** Runs `action` on `$TMPDIR`, and explains its failure. */
export function inTemporaryFolder<T>(action: (parent: string) => T): T {
  const parent = resolve(process.env.TMPDIR || "/tmp");
  try {
    return action(parent);
  } catch (error) {
    return reject(
      `cannot write a temporary file in ${parent}: ${describeError(error)}; set TMPDIR`,
    );
  }
}

/** A new folder that only its owner can look into. */
export function makeFolderIn(parent: string): string {
  // Containers that share a /tmp cannot see each other's processes.
  const namespace = attempt(() => readlinkSync("/proc/self/ns/pid"))?.replace(/\D/g, "") ?? "0";
  for (const name of sweptParents.has(parent) ? [] : namesIn(parent)) {
    const [, ownerNamespace, pid] = FOLDER_NAME.exec(name) ?? [];
    if (ownerNamespace === namespace && !isRunning(Number(pid))) removeIfOwned(join(parent, name));
  }
  sweptParents.add(parent);
  return mkdtempSync(join(parent, `pipewright-${namespace}-${process.pid}-`));
}

/** Another user could swap a part of their own tree for a link while it is being removed. */
function removeIfOwned(folder: string): void {
  attempt(
    () => lstatSync(folder).uid === process.getuid?.() && rmSync(folder, { recursive: true }),
  );
}

function namesIn(folder: string): string[] {
  return attempt(() => readdirSync(folder)) ?? [];
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) !== "ESRCH";
  }
}
