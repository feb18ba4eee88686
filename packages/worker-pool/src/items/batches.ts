import { reject } from "@pipewright/cli-kit";
import type { Item, ItemSource } from "./item.ts";

export interface BatchRule {
  readonly mostItems: number;
  readonly mostLines: number;
  readonly mostBytes: number;
  bytesOf(item: Item): number;
  /** Whether a batch may end early to fit, and whether one item alone must fit. */
  readonly mustFit: "nothing" | "item" | "batch";
  /** The last batch is cut into this many. */
  readonly lastParts: number;
  /** A part batch goes after this much silence. */
  readonly gatherMs: number | undefined;
}

const SILENCE = Symbol("silence");

/** The items of each job. What was read before a fault is still given, unless batches must be whole. */
export async function* batchItems(source: ItemSource, rule: BatchRule): AsyncGenerator<Item[]> {
  let [batch, bytes, lines] = [[] as Item[], 0, 0];
  const take = (): Item[] => {
    const full = batch;
    [batch, bytes] = [[], 0];
    return full;
  };
  try {
    for (let reading = source.next(); ; reading = source.next()) {
      const { gatherMs } = rule;
      if (
        batch.length > 0 &&
        gatherMs !== undefined &&
        (await within(gatherMs, reading)) === SILENCE
      ) {
        lines = 0;
        yield take();
      }
      const items = await reading;
      if (!items) break;
      for (const item of items) {
        const size = rule.bytesOf(item);
        const overflows = bytes + size > rule.mostBytes;
        if (
          (overflows && rule.mustFit === "batch") ||
          (size > rule.mostBytes && rule.mustFit === "item")
        )
          reject("the command would be too long; raise --max-chars, or give a job fewer items");
        if (overflows && batch.length > 0) yield take();
        bytes += size;
        if (item.endsLine) lines++;
        if (batch.push(item) < rule.mostItems && lines < rule.mostLines) continue;
        lines = 0;
        yield take();
      }
    }
  } catch (error) {
    if (batch.length > 0 && rule.mustFit !== "batch") yield take();
    throw error;
  }
  const share = Math.ceil(batch.length / rule.lastParts);
  while (batch.length > 0) yield batch.splice(0, share);
}

function within<T>(delayMs: number, promise: Promise<T>): Promise<T | typeof SILENCE> {
  return new Promise((resolve, fail) => {
    // Input that came while the process was busy is read before the time counts as over.
    const timer = setTimeout(setImmediate, delayMs, () => resolve(SILENCE));
    promise.then(resolve, fail).finally(() => clearTimeout(timer));
  });
}
