import { CommandError, type Io, reject, textToBytes } from "@pipewright/cli-kit";
import { ByteInput } from "@pipewright/sources";
import type { CommandTemplate } from "./command/template.ts";
import type { WorkerOptions } from "./flags.ts";
import { type BatchRule, batchItems } from "./items/batches.ts";
import { cutBlocks, cutLines, withoutHeader } from "./items/blocks.ts";
import { Item, type ItemSource, listNames } from "./items/item.ts";
import { MOST_COMMAND_BYTES } from "./items/xargs-splitter.ts";

export interface Job {
  /** Its place in the input, from 1. Jobs that --resume skips keep their numbers. */
  readonly seq: number;
  items: readonly Item[];
  /** What --resume knows it by: one for each item, or one for the block. */
  keys: readonly string[];
  block?: Buffer | undefined;
}

export interface JobSource {
  jobs(stop: AbortSignal): AsyncIterable<Job>;
  /** How many jobs there are in all, skipped ones too. NaN where that cannot be told yet. */
  expectedCount(): number;
}

interface JobInput {
  readonly items: ItemSource;
  readonly template: CommandTemplate;
  readonly doneKeys: ReadonlySet<string>;
  /** A job has nothing left to do. */
  onSkipped(): void;
}

const POINTER_BYTES = 8;
const SKIPS_IN_A_TURN = 1000;

/** Why an item does not suit the placeholders, if it does not. */
export function problemOf(
  item: Item,
  { json }: WorkerOptions,
  template?: CommandTemplate,
): string | undefined {
  try {
    if (json) item.readJson();
    template?.check(item);
    return undefined;
  } catch (error) {
    if (!(error instanceof CommandError)) throw error;
    return error.message;
  }
}

/** Says why if it is not. */
export function isUsable(
  item: Item,
  options: WorkerOptions,
  io: Io,
  template?: CommandTemplate,
): boolean {
  const problem = problemOf(item, options, template);
  if (problem) io.messages.error(`${listNames([item.name])} was skipped: ${problem}`);
  return !problem;
}

/** Takes out the items that `isDone` picks. False if that leaves none. */
export function dropDone(job: Job, isDone: (key: string) => boolean): boolean {
  const left = job.keys.map((key) => !isDone(key));
  job.items = job.items.filter((_, index) => left[index]);
  job.keys = job.keys.filter((_, index) => left[index]);
  return job.keys.length > 0;
}

export function itemJobs(options: WorkerOptions, jobInput: JobInput, io: Io): JobSource {
  const { template, doneKeys } = jobInput;
  const rule = batchRuleOf(options, template);

  async function* jobs(stop: AbortSignal): AsyncGenerator<Job> {
    let [seq, skips] = [0, 0];
    for await (const batch of batchItems(jobInput.items, rule)) {
      // Where {1} and {2} give each its part, the items make sense only together.
      const given = batch.length > 1 && template.usesPositions ? [Item.joining(batch)] : batch;
      const items = given.filter((item) => isUsable(item, options, io, template));
      const job = { seq: ++seq, items, keys: items.map((item) => template.keyOf(item)) };
      if (doneKeys.size > 0 ? dropDone(job, (key) => doneKeys.has(key)) : items.length > 0) {
        yield job;
        continue;
      }
      jobInput.onSkipped();
      // A long run of finished items must not keep signals and jobs waiting.
      if (++skips % SKIPS_IN_A_TURN === 0) await new Promise(setImmediate);
      if (stop.aborted) return;
    }
    const runsEmpty = options.xargs && !options.noRunIfEmpty && options.replace === undefined;
    if (seq === 0 && runsEmpty && !io.messages.failed) yield { seq: 1, items: [], keys: [] };
  }
  const isCounted = rule.mostItems < Infinity;
  return {
    jobs,
    expectedCount: () =>
      isCounted ? Math.ceil(jobInput.items.expectedCount / rule.mostItems) : NaN,
  };
}

function batchRuleOf(options: WorkerOptions, template: CommandTemplate): BatchRule {
  const { xargs, maxArgs, maxLines, maxChars = MOST_COMMAND_BYTES } = options;
  const bytesOf = (item: Item): number =>
    item.values.reduce((sum, value) => sum + textToBytes(value).length + 1, 0);
  const isCounted = maxLines !== undefined || (options.exit && maxArgs < Infinity);
  return {
    mostItems: Math.max(1, maxArgs),
    mostLines: maxLines ?? Infinity,
    lastParts: options.pack ? options.jobs : 1,
    gatherMs: options.gather,
    // Our own count leaves room for a script, which names each item.
    ...(xargs && !template.isScript
      ? { bytesOf, mostBytes: maxChars - template.ownBytes, mustFit: isCounted ? "batch" : "item" }
      : {
          bytesOf: (item) => template.bytesFor(bytesOf(item) + POINTER_BYTES),
          mostBytes: template.usesPositions && maxArgs < Infinity ? Infinity : MOST_COMMAND_BYTES,
          mustFit: "nothing",
        }),
  };
}

export function blockJobs(options: WorkerOptions, jobInput: JobInput, io: Io): JobSource {
  const input = new ByteInput(options.argFile, false, io);
  const lines = options.maxReplaceArgs ?? (options.maxArgs > 1 ? options.maxArgs : undefined);
  let seq = 0;

  async function* jobs(stop: AbortSignal): AsyncGenerator<Job> {
    const crypto = options.joblog === undefined ? undefined : await import("node:crypto");
    const header: Buffer[] = [];
    const chunks = options.header ? withoutHeader(input.chunks(stop), header) : input.chunks(stop);
    const cut = lines ? cutLines : cutBlocks;
    let offset = 0;
    for await (const body of cut(chunks, lines ?? options.block, () => input.hasEnded)) {
      const block = header.length > 0 ? Buffer.concat([...header, body]) : body;
      const key = `${offset}:${crypto?.createHash("sha256").update(block).digest("hex")}`;
      offset += body.length;
      seq++;
      if (jobInput.doneKeys.has(key)) jobInput.onSkipped();
      else yield { seq, items: [], keys: [key], block };
    }
  }
  return { jobs, expectedCount: () => Math.round(seq / input.shareRead) };
}

const MOST_KEYS = 10_000_000;

export function addDoneKeys(done: Set<string>, keys: readonly string[], path: string): void {
  for (const key of keys) done.add(key);
  if (done.size > MOST_KEYS)
    reject(`${path} has over ${MOST_KEYS} finished items; split the work over several logs`);
}

export interface JobResult {
  /** `interrupted` is for a job that a stop cut short, whatever it exited with. */
  readonly status: "ok" | "failed" | "timeout" | "interrupted";
  /** As a shell gives it: 128 and more for a signal. */
  readonly exitCode: number | undefined;
  /** Known only with --xargs. */
  readonly wasKilled: boolean;
  readonly tries: number;
  /** Of the last try. */
  readonly durationMs: number;
  readonly endedAt: Date;
  /** The end of its standard error, unless it succeeded. */
  readonly reason: string;
}
