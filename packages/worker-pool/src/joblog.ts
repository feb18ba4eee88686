// The job log. docs/formats.md describes its format.

import { existsSync, fstatSync, openSync, statSync, writeFileSync } from "node:fs";
import {
  attempt,
  describeError,
  FileLock,
  type Io,
  parseJsonObject,
  reject,
} from "@pipewright/cli-kit";
import { ByteInput, bytesAt } from "@pipewright/sources";
import { addDoneKeys, type Job, type JobResult } from "./jobs.ts";

const VERSION = 1;
const LONGEST_LINE = 64 * 1024 * 1024;
const QUIET_WAIT_MS = 500;
const LINE_START = '{"time":"';

const MESSAGES: Record<JobResult["status"], readonly [level: string, message: string]> = {
  ok: ["info", "job succeeded"],
  failed: ["error", "job failed"],
  timeout: ["error", "job timed out"],
  interrupted: ["warn", "job was interrupted"],
};

export class JobLog {
  private readonly descriptor: number;

  private hasWritten = false;

  /** `inputs` are the lists of items, where undefined is standard input. */
  constructor(
    private readonly path: string,
    inputs: readonly (string | undefined)[],
  ) {
    this.descriptor = this.explained(() => openSync(path, "a+", 0o600));
    const own = fstatSync(this.descriptor);
    for (const input of own.isFile() ? inputs : []) {
      const stats = attempt(() => (input === undefined ? fstatSync(0) : statSync(input)));
      if (stats?.ino === own.ino && stats.dev === own.dev)
        reject(`the job log ${path} is also the list of items; name another file for --joblog`);
    }
  }

  /** Waits until no other run has the log, nor any job that such a run has left. */
  async lock({ messages, stop }: Io): Promise<FileLock | undefined> {
    if (!fstatSync(this.descriptor).isFile()) return undefined;
    const timer = setTimeout(
      () => messages.info(`waiting for another run that has the job log ${this.path}`),
      QUIET_WAIT_MS,
    );
    return FileLock.take(this.path, stop).finally(() => clearTimeout(timer));
  }

  add(
    { seq, items, keys }: Job,
    { status, exitCode, tries, durationMs, endedAt, reason }: JobResult,
  ): void {
    const [level, message] = MESSAGES[status];
    const texts = items.map(({ text }) => text);
    const line = {
      time: endedAt,
      level,
      message,
      seq,
      ...(keys.length > 1 ? { items: texts, keys } : { item: texts[0], key: keys[0] }),
      status,
      exit_code: exitCode ?? null,
      tries,
      duration_ms: Math.round(durationMs * 10) / 10,
      ...(reason && { stderr: reason }),
      version: VERSION,
    };
    // A line that a crash tore must not spoil the next.
    const text = `${this.hasWritten || this.endsLine() ? "" : "\n"}${JSON.stringify(line)}\n`;
    this.explained(() => writeFileSync(this.descriptor, text));
    this.hasWritten = true;
  }

  private endsLine(): boolean {
    const stats = fstatSync(this.descriptor);
    return (
      !stats.isFile() || stats.size === 0 || bytesAt(this.descriptor, stats.size - 1, 1)[0] === 0x0a
    );
  }

  private explained<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      return reject(`cannot write the job log ${this.path}: ${describeError(error)}`);
    }
  }
}

/** The keys that have succeeded. A file that is plainly something else is refused, lest all be run again. */
export async function readDoneKeys(path: string, io: Io): Promise<Set<string>> {
  const done = new Set<string>();
  if (!existsSync(path)) return done;
  let [ours, foreign] = [0, 0];
  const take = (bytes: Buffer | undefined): void => {
    const text = bytes?.toString().trim() ?? "";
    const line = parseJsonObject(text);
    if (typeof line?.version !== "number" || typeof line.status !== "string") {
      const isTorn =
        !line && (text.startsWith("{") || LINE_START.startsWith(text) || text.startsWith("\0"));
      if (!isTorn) foreign++;
      return;
    }
    ours++;
    if (line.version > VERSION)
      reject(`${path} has format ${line.version}, from a newer pipewright; upgrade this one`);
    if (line.status !== "ok") return;
    addDoneKeys(done, Array.isArray(line.keys) ? line.keys : [line.key], path);
  };

  const input = new ByteInput(path, true, io);
  for await (const line of input.lines(io.stop, LONGEST_LINE)) take(line);
  if (!input.hasEnded && !io.stop.aborted) reject(`cannot resume without all of ${path}`);
  if (foreign > 0 && ours === 0)
    reject(
      `${path} is not a job log of worker-pool, with a JSON line for each job; name another file`,
    );
  return done;
}
