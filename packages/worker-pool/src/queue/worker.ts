import { once } from "node:events";
import { type Io, pause, reject } from "@pipewright/cli-kit";
import type { Queue, Job as QueueJob } from "bullmq";
import { CommandTemplate } from "../command/template.ts";
import type { WorkerOptions } from "../flags.ts";
import { Item, listNames } from "../items/item.ts";
import { problemOf } from "../jobs.ts";
import { describeResult } from "../output/wording.ts";
import { haltingWith, PoolSession } from "../session.ts";
import { QUEUE_VERSION, type QueueConnection, type QueuedItem } from "./connection.ts";
import { Failures } from "./failures.ts";

const WORKER_SETTINGS = {
  // A dead worker's items go back within the lock's time and two checks.
  lockDuration: 20_000,
  stalledInterval: 5000,
  // An item that takes its worker down this often is taken to be the cause, and fails.
  maxStalledCount: 10,
  runRetryDelay: 1000,
  removeOnComplete: { count: 0 },
  // This keeps the count of completed items, which are themselves removed.
  metrics: { maxDataPoints: 1 },
};
const POLL_MS = 250;

/** Works on a queue until it is stopped, or with --drain until the queue is empty. */
export async function work(
  connection: QueueConnection,
  options: WorkerOptions,
  io: Io,
): Promise<number> {
  const template = new CommandTemplate(options, { words: io.operands }, io);
  const setup = {
    template,
    halting: haltingWith(io),
    inputs: [],
    isHealthy: () => connection.isHealthy,
  };
  const session = await PoolSession.open(setup, options, io);
  const queue = await connection.open(options.queueName);
  const failures = new Failures(queue);
  const { WaitingError, Worker } = await import("bullmq");
  const active = new Set<Promise<unknown>>();
  let fault: { error: unknown } | undefined;

  /** Resolves to why the item failed, to false if it must run again, or to true. */
  const runItem = async ({ id, data }: QueueJob<QueuedItem>): Promise<string | boolean> => {
    if (session.stop.aborted) return false;
    if (data.version > QUEUE_VERSION)
      reject(`the queue has format ${data.version}, from a newer pipewright; upgrade this one`);
    const item = new Item(String(data.item));
    const problem =
      typeof data.item === "string"
        ? problemOf(item, options, template)
        : "worker-pool did not submit it";
    if (problem) {
      session.count("failed");
      io.messages.warn(`${listNames([item.name])} was not run: ${problem}`);
      return problem;
    }
    const key = template.keyOf(item);
    if (session.doneKeys.has(key)) {
      session.count("skipped");
      return true;
    }
    const job = { seq: Number(id), items: [item], keys: [key] };
    const output = session.outputFor(job);
    if (options.lineBuffer) output.goLive();
    const result = await session.run(job, output);
    if (result === "skipped") return true;
    if (!result || !(await session.report(job, output, result)) || result.status === "ok")
      return result?.status === "ok" && !io.out.hasFailed;
    const isCutShort = result.status === "interrupted" || result.tries <= options.retries;
    return !isCutShort && describeResult(result, options);
  };

  const process = async (job: QueueJob<QueuedItem>, token?: string): Promise<void> => {
    const running = runItem(job).catch((error: unknown) => {
      fault ??= { error };
      session.halt();
      return false;
    });
    active.add(running);
    const verdict = await running.finally(() => active.delete(running));
    // One that fails again takes the place of the failures that it was submitted for.
    if (verdict !== false)
      await failures
        .remove(job.data.item, verdict === true ? Infinity : job.timestamp)
        .catch((error: Error) => connection.noteError(error));
    if (verdict === true) return;
    if (verdict !== false) throw new Error(verdict);
    await job.moveToWait(token);
    throw new WaitingError();
  };

  const worker = new Worker(options.queueName, process, {
    ...connection.settings,
    ...WORKER_SETTINGS,
    concurrency: options.jobs,
  });
  worker.on("error", (error) => connection.noteError(error));
  // At once, since a worker that is not closing takes its next item as it hands in the last.
  session.stop.addEventListener("abort", () => void worker.close());
  let left = NaN;
  await session.showProgress(() =>
    Object.values(session.counts.byStatus).reduce((sum, count) => sum + count, left),
  );
  const watching = watch(queue, session.stop, (count) => {
    connection.noteAnswer();
    left = count;
    return options.drain && count === 0 && active.size === 0;
  });
  await (session.stop.aborted || Promise.race([watching, once(session.stop, "abort")]));

  const isAllDone = !session.stop.aborted;
  const closing = worker.close();
  await Promise.race([Promise.all(active), session.deadline]);
  await session.abandon();
  // With Redis gone, nothing can be handed in, and those items will run again.
  if (connection.isHealthy) await Promise.race([closing, session.deadline]);
  session.close();
  if (fault) throw fault.error;
  return session.finish(isAllDone);
}

/** Until `isOver` says so, tells it how many items are waiting or running, on any worker. */
async function watch(
  queue: Queue<QueuedItem>,
  stop: AbortSignal,
  isOver: (count: number) => boolean,
): Promise<void> {
  while (!stop.aborted) {
    const count = await queue.getJobCountByTypes("waiting", "active").catch(() => undefined);
    if (count !== undefined && isOver(count)) return;
    await pause(POLL_MS);
  }
}
