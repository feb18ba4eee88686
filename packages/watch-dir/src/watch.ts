import {
  Exit,
  type Io,
  isTerminal,
  type Metric,
  metricMaker,
  reject,
  samplesBy,
  serve,
} from "@pipewright/cli-kit";
import type { WatchOptions } from "./flags.ts";
import { MaxWait } from "./record/max-wait.ts";
import { PendingFiles } from "./record/pending.ts";
import type { Settler } from "./record/settler.ts";
import { Tree } from "./record/tree.ts";
import { Reporter } from "./reporter.ts";
import { type Filter, loadFilters } from "./selecting/filter.ts";
import { warningsOfGlobs } from "./selecting/globs.ts";
import { CloseWatch } from "./watching/close-watch.ts";
import { Hints } from "./watching/hints.ts";
import { ScanQueue } from "./watching/scan-queue.ts";
import { Writers } from "./writers/writers.ts";

/** Work is done in turns of this length, between which events and signals come in. */
const TURN_MS = 10;
/** Hints are gathered this long, so that a file that is written fast is not looked at for each write. */
const GATHER_MS = 5;
/** --once gives a file that keeps changing this long, or ten times --settle, and leaves it for the next run. */
const ONCE_WAIT_MS = 10_000;
const LAST_FILE_MS = 20;

export async function watchFolders(options: WatchOptions, io: Io): Promise<number> {
  if (io.operands.length === 0) reject("name a folder to watch, as in: watch-dir uploads");
  const reporter = new Reporter(options, io, await isTerminal(1));
  const watch = new Watch(options, await loadFilters(options), reporter, io);
  if (options.listen)
    await serve(
      options.listen,
      io,
      () => watch.metrics(),
      () => watch.hasAllRoots,
    );
  if (!options.once && options.timeout === undefined) await io.out.stopWithReader();
  return watch.run().finally(() => watch.closeWatch?.close());
}

class Watch {
  readonly closeWatch: CloseWatch | undefined;
  private readonly tree: Tree;
  private readonly settler: Settler;
  private readonly writers: Writers;
  private readonly hints: Hints;
  private readonly scanQueue: ScanQueue;
  private readyAt: number | undefined;
  private alarm: { timer: NodeJS.Timeout; at: number; ring(): void } | undefined;

  constructor(
    private readonly options: WatchOptions,
    filterFor: (dir: string) => Filter,
    private readonly reporter: Reporter,
    private readonly io: Io,
  ) {
    const usesEvents = !options.once && options.poll === undefined;
    this.hints = new Hints(
      {
        onHint: (folder, name, isRename) => {
          this.scanQueue.addHint(folder, name, isRename);
          this.wakeSoon();
        },
        onWatched: (folder) => {
          this.scanQueue.addScan(folder);
          this.wakeSoon();
        },
      },
      io.messages,
    );
    const writers = new Writers(io.messages);
    this.writers = writers;
    const pending = new PendingFiles(options, new MaxWait(options, writers, io.messages));
    this.settler = pending.settler;
    this.tree = new Tree(
      options,
      filterFor,
      pending,
      {
        onEvent: (event, file) => reporter.report(event, file),
        onFolder: (folder) =>
          usesEvents ? this.hints.watch(folder) : this.scanQueue.addScan(folder),
        onFolderGone: (folder) => this.hints.unwatch(folder),
        onRulesChanged: (folder) => this.scanQueue.addScan(folder),
      },
      io,
    );
    const rescanMs = options.once ? Infinity : (options.poll ?? options.rescan);
    this.scanQueue = new ScanQueue(this.tree, rescanMs, this.hints.unwatched, usesEvents);
    for (const operand of new Set(io.operands)) this.tree.addRoot(operand);
    const dirs = this.tree.roots.filter(({ filter }) => filter).map(({ path }) => path);
    for (const warning of warningsOfGlobs(options, dirs)) io.messages.warn(warning);
    if (usesEvents && options.maxWait > 0)
      this.closeWatch = new CloseWatch(writers.inotifywait, this.tree, options.depth !== 0);
    io.stop.addEventListener("abort", () => this.wakeSoon());
  }

  get hasAllRoots(): boolean {
    return this.tree.roots.every(({ identity }) => identity !== "");
  }

  async run(): Promise<number> {
    const { scanQueue, settler, options, reporter, io } = this;
    while (!io.stop.aborted && !reporter.isFull) {
      scanQueue.followHints();
      if (this.readyAt !== undefined) scanQueue.plan();
      scanQueue.scanFor(TURN_MS);
      const isCaughtUp = this.catchUp();
      const isBlind = this.closeWatch?.isStarting && this.readyAt !== undefined;
      if (!isBlind) this.settleDue();
      if (settler.size > 0) this.writers.inotifywait.askProgress();

      const since = performance.now() - (this.readyAt ?? Infinity);
      if (options.once && isCaughtUp && settler.size === 0) break;
      if (since >= (options.timeout ?? Infinity)) return reporter.total > 0 ? Exit.ok : Exit.no;
      if (
        options.once &&
        since >= Math.max(ONCE_WAIT_MS, 10 * options.settle) &&
        settler.nextDueAt > performance.now()
      ) {
        io.messages.warn(`files that are still being written were left out: ${settler.size}`);
        break;
      }
      // A slow reader holds everything up. What happens meanwhile waits as hints, or on the disk.
      if (io.out.isBackedUp) await io.out.ready();
      const deadline = (this.readyAt ?? Infinity) + (options.timeout ?? Infinity);
      const planned =
        this.readyAt === undefined && !scanQueue.isScanning
          ? performance.now() + TURN_MS
          : scanQueue.nextDueAt;
      if (!reporter.isFull) await this.sleepUntil(Math.min(planned, settler.nextDueAt, deadline));
    }
    if (io.stop.aborted) await this.finishSettling();
    return Exit.ok;
  }

  /** After a stop, the files that were whole by then are still reported, as far as the grace allows. */
  private async finishSettling(): Promise<void> {
    const { options, io, reporter, settler } = this;
    this.scanQueue.followHints();
    const end = performance.now() + Math.min(options.settle + LAST_FILE_MS, options.grace / 2);
    while (settler.owed > 0 && settler.nextDueAt < end && !reporter.isFull && !io.out.hasFailed) {
      await new Promise((resolve) =>
        setTimeout(resolve, Math.max(1, settler.nextDueAt - performance.now())),
      );
      this.settleDue();
    }
    if (settler.owed > 0 && !reporter.isFull && !io.out.hasFailed)
      io.messages.warn(
        `files that had yet to settle or to be closed were left out: ${settler.owed}; --existing finds them`,
      );
  }

  metrics(): Metric[] {
    const { tree } = this;
    const metric = metricMaker("watch-dir");
    return [
      metric(
        "counter",
        "events_total",
        "Events that were printed.",
        samplesBy("event", this.reporter.counts),
      ),
      metric("counter", "rescans_total", "Scans of everything.", this.scanQueue.rescans),
      metric("gauge", "files", "Files on record.", tree.fileCount),
      metric(
        "gauge",
        "settling_files",
        "Files that have yet to hold still, or to be closed.",
        this.settler.size,
      ),
      metric("gauge", "folders", "Folders on record.", tree.folders.size),
      metric(
        "gauge",
        "unwatched_folders",
        "Folders that only rescans cover.",
        this.hints.unwatched.size,
      ),
    ];
  }

  /** Whether every folder that is known has been watched and scanned. The first time, it says so. */
  private catchUp(): boolean {
    const isIdle = (): boolean => !this.scanQueue.isScanning && !this.hints.isBusy;
    while (isIdle() && this.tree.followLink());
    if (!isIdle()) return false;
    this.closeWatch?.follow();
    if (this.closeWatch?.isStarting) return false;
    if (this.readyAt === undefined && !this.options.quiet && !this.options.once)
      this.io.messages.info("ready");
    this.readyAt ??= performance.now();
    return true;
  }

  private settleDue(): void {
    const end = performance.now() + TURN_MS;
    for (const file of this.settler.due()) {
      this.tree.settle(file);
      if (performance.now() > end) break;
    }
  }

  private sleepUntil(at: number): Promise<void> {
    const delayMs = at - performance.now();
    if (delayMs <= 0 || this.io.stop.aborted) return new Promise(setImmediate);
    return new Promise((resolve) => {
      const ring = (): void => {
        this.alarm = undefined;
        resolve();
      };
      this.alarm = { timer: setTimeout(ring, Math.ceil(delayMs)), at, ring };
    });
  }

  private wakeSoon(): void {
    const at = performance.now() + GATHER_MS;
    if (!this.alarm || this.alarm.at <= at) return;
    clearTimeout(this.alarm.timer);
    this.alarm = { ...this.alarm, at, timer: setTimeout(this.alarm.ring, GATHER_MS) };
  }
}
