import { Exit, type Io, pause, showCommand } from "@pipewright/cli-kit";
import { mapPool, type Pool, type TaskContext } from "@pipewright/pool";
import { Template } from "./command/template.ts";
import type { WorkerOptions } from "./flags.ts";
import { blockJobs, itemJobs, type Job, type JobSource } from "./items/jobs.ts";
import { readDoneKeys } from "./joblog.ts";
import type { JobOutput } from "./output/job-output.ts";
import { roomFor } from "./running/descriptors.ts";
import type { Result } from "./running/runner.ts";
import { Session } from "./session.ts";

/**
 * Items are prepared and outputs printed in bursts. Between two tiny jobs that work would delay the
 * next one, and would find the processor's caches cold each time.
 */
const BURST_EVERY_MS = 10;
const PRINTING_MS = 500;

/** Runs the jobs of the input on this machine. */
export async function runItems(options: WorkerOptions, io: Io): Promise<number> {
  const template = new Template(options, io.operands);
  const doneKeys = options.resume
    ? await readDoneKeys(options.joblog ?? "", io)
    : new Set<string>();
  const session = options.dryRun ? undefined : await Session.open(template, options, io);
  const onSkipped = (): void => void (session && session.counts.skipped++);
  const source = (options.pipe ? blockJobs : itemJobs)(
    options,
    { template, doneKeys, onSkipped },
    io,
  );
  if (!session) return printCommands(source, template, options, io);

  await session.showProgress(source.expectedCount);
  const isAllDone = await runAll(source, session, options, io).finally(() => session.close());
  return session.finish(isAllDone);
}

/** Returns whether every job of the input was run. */
async function runAll(
  source: JobSource,
  session: Session,
  options: WorkerOptions,
  io: Io,
): Promise<boolean> {
  const { jobs, keepOrder, lineBuffer, pipe } = options;
  const { backlog } = roomFor(jobs);
  const readAhead = pipe ? 1 : Math.min(32 + 2 * jobs, backlog >> 1);
  // With both -k and --line-buffer, only the first job that is not yet printed may stream.
  const outputs = new Map<number, JobOutput>();
  let [printed, ran, read, hasEnded] = [0, 0, 0, false];

  async function* counted(): AsyncGenerator<Job> {
    for await (const job of source.jobs(session.stop)) {
      read++;
      yield job;
      if (pool.stats().waiting >= readAhead - 1 && readAhead > jobs) await pause(BURST_EVERY_MS);
    }
    hasEnded = !session.stop.aborted;
  }
  const run = async (
    job: Job,
    { index }: TaskContext,
  ): Promise<[JobOutput, Result | undefined]> => {
    const output = session.outputFor(job);
    if (lineBuffer && (!keepOrder || index === printed)) output.goLive();
    else if (lineBuffer) outputs.set(index, output);
    const result = await session.run(job, output);
    // Its output may have long to wait, and need not keep the block in memory meanwhile.
    job.block = undefined;
    return [output, result];
  };

  const pool: Pool<Job, [JobOutput, Result | undefined]> = mapPool(counted(), run, {
    concurrency: jobs,
    readAhead,
    backlog: Math.min(backlog - readAhead, keepOrder ? Infinity : readAhead + jobs),
    order: keepOrder ? "input" : "completion",
  });
  if (session.stop.aborted) pool.drain();
  session.stop.addEventListener("abort", () => pool.drain());
  // A little of the grace is kept for the finished jobs that wait behind one that does not end.
  io.stop.addEventListener("abort", () =>
    pool.drain(Math.max(options.grace / 2, options.grace - PRINTING_MS)),
  );
  for await (const outcome of pool) {
    if (outcome.status === "rejected" && io.stop.aborted) session.abandon(outcome.item);
    const [output, result] = outcome.status === "fulfilled" ? outcome.value : [];
    if (result) ran++;
    if (output && result) await session.report(outcome.item, output, result);
    outputs.get(++printed)?.goLive();
    outputs.delete(printed);
    const { fulfilled, waiting } = pool.stats();
    if (fulfilled === printed && waiting > 0) await pause(BURST_EVERY_MS);
  }
  return hasEnded && ran === read;
}

async function printCommands(
  source: JobSource,
  template: Template,
  { jobs }: WorkerOptions,
  io: Io,
): Promise<number> {
  for await (const { items, seq } of source.jobs(io.stop)) {
    if (io.stop.aborted) break;
    io.out.text(
      `${showCommand(template.argumentsFor(items, { seq, slot: ((seq - 1) % jobs) + 1 }))}\n`,
    );
    if (io.out.isBackedUp) await io.out.ready();
  }
  return Exit.ok;
}
