// The job log. docs/worker-pool.md describes its format.

import { existsSync, fstatSync, openSync, readSync, writeFileSync } from "node:fs";
import { describeError, type Io, parseJsonObject, reject } from "@pipewright/cli-kit";
import { ByteInput, Splitter } from "@pipewright/sources";
import type { Job } from "./items/jobs.ts";
import type { Result } from "./running/runner.ts";

const VERSION = 1;
const LONGEST_LINE = 64 * 1024 * 1024;
const MOST_KEYS = 10_000_000;
const LINE_START = '{"time":"';

const MESSAGES: Record<Result["status"], readonly [level: string, message: string]> = {
  ok: ["info", "job succeeded"],
  failed: ["error", "job failed"],
  timeout: ["error", "job timed out"],
  interrupted: ["warn", "job was interrupted"],
};

export class JobLog {
  private readonly descriptor: number;

  constructor(private readonly path: string) {
    this.descriptor = this.explained(() => openSync(path, "a+"));
    const stats = fstatSync(this.descriptor);
    const last = Buffer.from("\n");
    if (stats.isFile() && stats.size > 0) readSync(this.descriptor, last, 0, 1, stats.size - 1);
    // A line that a crash tore must not spoil the next.
    if (last.toString() !== "\n") this.write("\n");
  }

  add(
    { seq, items, keys }: Job,
    { status, exitCode, tries, durationMs, endedAt, reason }: Result,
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
    this.write(`${JSON.stringify(line)}\n`);
  }

  private write(text: string): void {
    this.explained(() => writeFileSync(this.descriptor, text));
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
    for (const key of Array.isArray(line.keys) ? line.keys : [line.key]) done.add(key);
    if (done.size > MOST_KEYS)
      reject(`${path} has over ${MOST_KEYS} finished items; split the work over several logs`);
  };

  const input = new ByteInput(path, true, io);
  const splitter = new Splitter(Buffer.from("\n"), LONGEST_LINE);
  for await (const chunk of input.chunks(io.stop))
    for (const line of splitter.push(chunk)) take(line);
  take(splitter.end());
  if (!input.hasEnded && !io.stop.aborted) reject(`cannot resume without all of ${path}`);
  if (foreign > 0 && ours === 0)
    reject(
      `${path} is not a job log of worker-pool, with a JSON line for each job; name another file`,
    );
  return done;
}
