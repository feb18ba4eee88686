import { readFileSync } from "node:fs";
import { attempt } from "@pipewright/cli-kit";
import type { Folder } from "../record/folder.ts";
import type { Tree } from "../record/tree.ts";

const ROOT_CHECK_MS = 1000;
const UNWATCHED_SCAN_MS = 1000;
/** Scans that nobody asked for wait this many times as long as the last round of them took. */
const REST_FACTOR = 10;
/** Each takes up to 10 µs, so that this many a minute stay well under 1% of a CPU. */
const FILES_IN_A_RESCAN = 40_000;
const MOST_HINTS = 100_000;

/** So many events at once may mean that the kernel's queue overflowed, which Node does not tell. */
function burstSize(): number {
  const limit = attempt(() =>
    Number(readFileSync("/proc/sys/fs/inotify/max_queued_events", "utf8")),
  );
  return Math.min(1000, (limit || Infinity) / 2);
}

/** What there is to look at: the entries that hints named, and the folders that are due for a scan. */
export class ScanQueue {
  rescans = 0;
  private hints = new Map<Folder, Map<string, number>>();
  private hintCount = 0;
  private hadBurst = false;
  private source: { folder: Folder; name: string } | undefined;
  private readonly burst = burstSize();
  private readonly toScan = new Set<Folder>();
  private scanning: Iterator<void> | undefined;
  private rescanAt: number;
  private rootsAt = 0;
  private unwatchedAt = 0;
  /** Time spent on scans since the queue was last empty, and when the rest that it earns is over. */
  private spentMs = 0;
  private restedAt = 0;

  constructor(
    private readonly tree: Tree,
    private readonly rescanMs: number,
    private readonly unwatched: ReadonlySet<Folder>,
    private readonly trustsEvents: boolean,
  ) {
    this.rescanAt = performance.now() + rescanMs;
  }

  get isScanning(): boolean {
    return this.toScan.size > 0 || this.scanning !== undefined;
  }

  get nextDueAt(): number {
    return this.isScanning || this.hintCount > 0 ? 0 : Math.min(this.rescanAt, this.rootsAt);
  }

  addHint(folder: Folder, name: string | undefined, isRename: boolean): void {
    if (++this.hintCount > MOST_HINTS) return;
    if (name === undefined) {
      this.toScan.add(folder);
      return;
    }
    // A rename onto a name comes right after that of its source, which has not settled as a rule.
    const { source } = this;
    const isOnto =
      source?.folder === folder && source.name !== name && !folder.files.get(source.name)?.isKnown;
    if (isRename && source?.folder === folder && source.name !== name)
      folder.files.get(source.name)?.noteRenameTo(name);
    this.source = isRename ? { folder, name } : undefined;
    const names = this.hints.get(folder) ?? new Map<string, number>();
    this.hints.set(folder, names.set(name, (names.get(name) ?? 0) + Number(isRename && !isOnto)));
  }

  addScan(folder: Folder): void {
    this.toScan.add(folder);
  }

  followHints(): void {
    const { hints, hintCount } = this;
    [this.hints, this.hintCount, this.source] = [new Map(), 0, undefined];
    for (const [folder, names] of hints)
      for (const [name, renames] of names) this.tree.look(folder, name, { renames });
    if (hintCount < this.burst) return;
    this.hadBurst = true;
    this.rescanAt = Math.min(this.rescanAt, this.restedAt);
  }

  /** Queues the scans whose time has come. */
  plan(): void {
    const now = performance.now();
    if (now >= this.rootsAt) {
      this.rootsAt = now + Math.min(ROOT_CHECK_MS, this.rescanMs);
      for (const root of this.tree.roots) this.tree.checkRoot(root);
    }
    if (this.isScanning) return;
    if (now >= this.rescanAt) {
      this.rescanAt = now + this.rescanMs;
      this.rescans++;
      this.queueRescan();
    } else if (now >= Math.max(this.unwatchedAt, this.restedAt)) {
      this.unwatchedAt = now + UNWATCHED_SCAN_MS / 2;
      for (const folder of [...this.unwatched, ...this.tree.linking]) this.toScan.add(folder);
    }
  }

  /** Where events work, the folders of a large tree whose entries are the same take turns. */
  private queueRescan(): void {
    const { tree } = this;
    const turns =
      this.trustsEvents && !this.hadBurst ? Math.ceil(tree.fileCount / FILES_IN_A_RESCAN) : 1;
    let turn = this.rescans;
    for (const folder of tree.folders)
      if (turns <= 1 || turn++ % turns === 0 || !tree.hasSameEntries(folder))
        this.toScan.add(folder);
    this.hadBurst = false;
  }

  scanFor(budgetMs: number): void {
    if (!this.isScanning) return;
    const start = performance.now();
    for (
      const folders = this.toScan.values();
      this.isScanning && performance.now() - start < budgetMs;
    ) {
      if (!this.scanning) {
        const folder = folders.next().value as Folder;
        this.toScan.delete(folder);
        this.scanning = this.tree.scan(folder);
      }
      if (this.scanning.next().done) this.scanning = undefined;
    }
    this.spentMs += performance.now() - start;
    if (this.isScanning) return;
    this.restedAt = performance.now() + REST_FACTOR * this.spentMs;
    this.spentMs = 0;
  }
}
