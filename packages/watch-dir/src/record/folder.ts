import { lstatSync, type Stats } from "node:fs";
import { attempt } from "@pipewright/cli-kit";
import { statsOf } from "../disk.ts";
import type { Filter } from "../selecting/filter.ts";
import type { IgnoreRules } from "../selecting/gitignore.ts";
import { isTemporary } from "../selecting/temporary-names.ts";
import type { WrittenFile } from "../writers/writers.ts";

const NO_THROW = { throwIfNoEntry: false } as const;

/** What was there at the start is `existing` if it is to be reported, and otherwise `old`. */
export type FileOrigin = "new" | "existing" | "old";

/** What is on record for one file. */
export class FileRecord implements WrittenFile {
  inode = 0;
  size = 0;
  mtimeMs = 0;
  /** It has settled before, so what comes next is a change. */
  isKnown = false;
  /** How often its name was made or removed since it last settled, as far as events told. */
  renames = 0;

  /** It was renamed to a temporary name, as an editor does before it writes the file anew. */
  isSetAside = false;
  isMissing = false;
  /** It was there at the start, and is not reported unless it changes. */
  isOld: boolean;
  isFresh: boolean;
  wasThere: boolean;
  mayBeLink = false;
  stillSince = 0;

  constructor(
    readonly folder: Folder,
    readonly name: string,
    origin: FileOrigin,
  ) {
    this.isOld = origin === "old";
    this.isFresh = origin !== "old";
    this.wasThere = origin !== "new";
  }

  get path(): string {
    return this.folder.pathOf(this.name);
  }

  /** The short way, since this is all that most rescans do. Any whyUnsure is false. */
  isAsRecorded(): boolean {
    const stats = attempt(() => lstatSync(this.path, NO_THROW));
    return (
      stats?.ino === this.inode &&
      stats.size === this.size &&
      stats.mtimeMs === this.mtimeMs &&
      stats.isFile()
    );
  }

  /** For a name that an event gave right after this one. Had the file only been removed, that would be another inode. */
  noteRenameTo(name: string): void {
    if (!isTemporary(name) || !(this.isKnown || this.isOld)) return;
    const inode = attempt(() => statsOf(this.folder.pathOf(name), false))?.ino ?? this.inode;
    if (inode === this.inode) [this.isSetAside, this.isKnown, this.isOld] = [true, true, false];
  }

  /** Returns whether anything differs. */
  update({ ino, size, mtimeMs }: Stats): boolean {
    if (ino === this.inode && size === this.size && mtimeMs === this.mtimeMs) return false;
    if (this.inode !== 0 && (ino !== this.inode || size < this.size))
      [this.isFresh, this.wasThere] = [true, false];
    // A database that was there at the start shows itself by a change that does not make it longer.
    else if (this.inode !== 0 && this.wasThere && size === this.size) this.isFresh = false;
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
  /** That of the files that its next scan finds. */
  origin: FileOrigin = "new";
  /** The part files of downloads, each by a name that it may get in the end. */
  partFiles: Map<string, string> | undefined;
  readonly gitignore: IgnoreRules | undefined;
  hasFailed = false;
  /** Its mtime when it was last listed. NaN where a change could since have left that as it was. */
  listedMtimeMs = NaN;

  /**
   * `prefix` is what the paths of its entries start with, and `relative` the same from DIR on. Where
   * the operand was a file, this is its folder, and `only` is its name and no filter applies.
   */
  constructor(
    readonly filter: Filter | undefined,
    readonly prefix: string,
    readonly relative = "",
    readonly parent?: Folder,
    readonly only?: string,
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
    this.gitignore = (parent ?? filter)?.gitignore?.within(relative);
  }

  get path(): string {
    return this.prefix.replace(/(?<=[^/])\/$/, "") || ".";
  }

  wantsFile(name: string): boolean {
    const path = this.relative + name;
    return this.filter
      ? this.filter.wantsFile(name, path) && !this.gitignore?.ignores(path)
      : name === this.only;
  }

  wantsFolder(name: string): boolean {
    const path = this.relative + name;
    return (this.filter?.wantsFolder(name, path) ?? false) && !this.gitignore?.ignores(`${path}/`);
  }

  pathOf(name: string): string {
    return this.prefix + name;
  }
}
