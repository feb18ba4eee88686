import pLimit, { type LimitFunction } from "p-limit";
import { checkAmount, checkChoice, checkCount } from "./checks.ts";
import { after, Changes, onAbort } from "./waiting.ts";

export interface PoolOptions {
  /** How many tasks may run at once. */
  readonly concurrency: number;
  /** How many more items may be read than can run. `concurrency` by default. */
  readonly readAhead?: number | undefined;
  /** Reading pauses while so many outcomes wait for their turn or for the consumer. 1,000 by default. */
  readonly backlog?: number | undefined;
  /** `input` by default. */
  readonly order?: "input" | "completion" | undefined;
  /** With `stop`, the default, the first failure drains the pool and is then thrown. */
  readonly onFailure?: "stop" | "collect" | undefined;
  /** Aborts the running tasks at once. Its reason is then thrown. */
  readonly signal?: AbortSignal | undefined;
}

export interface TaskContext {
  /** The item's place in the input, from 0. */
  readonly index: number;
  /** Aborted when the task's result is no longer wanted. */
  readonly signal: AbortSignal;
}

type Ending<R> =
  | { readonly status: "fulfilled"; readonly value: R }
  | { readonly status: "rejected"; readonly reason: unknown }
  /** The item was read, and then the pool stopped before its turn. */
  | { readonly status: "skipped" };

/** Each item that is read gets exactly one. */
export type Outcome<T, R> = { readonly item: T; readonly index: number } & Ending<R>;

export interface PoolStats {
  readonly waiting: number;
  readonly running: number;
  readonly fulfilled: number;
  readonly rejected: number;
  readonly skipped: number;
}

/** Nothing runs until it is iterated. Leaving the loop early aborts the running tasks. */
export interface Pool<T, R> extends AsyncIterable<Outcome<T, R>> {
  stats(): PoolStats;
  /**
   * Starts nothing more, so that the iteration ends when the running tasks have. Those that still
   * run after `deadlineMs` are aborted, and count as rejected.
   */
  drain(deadlineMs?: number): void;
}

type ItemTask<T, R> = (item: T, context: TaskContext) => R | PromiseLike<R>;

/** Runs a task for each item, a bounded number at once. The items may be endless. */
export function mapPool<T, R>(
  items: Iterable<T> | AsyncIterable<T>,
  task: ItemTask<T, R>,
  options: PoolOptions,
): Pool<T, R> {
  const pool = new RunningPool(items, task, options);
  const outcomes = pool.outcomes();
  return {
    [Symbol.asyncIterator]: () => outcomes,
    stats: () => ({ ...pool.counts }),
    drain: (deadlineMs) => pool.drain(deadlineMs),
  };
}

/** Node takes long to make a signal, and many tasks never ask for theirs. */
class LazyTaskContext implements TaskContext {
  constructor(
    readonly index: number,
    private readonly controller: AbortController,
  ) {}

  get signal(): AbortSignal {
    return this.controller.signal;
  }
}

class RunningPool<T, R> {
  readonly counts = { waiting: 0, running: 0, fulfilled: 0, rejected: 0, skipped: 0 };
  private readonly limit: LimitFunction;
  private readonly mostOpen: number;
  private readonly backlog: number;
  private readonly changes = new Changes();
  /** The items that have no outcome yet, by index. Those that run have a controller. */
  private readonly open = new Map<number, { item: T; controller?: AbortController }>();
  /** By their place in the output. */
  private readonly ready = new Map<number, Outcome<T, R>>();
  private readonly cleanUps: (() => void)[] = [];
  private outcomeCount = 0;
  private isReading = true;
  private failure: { reason: unknown } | undefined;

  constructor(
    private readonly items: Iterable<T> | AsyncIterable<T>,
    private readonly task: ItemTask<T, R>,
    private readonly options: PoolOptions,
  ) {
    const { concurrency, readAhead = concurrency, backlog = 1000 } = options;
    checkCount("concurrency", concurrency, 1);
    checkCount("readAhead", readAhead, 0);
    checkCount("backlog", backlog, 1);
    checkChoice("order", options.order, ["input", "completion"]);
    checkChoice("onFailure", options.onFailure, ["stop", "collect"]);
    this.limit = pLimit(concurrency);
    this.mostOpen = concurrency + readAhead;
    this.backlog = backlog;
  }

  async *outcomes(): AsyncGenerator<Outcome<T, R>> {
    const { signal } = this.options;
    signal?.throwIfAborted();
    this.cleanUps.push(
      onAbort(signal, () => {
        this.failure ??= { reason: signal?.reason };
        this.abort(signal?.reason);
      }),
    );
    void this.read();
    try {
      for (let place = 0; this.isReading || this.open.size + this.ready.size > 0; ) {
        const outcome = this.ready.get(place);
        if (!outcome) {
          await this.changes.next();
          continue;
        }
        this.ready.delete(place++);
        this.changes.announce();
        yield outcome;
      }
      if (this.failure) throw this.failure.reason;
    } finally {
      this.abort(new DOMException("the pool's outcomes are no longer wanted", "AbortError"));
      for (const cleanUp of this.cleanUps) cleanUp();
    }
  }

  drain(deadlineMs = Infinity): void {
    checkAmount("deadlineMs", deadlineMs);
    this.isReading = false;
    for (const [index, { controller }] of this.open)
      if (!controller) this.setOutcome(index, { status: "skipped" });
    if (this.open.size > 0) {
      const reason = new DOMException("the pool's deadline has passed", "AbortError");
      this.cleanUps.push(after(deadlineMs, () => this.abort(reason)));
    }
    this.changes.announce();
  }

  private abort(reason: unknown): void {
    this.drain();
    for (const [index, { controller }] of this.open) {
      this.setOutcome(index, { status: "rejected", reason });
      controller?.abort(reason);
    }
  }

  private async read(): Promise<void> {
    if (!this.isReading) return;
    let index = 0;
    try {
      for await (const { item } of boxed(this.items)) {
        const own = index++;
        this.open.set(own, { item });
        this.counts.waiting++;
        if (this.isReading) void this.limit(() => this.run(own));
        else this.setOutcome(own, { status: "skipped" });
        while (
          this.isReading &&
          (this.open.size >= this.mostOpen || this.ready.size >= this.backlog)
        )
          await this.changes.next();
        if (!this.isReading) break;
      }
    } catch (reason) {
      // The items that were read are still run.
      this.failure ??= { reason };
    }
    this.isReading = false;
    this.changes.announce();
  }

  private async run(index: number): Promise<void> {
    const entry = this.open.get(index);
    if (!entry) return;
    entry.controller = new AbortController();
    this.counts.waiting--;
    this.counts.running++;
    try {
      const value = await this.task(entry.item, new LazyTaskContext(index, entry.controller));
      this.setOutcome(index, { status: "fulfilled", value });
    } catch (reason) {
      if (
        !this.setOutcome(index, { status: "rejected", reason }) ||
        this.options.onFailure === "collect"
      )
        return;
      this.failure ??= { reason };
      this.drain();
    }
  }

  /** False if the item has its outcome already. */
  private setOutcome(index: number, ending: Ending<R>): boolean {
    const entry = this.open.get(index);
    if (!entry) return false;
    this.open.delete(index);
    this.counts[entry.controller ? "running" : "waiting"]--;
    this.counts[ending.status]++;
    const place = this.options.order === "completion" ? this.outcomeCount++ : index;
    this.ready.set(place, { item: entry.item, index, ...ending });
    this.changes.announce();
    return true;
  }
}

/** `for await` would wait for an item that is a promise, and take its failure for the input's. */
async function* boxed<T>(items: Iterable<T> | AsyncIterable<T>): AsyncGenerator<{ item: T }> {
  if (Symbol.asyncIterator in Object(items)) for await (const item of items) yield { item };
  else for (const item of items as Iterable<T>) yield { item };
}
