import type { Stats } from "node:fs";
import { attempt, describeError, type Io, isExpected, reject } from "@pipewright/cli-kit";
import { identityOf, namesIn, smallText, statsOf } from "../disk.ts";
import type { EventName, WatchOptions } from "../flags.ts";
import type { Filter } from "../selecting/filter.ts";
import { GITIGNORE } from "../selecting/gitignore.ts";
import { type FileOrigin, FileRecord, Folder } from "./folder.ts";
import type { PendingFiles } from "./pending.ts";
import { notePartFile } from "./placeholders.ts";

interface TreeListener {
  onEvent(event: EventName, file: FileRecord): void;
  /** It is new, or another has taken its place. It must be watched afresh, and then scanned. */
  onFolder(folder: Folder): void;
  onFolderGone(folder: Folder): void;
  /** It may have entries that are wanted now and were not before. */
  onRulesChanged(folder: Folder): void;
}

interface ScanOptions {
  origin?: FileOrigin;
  /** Where events named the entry, how many of them made or removed the name. */
  renames?: number;
  entersLink?: boolean;
}

const MOST_ENTRIES = 2_000_000;
const COARSEST_CLOCK_MS = 2000;
const ENTRIES_IN_A_STEP = 200;
const UNREADABLE = Symbol("unreadable");

/** Our own record of every file and folder. Events come from comparing it with the disk, and only so. */
export class Tree {
  readonly folders = new Set<Folder>();
  readonly roots: Folder[] = [];
  /** Those with links that are followed. No event tells of what happens behind a link. */
  readonly linking = new Set<Folder>();
  /** The paths of the folders that were there at the start, and are not watched. */
  readonly leftOut: string[] = [];
  fileCount = 0;
  /** Links to folders. They wait until the real ones are known, so that a file is reported under its own path. */
  private readonly links: { folder: Folder; name: string; origin: FileOrigin }[] = [];
  private readonly fileRoots = new Map<string, Folder[]>();
  private readonly byIdentity = new Map<string, Folder>();

  constructor(
    private readonly options: WatchOptions,
    private readonly filterFor: (dir: string) => Filter,
    private readonly pending: PendingFiles,
    private readonly listener: TreeListener,
    private readonly io: Io,
  ) {}

  addRoot(operand: string): void {
    let stats: Stats | undefined;
    try {
      stats = statsOf(operand, true);
    } catch (error) {
      reject(`${operand}: ${describeError(error)}`);
    }
    if (!stats) reject(`${operand}: no such file or folder`);
    if (!stats.isDirectory() && !stats.isFile())
      reject(`${operand}: this is neither a folder nor a plain file`);
    const nameAt = operand.lastIndexOf("/") + 1;
    const root = stats.isFile()
      ? new Folder(undefined, operand.slice(0, nameAt), "", undefined, operand.slice(nameAt))
      : new Folder(this.filterFor(operand), operand.endsWith("/") ? operand : `${operand}/`);
    if (root.only === undefined && this.byIdentity.has(identityOf(stats))) return;
    root.origin = this.options.existing || this.options.once ? "existing" : "old";
    if (root.only !== undefined && statsOf(operand, false)?.isSymbolicLink())
      this.linking.add(root);
    this.roots.push(root);
    if (root.only !== undefined)
      this.fileRoots.set(root.only, [...(this.fileRoots.get(root.only) ?? []), root]);
    this.folders.add(root);
    this.checkRoot(root);
  }

  /** No event tells when a DIR is made again, or when a link or a mount puts another in its place. */
  checkRoot(root: Folder): void {
    const stats = this.read(root, () => statsOf(root.path, true));
    if (stats === UNREADABLE) return;
    if (stats?.isDirectory()) {
      this.noteIdentity(root, stats);
    } else if (root.identity) {
      this.io.messages.warn(`${root.path} has gone; waiting for it to come back`);
      this.empty(root);
    }
  }

  /** Whether no entry has come or gone since the last scan. Files may still have changed. */
  hasSameEntries(folder: Folder): boolean {
    return this.mtimeOf(folder) === folder.listedMtimeMs;
  }

  /** Compares a folder's entries with the record, in steps between which other work may be done. */
  *scan(folder: Folder): Generator<void> {
    // A new DIR must be known as such before its files are, or nothing would watch their writers.
    if (!folder.parent) this.checkRoot(folder);
    const mtimeMs = this.mtimeOf(folder);
    folder.listedMtimeMs = Date.now() - mtimeMs > COARSEST_CLOCK_MS ? mtimeMs : NaN;
    const { origin, only } = folder;
    folder.origin = "new";
    if (!folder.identity) return;
    const names = only === undefined ? this.read(folder, () => namesIn(folder.path)) : [only];
    if (names === UNREADABLE) return;
    this.readGitignore(folder);
    let count = 0;
    for (const name of folder.files.size === 0 ? (names?.sort() ?? []) : (names ?? [])) {
      if (!folder.files.get(name)?.isAsRecorded()) this.look(folder, name, { origin });
      if (++count % ENTRIES_IN_A_STEP === 0) yield;
    }
    const listed = new Set(names);
    for (const name of [
      ...folder.files.keys(),
      ...folder.folders.keys(),
      ...(folder.partFiles?.values() ?? []),
    ])
      if (!listed.has(name)) this.look(folder, name);
  }

  /** Compares one entry with the record. */
  look(
    folder: Folder,
    name: string,
    { origin = "new", renames = NaN, entersLink = false }: ScanOptions = {},
  ): void {
    const { options, pending } = this;
    if (!folder.identity) return;
    const isOperand = folder.only !== undefined;
    if (name === GITIGNORE) this.readGitignore(folder);
    if (!options.all) for (const file of notePartFile(folder, name)) pending.restart(file);
    const wantsFile = folder.wantsFile(name);
    const wantsFolder = folder.depth < (options.depth ?? Infinity) && folder.wantsFolder(name);
    const [file, inner] = [folder.files.get(name), folder.folders.get(name)];
    if (!wantsFile && !wantsFolder && origin === "new" && !file && !inner) return;
    let stats = this.read(folder, () => statsOf(folder.pathOf(name), isOperand));
    const isLink = stats !== UNREADABLE && options.followSymlinks && stats?.isSymbolicLink();
    if (isLink) this.linking.add(folder);
    if (isLink) stats = this.read(folder, () => statsOf(folder.pathOf(name), true));
    if (stats === UNREADABLE) return;

    // Our own output would otherwise report itself for ever.
    const isFile = wantsFile && stats?.isFile() && !this.io.out.writesTo(stats);
    const isFolder = wantsFolder && stats?.isDirectory();
    if (origin !== "new" && !wantsFolder && stats?.isDirectory())
      this.leftOut.push(folder.pathOf(name));
    const isElsewhere = !isOperand && stats !== undefined && this.isOperand(folder, name, stats);
    if (isElsewhere && !folder.folders.has(name)) return;
    // An editor may take a file away for a moment while it saves.
    if (file && !isFile && (isOperand || file.isSetAside)) pending.awaitReturn(file);
    else if (file && !isFile) this.removeFile(file, wantsFile);
    if (inner && !isFolder) this.removeFolder(folder, name, inner, wantsFolder);
    if (!stats) return;

    if (isFile) {
      const record = file ?? this.addFile(folder, name, origin);
      record.mayBeLink = isOperand || Boolean(isLink);
      pending.note(record, stats, renames);
    }
    if (!isFolder) return;
    if (isLink && inner?.identity !== identityOf(stats)) {
      if (!entersLink) this.links.push({ folder, name, origin });
      // This also ends every loop.
      if (!entersLink || this.byIdentity.has(identityOf(stats))) return;
    }
    this.noteIdentity(inner ?? this.addFolder(folder, name, origin), stats, renames > 0);
  }

  /** Follows one of the links that wait. False if there is none. */
  followLink(): boolean {
    const link = this.links.pop();
    if (link) this.look(link.folder, link.name, { origin: link.origin, entersLink: true });
    return link !== undefined;
  }

  /** Has a last look at a file that is due, and reports it if it has held still. */
  settle(file: FileRecord): void {
    // This comes first, since a writer may write and close between the two questions.
    const isOpen = this.pending.isOpen(file);
    const follows = this.options.followSymlinks || file.folder.only !== undefined;
    const stats = this.read(file.folder, () => statsOf(file.path, follows));
    if (stats === UNREADABLE) this.pending.restart(file);
    else if (!stats?.isFile()) this.removeFile(file);
    else
      for (const event of this.pending.eventsWhenDue(file, stats, isOpen))
        this.listener.onEvent(event, file);
  }

  private readGitignore(folder: Folder): void {
    if (!folder.gitignore?.set(smallText(folder.pathOf(GITIGNORE)))) return;
    const changed = [folder];
    for (const each of changed) {
      this.listener.onRulesChanged(each);
      for (const inner of each.folders.values()) changed.push(inner);
    }
  }

  /** What was named as a DIR of its own is reported under that name alone. */
  private isOperand(folder: Folder, name: string, stats: Stats): boolean {
    if (this.roots.length === 1) return false;
    if (stats.isDirectory()) return this.byIdentity.get(identityOf(stats))?.depth === 0;
    return this.fileRoots.get(name)?.some(({ identity }) => identity === folder.identity) ?? false;
  }

  private mtimeOf({ path }: Folder): number {
    return attempt(() => statsOf(path, true))?.mtimeMs ?? NaN;
  }

  private addFile(folder: Folder, name: string, origin: FileOrigin): FileRecord {
    const file = new FileRecord(folder, name, origin);
    folder.files.set(name, file);
    this.fileCount++;
    this.checkSize();
    return file;
  }

  /** What is no longer wanted leaves the record with no event. */
  private removeFile(file: FileRecord, isGone = true): void {
    file.folder.files.delete(file.name);
    this.fileCount--;
    this.pending.forget(file);
    if (isGone && (file.isKnown || file.isOld)) this.listener.onEvent("unlink", file);
  }

  private addFolder(parent: Folder, name: string, origin: FileOrigin): Folder {
    const folder = new Folder(
      parent.filter,
      `${parent.pathOf(name)}/`,
      `${parent.relative}${name}/`,
      parent,
    );
    folder.origin = origin;
    parent.folders.set(name, folder);
    this.folders.add(folder);
    this.checkSize();
    return folder;
  }

  private removeFolder(parent: Folder, name: string, folder: Folder, isGone: boolean): void {
    this.empty(folder, isGone);
    parent.folders.delete(name);
    this.folders.delete(folder);
    this.linking.delete(folder);
  }

  private empty(folder: Folder, isGone = true): void {
    for (const file of folder.files.values()) this.removeFile(file, isGone);
    for (const [name, inner] of folder.folders) this.removeFolder(folder, name, inner, isGone);
    folder.partFiles = undefined;
    this.setIdentity(folder, "");
    this.listener.onFolderGone(folder);
  }

  private noteIdentity(folder: Folder, stats: Stats, mayBeAnother = false): void {
    const identity = identityOf(stats);
    if (identity === folder.identity && !mayBeAnother) return;
    this.setIdentity(folder, identity);
    this.listener.onFolder(folder);
  }

  private setIdentity(folder: Folder, identity: string): void {
    if (this.byIdentity.get(folder.identity) === folder) this.byIdentity.delete(folder.identity);
    folder.identity = identity;
    if (identity && folder.only === undefined) this.byIdentity.set(identity, folder);
  }

  private checkSize(): void {
    if (this.fileCount + this.folders.size > MOST_ENTRIES)
      reject(
        `there are over ${MOST_ENTRIES} files and folders; narrow them with --include, --exclude or --depth`,
      );
  }

  /** What cannot be read stays on record as it was, and gets one message for each folder. */
  private read<T>(folder: Folder, action: () => T): T | typeof UNREADABLE {
    try {
      return action();
    } catch (error) {
      if (!isExpected(error)) throw error;
      if (!folder.hasFailed) this.io.messages.error(`${folder.path}: ${describeError(error)}`);
      folder.hasFailed = true;
      return UNREADABLE;
    }
  }
}
