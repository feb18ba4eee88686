// While a browser downloads into `a.zip.part`, it may keep an empty `a.zip` beside it.

import { attempt } from "@pipewright/cli-kit";
import { statsOf } from "../disk.ts";
import { finalNamesOf } from "../selecting/temporary-names.ts";
import type { FileRecord, Folder } from "./folder.ts";

const exists = (path: string): boolean => attempt(() => statsOf(path, false)) !== undefined;

/** Notes whether an entry is a part file. Of one that has gone, returns the files that waited for it. */
export function notePartFile(folder: Folder, name: string): FileRecord[] {
  const finalNames = finalNamesOf(name);
  if (finalNames.length > 0 && exists(folder.pathOf(name))) {
    folder.partFiles ??= new Map();
    for (const finalName of finalNames) folder.partFiles.set(finalName, name);
    return [];
  }
  return finalNames
    .filter(
      (finalName) =>
        folder.partFiles?.get(finalName) === name && folder.partFiles.delete(finalName),
    )
    .flatMap((finalName) => folder.files.get(finalName) ?? [])
    .filter(({ isFresh }) => isFresh);
}

export function isPlaceholder({ folder, name, size }: FileRecord): boolean {
  return size === 0 && (folder.partFiles?.has(name) ?? false);
}
