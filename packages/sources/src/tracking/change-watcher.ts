import { type FSWatcher, watch } from "node:fs";
import { basename, dirname } from "node:path";
import { attempt } from "@pipewright/cli-kit";

/** File events are only a hint: network mounts and renamed files send none. So logs are polled in turn. */
const LOGS_IN_A_POLL = 50;
const LEAST_POLL_MS = 200;
const MS_FOR_A_LOG = 20;

/** One log's wait for a change. */
export interface Waiter {
  /** Resolves when one of these files may have changed, or at a stop. */
  next(paths: readonly string[]): Promise<void>;
  close(): void;
}

interface Subscriber {
  paths: readonly string[];
  hasChanged(): boolean;
  wake(): void;
}

/** Watches for all followed logs, with one timer and one watch for each folder. */
export class ChangeWatcher {
  /** The one that was polled longest ago comes first. */
  private readonly subscribers = new Set<Subscriber>();
  private readonly folders = new Map<
    string,
    { watcher: FSWatcher | undefined; byName: Map<string, Set<Subscriber>> }
  >();
  private timer: NodeJS.Timeout | undefined;

  /** `hasChanged` is the poll. */
  subscribe(hasChanged: () => boolean, stop: AbortSignal): Waiter {
    let isWoken = false;
    let resolve = (): void => {};
    const wake = (): void => {
      isWoken = true;
      resolve();
    };
    const subscriber: Subscriber = { paths: [], hasChanged, wake };
    this.subscribers.add(subscriber);
    this.timer ??= setTimeout(() => this.poll(), LEAST_POLL_MS);
    stop.addEventListener("abort", this.wakeAll);
    return {
      next: async (paths) => {
        if (String(paths) !== String(subscriber.paths)) {
          this.move(subscriber, paths);
          isWoken ||= hasChanged();
        }
        await new Promise<void>((done) => {
          resolve = done;
          // A busy log must leave the others their turn.
          if (isWoken || stop.aborted) setTimeout(done);
        });
        isWoken = false;
      },
      close: () => {
        this.move(subscriber, []);
        this.subscribers.delete(subscriber);
        if (this.subscribers.size > 0) return;
        clearTimeout(this.timer);
        this.timer = undefined;
      },
    };
  }

  private readonly wakeAll = (): void => {
    for (const subscriber of this.subscribers) subscriber.wake();
  };

  private poll(): void {
    let left = Math.min(LOGS_IN_A_POLL, this.subscribers.size);
    this.timer = setTimeout(() => this.poll(), Math.max(LEAST_POLL_MS, MS_FOR_A_LOG * left));
    for (const subscriber of this.subscribers) {
      if (left-- === 0) break;
      this.subscribers.delete(subscriber);
      this.subscribers.add(subscriber);
      if (subscriber.hasChanged()) subscriber.wake();
    }
  }

  private move(subscriber: Subscriber, paths: readonly string[]): void {
    for (const path of paths) this.subscribersOf(path).add(subscriber);
    for (const path of subscriber.paths) if (!paths.includes(path)) this.remove(subscriber, path);
    subscriber.paths = paths;
  }

  private subscribersOf(path: string): Set<Subscriber> {
    const [folder, name] = [dirname(path), basename(path)];
    const byName = this.folders.get(folder)?.byName ?? new Map<string, Set<Subscriber>>();
    if (byName.size === 0) {
      const onEvent = (_: string, changed: string | null): void => {
        for (const subscriber of byName.get(changed ?? "") ?? []) subscriber.wake();
      };
      const watcher = attempt(() => watch(folder, onEvent))?.on("error", () => {});
      this.folders.set(folder, { watcher, byName });
    }
    const subscribers = byName.get(name) ?? new Set();
    byName.set(name, subscribers);
    return subscribers;
  }

  private remove(subscriber: Subscriber, path: string): void {
    const { watcher, byName } = this.folders.get(dirname(path)) ?? {};
    const subscribers = byName?.get(basename(path));
    subscribers?.delete(subscriber);
    if (subscribers?.size === 0) byName?.delete(basename(path));
    if (byName?.size !== 0) return;
    watcher?.close();
    this.folders.delete(dirname(path));
  }
}
