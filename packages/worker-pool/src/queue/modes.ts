import {
  CommandError,
  describeError,
  Exit,
  type Io,
  reject,
  stringifyForTerminal,
} from "@pipewright/cli-kit";
import type { Queue } from "bullmq";
import type { WorkerOptions } from "../flags.ts";
import { describeItems, Item } from "../items/item.ts";
import { ItemReader } from "../items/item-reader.ts";
import type { QueueAddress } from "./address.ts";
import { Connection, QUEUE_VERSION, type QueuedItem } from "./connection.ts";
import { work } from "./worker.ts";

const ITEMS_AT_ONCE = 500;
const MOST_FAILURES_SHOWN = 1000;

export async function useQueue(
  address: QueueAddress,
  options: WorkerOptions,
  io: Io,
): Promise<number> {
  const connection = new Connection(address, io);
  if (!options.submit && !options.status) return work(connection, options, io);
  const queue = await connection.open(options.queueName);
  await (options.submit ? submit(queue, connection, options, io) : printStatus(queue, io));
  return Exit.ok;
}

async function submit(
  queue: Queue<QueuedItem>,
  connection: Connection,
  options: WorkerOptions,
  io: Io,
): Promise<void> {
  const isValid = (text: string): boolean => {
    try {
      return Boolean(new Item(text, options.json));
    } catch (error) {
      if (!(error instanceof CommandError)) throw error;
      io.messages.error(`${describeItems([text])} was skipped: ${error.message}`);
      return false;
    }
  };
  let submitted = 0;
  for await (const items of new ItemReader(options, io).batches(io.stop)) {
    const jobs = items
      .filter(isValid)
      .map((item) => ({ name: "item", data: { version: QUEUE_VERSION, item } }));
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
