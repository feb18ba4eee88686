// Finds the file that each mark of a cursor was made in, wherever it has gone, and gives it to its log.

import { existsSync, statSync } from "node:fs";
import { basename } from "node:path";
import { attempt, type Messages } from "@pipewright/cli-kit";
import { withoutCompression } from "../compression/decompress.ts";
import type { FileMark, LogState } from "../cursor/cursor-file.ts";
import { neighboursOf } from "../finding/neighbours.ts";
import { logsBehind, rotationTest, stemOf } from "../finding/rotations.ts";
import type { FilePool } from "./file-pool.ts";
import { identityAt, type TrackedFile } from "./tracked-file.ts";
import type { TrackedLog } from "./tracked-log.ts";

type LogsByPath = ReadonlyMap<string, TrackedLog>;

export async function restore(
  states: Map<string, LogState>,
  logs: LogsByPath,
  pool: FilePool,
  messages: Messages,
): Promise<void> {
  // Logs that this run does not name keep their state, unless they are gone.
  const known = [...states].filter(([path]) => logs.has(path) || !existsSync(path));
  for (const [path] of known) if (!logs.has(path)) states.delete(path);
  const marks = known.flatMap(([path, state]) =>
    state.marks.map((mark) => ({ path, state, mark })),
  );

  // Inodes go first, so that a file with the same content cannot take another's mark.
  const found = new Map<FileMark, TrackedFile | undefined>();
  for (const { path, mark } of marks) found.set(mark, await findByInode(mark, path, pool));
  const owners = new Map([...logs].map(([path, log]) => [identityAt(path), log]));
  const losers = new Set<TrackedLog>();
  for (const { path, state, mark } of marks) {
    const file = found.get(mark) ?? (await pool.findCopy(mark, path));
    const log = logs.get(path);
    const owner = (file && owners.get(file.identity)) ?? log;
    if (file && owner) owner.adopt(file);
    else if (file) pool.discard(file);
    else if (log && mayHoldLines(mark, state, log, logs)) losers.add(log);
  }
  for (const { name } of losers) {
    messages.error(
      `${name}: the file of the last run is gone or truncated, and any lines added to it are missed; keep rotated files in the log's folder or below it`,
    );
  }
}

async function findByInode(
  mark: FileMark,
  path: string,
  pool: FilePool,
): Promise<TrackedFile | undefined> {
  const stem = stemOf(basename(mark.file));
  const among = (isWanted: (name: string) => boolean): Promise<TrackedFile | undefined> =>
    pool.findRenamed(
      mark,
      neighboursOf(path, isWanted).map((neighbour) => neighbour.path),
    );
  return (
    (await pool.findRenamed(mark, [path, mark.file])) ??
    (await among((name) => name.startsWith(stem) && name === withoutCompression(name))) ??
    // An empty file has no content to be known by, and its inode may have gone to any other.
    (mark.offset > 0 ? among((name) => name === withoutCompression(name)) : undefined)
  );
}

/** Whether a file that cannot be found may have had lines that no run has read. */
function mayHoldLines(mark: FileMark, state: LogState, log: TrackedLog, logs: LogsByPath): boolean {
  const { path } = log;
  if (mark.finishedSize !== undefined) return false;
  if ((mark.size ?? mark.offset) !== mark.offset) return true;
  // Rotated files are removed in the end, and so are the daily files that a glob stands for.
  const unnumbered = path.replace(/\.\d+(\.\w+)$/, "$1");
  const isRotated = [
    ...[path, mark.file].flatMap(logsBehind),
    ...(unnumbered === path ? [] : [unnumbered]),
  ].some((other) => logs.has(other));
  if (isRotated || mark !== state.marks.at(-1) || (log.isOptional && !existsSync(path)))
    return false;
  if (mark.offset > 0) return true;
  // An empty file that was compressed has a new inode, and is found by its name.
  return !neighboursOf(path, rotationTest(path)).some(
    (file) =>
      file.path !== withoutCompression(file.path) &&
      (attempt(() => statSync(file.path))?.ctimeMs ?? 0) > state.checked - 1000,
  );
}
