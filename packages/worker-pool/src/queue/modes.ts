import { describeError, Exit, type Io, reject, stringifyForTerminal } from "@pipewright/cli-kit";
import type { Queue } from "bullmq";
import type { WorkerOptions } from "../flags.ts";
import { ItemReader } from "../items/item-reader.ts";
import { isUsable } from "../jobs.ts";
import type { QueueAddress } from "../options/queue-address.ts";
import { passOnWarnings, QUEUE_VERSION, QueueConnection, type QueuedItem } from "./connection.ts";
import { work } from "./worker.ts";

const ITEMS_AT_ONCE = 500;
const MOST_FAILURES_SHOWN = 1000;

export async function useQueue(
  address: QueueAddress,
  options: WorkerOptions,
  io: Io,
): Promise<number> {
  passOnWarnings(io.messages);
  const connection = new QueueConnection(address, io);
  if (!options.submit && !options.status) return work(connection, options, io);
  const queue = await connection.open(options.queueName);
  await (options.submit ? submit(queue, connection, options, io) : printStatus(queue, io));
  return Exit.ok;
}

async function submit(
  queue: Queue<QueuedItem>,
  connection: QueueConnection,
  options: WorkerOptions,
  io: Io,
): Promise<void> {
  const reader = new ItemReader(options.argFile, options, io, io.stop);
  let submitted = 0;
  for (let items = await reader.next(); items; items = await reader.next()) {
    const jobs = items
      .filter((item) => isUsable(item, options, io))
      .map(({ text }) => ({ name: "item", data: { version: QUEUE_VERSION, item: text } }));
    for (let start = 0; start < jobs.length; start += ITEMS_AT_ONCE) {
      const added = await queue
        .addBulk(jobs.slice(start, start + ITEMS_AT_ONCE))
        .catch((error: unknown) =>
          reject(`Redis refused more after ${submitted} items: ${describeError(error)}`),
        );
      submitted += added.length;
      connection.noteAnswer();
    }
  }
}

async function printStatus(queue: Queue<QueuedItem>, { out }: Io): Promise<void> {
  const [counts, completed, failures] = await Promise.all([
    queue.getJobCounts("waiting", "active", "failed"),
    queue.getMetrics("completed", 0, 0),
    queue.getFailed(0, MOST_FAILURES_SHOWN - 1),
  ]);
  const status = {
    queue: queue.name,
    waiting: counts.waiting,
    active: counts.active,
    completed: completed.meta.count,
    failed: counts.failed,
    failures: failures.map(({ data, failedReason, finishedOn }) => ({
      item: data.item,
      error: failedReason,
      time: finishedOn ? new Date(finishedOn) : null,
    })),
  };
  out.text(`${stringifyForTerminal(status)}\n`);
}
