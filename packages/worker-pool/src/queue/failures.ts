import type { Queue } from "bullmq";
import pLimit from "p-limit";
import type { QueuedItem } from "./connection.ts";

const PAGE = 100;
const MOST_KNOWN = 100_000;

/** The queue's failed items, so that one which is run again leaves the list. */
export class Failures {
  private readonly ids = new Set<string>();
  private readonly byItem = new Map<string, { id: string; failedAt: number }[]>();
  private readonly inTurn = pLimit(1);

  constructor(private readonly queue: Queue<QueuedItem>) {}

  /** Removes the failures of this item that came before that time. */
  async remove(item: string, before: number): Promise<void> {
    await this.inTurn(() => this.catchUp());
    const all = this.byItem.get(item) ?? [];
    const left = all.filter(({ failedAt }) => failedAt > before);
    if (left.length > 0) this.byItem.set(item, left);
    else this.byItem.delete(item);
    for (const { id } of all.filter((failure) => !left.includes(failure))) {
      await this.queue.remove(id);
      this.ids.delete(id);
    }
  }

  /** The list has the latest first, so it is read until a page has nothing new. */
  private async catchUp(): Promise<void> {
    const { queue, ids, byItem } = this;
    if (ids.size > 2 * MOST_KNOWN) for (const known of [ids, byItem]) known.clear();
    for (let start = 0; start < MOST_KNOWN; start += PAGE) {
      const page = await queue.getRanges(["failed"], start, start + PAGE - 1);
      const unknown = page.filter((id) => !ids.has(id));
      for (const job of await Promise.all(unknown.map((id) => queue.getJob(id)))) {
        if (!job?.id) continue;
        const failures = byItem.get(job.data.item) ?? [];
        failures.push({ id: job.id, failedAt: job.finishedOn ?? 0 });
        byItem.set(job.data.item, failures);
        ids.add(job.id);
      }
      if (unknown.length === 0 || page.length < PAGE) return;
    }
  }
}
