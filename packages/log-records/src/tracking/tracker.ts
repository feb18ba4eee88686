import { existsSync, statSync } from "node:fs";
import { basename, resolve } from "node:path";
import { attempt, type Io, reject } from "@pipewright/cli-kit";
import { type Input, STDIN_OPERAND } from "../input/input.ts";
import { CursorFile, type CursorState, type Mark } from "./cursor-file.ts";
import { FilePool } from "./file-pool.ts";
import { hasRotationSuffix, neighboursOf, stemOf, withoutCompression } from "./rotations.ts";
import { identityAt, type TrackedFile } from "./tracked-file.ts";
import { TrackedLog } from "./tracked-log.ts";

/** The operands that are followed or have a cursor. */
export interface Tracker {
  /** Undefined for an operand that cannot be tracked, and empty for one that was named before. */
  inputsFor(operand: string): Input[] | undefined;
  /** Writes the cursor, if there is one. */
  save(): void;
}

export async function openTracker(
  operands: readonly string[],
  options: { follow: boolean; cursor: string | undefined; encoding: string | undefined },
  io: Io,
): Promise<Tracker> {
  const files = operands.filter(isTrackable);
  const stream = operands.find((operand) => !files.includes(operand));
  if (options.cursor !== undefined && stream !== undefined) {
    const name = stream === STDIN_OPERAND ? "standard input" : stream;
    reject(`--cursor cannot keep a place in ${name}; name a log file`);
  }
  const cursor = options.cursor === undefined ? undefined : new CursorFile(options.cursor);
  const state: CursorState = cursor?.load() ?? new Map();

  const pool = new FilePool(options.encoding);
  const logs = new Map<string, TrackedLog>();
  const isNamed = (path: string): boolean => logs.get(path)?.isActive ?? false;
  const paths = files.map((name) => resolve(name));
  for (const name of files) {
    const path = resolve(name);
    const isArchive = options.follow && paths.some((log) => hasRotationSuffix(path, log));
    const setup = {
      name,
      isArchive,
      path,
      follows: options.follow,
      pool,
      io,
      checked: state.get(path)?.checked,
      isNamed,
    };
    if (!logs.has(path)) logs.set(path, new TrackedLog(setup));
  }
  await restore(state, logs, pool, io);

  const handedOut = new Set<TrackedLog>();
  return {
    inputsFor(operand) {
      const log = operand === STDIN_OPERAND ? undefined : logs.get(resolve(operand));
      if (!log || handedOut.has(log)) return log && [];
      handedOut.add(log);
      return [log];
    },
    save() {
      for (const [path, log] of logs) {
        const now = log.state();
        if (now) state.set(path, now);
      }
      cursor?.save(state);
    },
  };
}

function isTrackable(operand: string): boolean {
  if (operand === STDIN_OPERAND) return false;
  const stats = attempt(() => statSync(operand));
  return !stats || stats.isFile() || stats.isDirectory();
}

/** Finds the file that each mark was made in, wherever it has gone, and gives it to its log. */
async function restore(
  state: CursorState,
  logs: Map<string, TrackedLog>,
  pool: FilePool,
  io: Io,
): Promise<void> {
  // Logs that this run does not name keep their state, unless they are gone.
  const known = [...state].filter(([path]) => logs.has(path) || !existsSync(path));
  for (const [path] of known) if (!logs.has(path)) state.delete(path);
  const marks = known.flatMap(([path, { marks }]) => marks.map((mark) => ({ path, mark })));

  // Inodes go first, so that a file with the same content cannot take another's mark.
  const found = new Map<Mark, TrackedFile | undefined>();
  for (const { path, mark } of marks) {
    // An empty file has no content to be known by, and its inode may have gone to any other.
    const isPlausible = (other: string): boolean =>
      mark.offset > 0 ||
      (basename(other).startsWith(stemOf(basename(mark.file))) &&
        other === withoutCompression(other));
    const nearby = (): string[] =>
      neighboursOf(path)
        .map((neighbour) => neighbour.path)
        .filter(isPlausible);
    found.set(
      mark,
      (await pool.findRenamed(mark, [path, mark.file])) ?? (await pool.findRenamed(mark, nearby())),
    );
  }
  const owners = new Map([...logs].map(([path, log]) => [identityAt(path), log]));
  for (const { path, mark } of marks) {
    const file = found.get(mark) ?? (await pool.findCopy(mark, path));
    const log = logs.get(path);
    const owner = (file && owners.get(file.identity)) ?? log;
    if (file && owner) owner.adopt(file);
    else if (file) pool.discard(file);
    else if (
      log &&
      mark.offset > 0 &&
      mark === state.get(path)?.marks.at(-1) &&
      !mark.finishedSize
    ) {
      io.messages.warn(
        `${log.name}: the file of the last run is gone or truncated; any lines added to it since are missed`,
      );
    }
  }
}
