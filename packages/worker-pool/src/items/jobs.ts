import { CommandError, type Io } from "@pipewright/cli-kit";
import { ByteInput } from "@pipewright/sources";
import type { Template } from "../command/template.ts";
import type { WorkerOptions } from "../flags.ts";
import { cutBlocks } from "./blocks.ts";
import { describeItems, Item } from "./item.ts";
import { ItemReader } from "./item-reader.ts";

export interface Job {
  /** Its place in the input, from 1. Jobs that --resume skips keep their numbers. */
  readonly seq: number;
  readonly items: readonly Item[];
  /** What --resume knows it by: one for each item, or one for the block. */
  readonly keys: readonly string[];
  block?: Buffer | undefined;
}

export interface JobSource {
  jobs(stop: AbortSignal): AsyncIterable<Job>;
  /** How many jobs there are in all, skipped ones too. NaN where that cannot be told yet. */
  expectedCount(): number;
}

export interface Intake {
  readonly template: Template;
  readonly doneKeys: { has(key: string): boolean };
  /** A job has nothing left to do. */
  onSkipped(): void;
}

/** As in xargs. A batch ends before its items pass this, to stay clear of the system's limit. */
const MOST_BATCH_BYTES = 128 * 1024;
const POINTER_BYTES = 9;

/** Throws for an item that does not suit the placeholders. */
export function admit(
  text: string,
  { json }: WorkerOptions,
  template: Template,
): { item: Item; key: string } {
  const item = new Item(text, json);
  template.check(item);
  return { item, key: template.keyOf(item) };
}

export function itemJobs(options: WorkerOptions, intake: Intake, io: Io): JobSource {
  const reader = new ItemReader(options, io);
  let seq = 0;

  function* jobOf(texts: readonly string[]): Generator<Job> {
    seq++;
    const admitted = texts.flatMap((text) => {
      try {
        return admit(text, options, intake.template);
      } catch (error) {
        if (!(error instanceof CommandError)) throw error;
        io.messages.error(`${describeItems([text])} was skipped: ${error.message}`);
        return [];
      }
    });
    const left = admitted.filter(({ key }) => !intake.doneKeys.has(key));
    if (left.length === 0) intake.onSkipped();
    else yield { seq, items: left.map(({ item }) => item), keys: left.map(({ key }) => key) };
  }

  async function* jobs(stop: AbortSignal): AsyncGenerator<Job> {
    let [batch, bytes] = [[] as string[], 0];
    const take = (): Generator<Job> => {
      const texts = batch;
      [batch, bytes] = [[], 0];
      return jobOf(texts);
    };
    for await (const texts of reader.batches(stop)) {
      for (const text of texts) {
        const size = intake.template.bytesFor(Buffer.byteLength(text) + POINTER_BYTES);
        if (batch.length > 0 && bytes + size > MOST_BATCH_BYTES) yield* take();
        bytes += size;
        if (batch.push(text) === options.maxArgs) for (const job of take()) yield job;
      }
      // A long run of finished items must not keep signals and jobs waiting.
      if (options.resume) await new Promise(setImmediate);
    }
    if (batch.length > 0) yield* take();
  }
  return { jobs, expectedCount: () => Math.ceil(reader.expectedCount / options.maxArgs) };
}

export function blockJobs(options: WorkerOptions, intake: Intake, io: Io): JobSource {
  const input = new ByteInput(options.argFile, false, io);
  let seq = 0;

  async function* jobs(stop: AbortSignal): AsyncGenerator<Job> {
    const crypto = options.joblog === undefined ? undefined : await import("node:crypto");
    let offset = 0;
    for await (const block of cutBlocks(input.chunks(stop), options.block, () => input.hasEnded)) {
      const key = `${offset}:${crypto?.createHash("sha256").update(block).digest("hex")}`;
      offset += block.length;
      seq++;
      if (intake.doneKeys.has(key)) intake.onSkipped();
      else yield { seq, items: [], keys: [key], block };
    }
  }
  return { jobs, expectedCount: () => Math.round(seq / input.shareRead) };
}
