import { setTimeout as sleep } from "node:timers/promises";
import { delayOptimizer, Exit, type Io, showCommand } from "@pipewright/cli-kit";
import { mapPool, type Pool, type TaskContext } from "@pipewright/pool";
import { warnOfPeerReadings } from "./command/peer-readings.ts";
import { CommandTemplate } from "./command/template.ts";
import type { WorkerOptions } from "./flags.ts";
import { openInput } from "./items/input.ts";
import { readDoneKeys } from "./joblog.ts";
import { blockJobs, itemJobs, type Job, type JobResult, type JobSource } from "./jobs.ts";
import type { JobOutput } from "./output/job-output.ts";
import { fitToFileLimit } from "./running/file-limit.ts";
import { KeySerializer } from "./running/key-serializer.ts";
import { haltingWith, PoolSession } from "./session.ts";

type FinishedJob = [JobOutput, JobResult | "skipped" | undefined];

/**
 * Items are prepared and outputs printed in bursts. Between two tiny jobs that work would delay the
 * next one, and would find the processor's caches cold each time.
 */
const BURST_EVERY_MS = 10;
/** Before this, a run is too short to gain what it costs to load node:v8. */
const JOBS_BEFORE_DELAYING = 100;

/** Runs the jobs of the input on this machine. */
export async function runItems(options: WorkerOptions, io: Io): Promise<number> {
  const halting = haltingWith(io);
  const input = await openInput(options, io, halting.signal);
  const template = new CommandTemplate(options, input, io);
  warnOfPeerReadings(options, input, io);
  const session = options.dryRun
    ? undefined
    : await PoolSession.open({ template, halting, inputs: input.paths }, options, io);
  const doneKeys =
    session?.doneKeys ??
    (options.resume ? await readDoneKeys(options.joblog ?? "", io) : new Set<string>());
  const onSkipped = (): void => session?.count("skipped");
  const jobInput = { items: input.items, template, doneKeys, onSkipped };
  const source = (options.pipe ? blockJobs : itemJobs)(options, jobInput, io);
  if (!session) return printCommands(source, template, options, io);

  await session.showProgress(source.expectedCount);
  const isAllDone = await runAll(source, session, options, io)
    .catch((error: unknown) => {
      // The input is read ahead, and xargs would not have come to its fault.
      if (session.hasStoppedAsXargs) return false;
      throw error;
    })
    .finally(() => session.close());
  return session.finish(isAllDone);
}

/** Returns whether every job of the input was run. */
async function runAll(
  source: JobSource,
  session: PoolSession,
  options: WorkerOptions,
  io: Io,
): Promise<boolean> {
  const { jobs, keepOrder, lineBuffer, pipe } = options;
  const { backlog } = fitToFileLimit(jobs);
  const readAhead = pipe ? 1 : Math.min(32 + 2 * jobs, backlog >> 1);
  const outOfTurn = KeySerializer.isNeeded(options) ? backlog >> 1 : 0;
  // With both -k and --line-buffer, only the first job that is not yet printed may stream.
  const outputs = new Map<number, JobOutput>();
  let [printed, ran, read, hasEnded] = [0, 0, 0, false];

  async function* readJobs(): AsyncGenerator<Job> {
    for await (const job of source.jobs(session.stop)) {
      if (++read === JOBS_BEFORE_DELAYING) delayOptimizer();
      yield job;
      if (pool.stats().waiting >= readAhead - 1 && readAhead > jobs) await sleep(BURST_EVERY_MS);
    }
    hasEnded = !session.stop.aborted;
  }
  const run = async (job: Job, { index }: TaskContext): Promise<FinishedJob> => {
    const output = session.outputFor(job);
    if (lineBuffer && (!keepOrder || index === printed)) output.goLive();
    else if (lineBuffer) outputs.set(index, output);
    const result = await session.run(job, output);
    // Its output may have long to wait, and need not keep the block in memory meanwhile.
    job.block = undefined;
    return [output, result];
  };

  const pool: Pool<Job, FinishedJob> = mapPool(readJobs(), run, {
    concurrency: jobs + outOfTurn,
    readAhead,
    backlog: Math.max(
      1,
      Math.min(backlog - readAhead - outOfTurn, keepOrder ? Infinity : readAhead + jobs),
    ),
    order: keepOrder ? "input" : "completion",
  });
  if (session.stop.aborted) pool.drain();
  session.stop.addEventListener("abort", () => pool.drain());
  void session.deadline.then(() => pool.drain(0));
  for await (const outcome of pool) {
    if (outcome.status === "rejected" && io.stop.aborted) await session.abandon([outcome.item]);
    const [output, result] = outcome.status === "fulfilled" ? outcome.value : [];
    if (result) ran++;
    if (output && typeof result === "object") await session.report(outcome.item, output, result);
    outputs.get(++printed)?.goLive();
    outputs.delete(printed);
    const { fulfilled, waiting } = pool.stats();
    if (fulfilled === printed && waiting > 0) await sleep(BURST_EVERY_MS);
  }
  return hasEnded && ran === read;
}

async function printCommands(
  source: JobSource,
  template: CommandTemplate,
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
