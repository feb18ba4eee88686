import type { Stats } from "node:fs";
import { attempt, describeError, type Io, isExpected, reject } from "@pipewright/cli-kit";
import { identityOf, namesIn, statsOf } from "./disk.ts";
import type { Filter } from "./filter.ts";
import type { EventName, WatchOptions } from "./flags.ts";
import { FileRecord, Folder } from "./folder.ts";
import { Settler } from "./settler.ts";

export interface TreeListener {
  onEvent(event: EventName, file: FileRecord): void;
  /** It is new, or another has taken its place. It must be watched afresh, and then scanned. */
  onFolder(folder: Folder): void;
  onFolderGone(folder: Folder): void;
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
  readonly settler: Settler;
  fileCount = 0;
  /** Links to folders. They wait until the real ones are known, so that a file is reported under its own path. */
  private readonly links: { folder: Folder; name: string; isOld: boolean }[] = [];
  private readonly fileRoots = new Map<string, Folder[]>();
  private readonly byIdentity = new Map<string, Folder>();

  constructor(
    private readonly options: WatchOptions,
    private readonly filter: Filter,
    private readonly listener: TreeListener,
    private readonly io: Io,
  ) {
    this.settler = new Settler(options.settle);
  }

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
      ? new Folder(operand.slice(0, nameAt), "", undefined, operand.slice(nameAt))
      : new Folder(operand.endsWith("/") ? operand : `${operand}/`);
    if (root.only === undefined && this.byIdentity.has(identityOf(stats))) return;
    root.holdsOld = !this.options.existing && !this.options.once;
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
    const mtimeMs = this.mtimeOf(folder);
    folder.listedMtimeMs = Date.now() - mtimeMs > COARSEST_CLOCK_MS ? mtimeMs : NaN;
    const names =
      folder.only === undefined ? this.read(folder, () => namesIn(folder.path)) : [folder.only];
    const { holdsOld } = folder;
    folder.holdsOld = false;
    if (names === UNREADABLE) return;
    let count = 0;
    for (const name of folder.files.size === 0 ? (names?.sort() ?? []) : (names ?? [])) {
      if (!folder.files.get(name)?.isAsRecorded()) this.look(folder, name, { isOld: holdsOld });
      if (++count % ENTRIES_IN_A_STEP === 0) yield;
    }
    const listed = new Set(names);
    for (const name of [...folder.files.keys(), ...folder.folders.keys()])
      if (!listed.has(name)) this.look(folder, name);
  }

  /** Compares one entry with the record. `renames` is given where events named it. */
  look(
    folder: Folder,
    name: string,
    { isOld = false, renames = NaN, entersLink = false } = {},
  ): void {
    const { filter, options } = this;
    const path = folder.relative + name;
    const isOperand = folder.only !== undefined;
    if (
      !this.folders.has(folder) ||
      (isOperand ? name !== folder.only : filter.leavesOut(name, path))
    )
      return;
    let stats = this.read(folder, () => statsOf(folder.pathOf(name), isOperand));
    const isLink = stats !== UNREADABLE && options.followSymlinks && stats?.isSymbolicLink();
    if (isLink) this.linking.add(folder);
    if (isLink) stats = this.read(folder, () => statsOf(folder.pathOf(name), true));
    if (stats === UNREADABLE) return;

    // Our own output would otherwise report itself for ever.
    const isFile =
      stats?.isFile() &&
      (isOperand || filter.wantsFile(name, path)) &&
      !this.io.out.writesTo(stats);
    const isFolder =
      stats?.isDirectory() &&
      !isOperand &&
      folder.depth < (options.depth ?? Infinity) &&
      filter.wantsFolder(name, path);
    const isElsewhere = !isOperand && stats !== undefined && this.isOperand(folder, name, stats);
    if (isElsewhere && !folder.folders.has(name)) return;
    const [file, inner] = [folder.files.get(name), folder.folders.get(name)];
    // An editor may take a file away for a moment while it saves.
    if (file && !isFile && isOperand) this.settler.has(file) || this.settler.restart(file);
    else if (file && !isFile) this.removeFile(file);
    if (inner && !isFolder) this.removeFolder(folder, name, inner);
    if (!stats) return;

    if (isFile) this.noteFile(file ?? this.addFile(folder, name, isOld), stats, renames);
    if (!isFolder) return;
    if (isLink && inner?.identity !== identityOf(stats)) {
      if (!entersLink) this.links.push({ folder, name, isOld });
      // This also ends every loop.
      if (!entersLink || this.byIdentity.has(identityOf(stats))) return;
    }
    this.noteIdentity(inner ?? this.addFolder(folder, name, isOld), stats, renames > 0);
  }

  /** Follows one of the links that wait. False if there is none. */
  followLink(): boolean {
    const link = this.links.pop();
    if (link) this.look(link.folder, link.name, { isOld: link.isOld, entersLink: true });
    return link !== undefined;
  }

  /** Has a last look at a file that is due, and reports it if it has held still. */
  settle(file: FileRecord): void {
    const { folder } = file;
    const follows = this.options.followSymlinks || folder.only !== undefined;
    const stats = this.read(folder, () => statsOf(file.path, follows));
    if (stats !== UNREADABLE && !stats?.isFile()) {
      this.removeFile(file);
    } else if (stats === UNREADABLE || (stats && file.update(stats))) {
      file.isOld &&= stats === UNREADABLE;
      this.settler.restart(file);
    } else {
      // One event is a file renamed onto the name. Two are a file that went, and one that came.
      const isSuccessor =
        file.isKnown &&
        file.renames > 1 &&
        folder.only === undefined &&
        this.options.events.includes("add");
      if (isSuccessor) this.listener.onEvent("unlink", file);
      if (!file.isOld) this.listener.onEvent(file.isKnown && !isSuccessor ? "change" : "add", file);
      [file.isKnown, file.isOld, file.renames] = [true, false, 0];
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

  private noteFile(file: FileRecord, stats: Stats, renames: number): void {
    const isNew = file.mtimeMs === 0 && file.inode === 0;
    const hasChanged = file.update(stats);
    const isWaiting = this.settler.has(file);
    if (renames > 0) file.renames += renames;
    // It may have gone and come back just as it was.
    const hasReturned = renames > 0 && file.renames > 1;
    // An old file that grows before it has settled was half written at the start, and is new.
    if ((hasChanged || hasReturned) && !isNew) file.isOld = false;
    if (hasChanged || hasReturned || (isWaiting && renames >= 0)) this.settler.restart(file);
  }

  private addFile(folder: Folder, name: string, isOld: boolean): FileRecord {
    const file = new FileRecord(folder, name, isOld);
    folder.files.set(name, file);
    this.fileCount++;
    this.checkSize();
    return file;
  }

  private removeFile(file: FileRecord): void {
    file.folder.files.delete(file.name);
    this.fileCount--;
    this.settler.forget(file);
    if (file.isKnown || file.isOld) this.listener.onEvent("unlink", file);
  }

  private addFolder(parent: Folder, name: string, isOld: boolean): Folder {
    const folder = new Folder(`${parent.pathOf(name)}/`, `${parent.relative}${name}/`, parent);
    folder.holdsOld = isOld;
    parent.folders.set(name, folder);
    this.folders.add(folder);
    this.checkSize();
    return folder;
  }

  private removeFolder(parent: Folder, name: string, folder: Folder): void {
    this.empty(folder);
    parent.folders.delete(name);
    this.folders.delete(folder);
    this.linking.delete(folder);
  }

  private empty(folder: Folder): void {
    for (const file of folder.files.values()) this.removeFile(file);
    for (const [name, inner] of folder.folders) this.removeFolder(folder, name, inner);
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
