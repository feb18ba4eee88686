import { lstatSync, type Stats } from "node:fs";
import { attempt } from "@pipewright/cli-kit";

const NO_THROW = { throwIfNoEntry: false } as const;

/** What is on record for one file. */
export class FileRecord {
  inode = 0;
  size = 0;
  mtimeMs = 0;
  /** It has settled before, so what comes next is a change. */
  isKnown = false;
  /** How often its name was made or removed since it last settled, as far as events told. */
  renames = 0;

  /** A file that `isOld` was there at the start, and is not reported unless it changes. */
  constructor(
    readonly folder: Folder,
    readonly name: string,
    public isOld: boolean,
  ) {}

  get path(): string {
    return this.folder.pathOf(this.name);
  }

  /** The short way, since this is all that most rescans do. Any doubt is false. */
  isAsRecorded(): boolean {
    const stats = attempt(() => lstatSync(this.path, NO_THROW));
    return (
      stats?.ino === this.inode &&
      stats.size === this.size &&
      stats.mtimeMs === this.mtimeMs &&
      stats.isFile()
    );
  }

  /** Returns whether anything differs. */
  update({ ino, size, mtimeMs }: Stats): boolean {
    if (ino === this.inode && size === this.size && mtimeMs === this.mtimeMs) return false;
    [this.inode, this.size, this.mtimeMs] = [ino, size, mtimeMs];
    return true;
  }
}

/** What is on record for one folder. */
export class Folder {
  readonly files = new Map<string, FileRecord>();
  readonly folders = new Map<string, Folder>();
  readonly depth: number;
  /** Empty for a DIR that has gone. */
  identity = "";
  /** The files that its next scan finds were there at the start. */
  holdsOld = false;
  hasFailed = false;
  /** Its mtime when it was last listed. NaN where a change could since have left that as it was. */
  listedMtimeMs = NaN;

  /**
   * `prefix` is what the paths of its entries start with, and `relative` the same from DIR on. Where
   * the operand was a file, this is its folder, and `only` is its name.
   */
  constructor(
    readonly prefix: string,
    readonly relative = "",
    readonly parent?: Folder,
    readonly only?: string,
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
  }

  get path(): string {
    return this.prefix.replace(/(?<=[^/])\/$/, "") || ".";
  }

  pathOf(name: string): string {
    return this.prefix + name;
  }
}
