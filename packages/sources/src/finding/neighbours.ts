import { type Dirent, readdirSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { attempt } from "@pipewright/cli-kit";
import { withoutCompression } from "../compression/decompress.ts";

export type NameFilter = (name: string) => boolean;

export interface Neighbour {
  readonly path: string;
  readonly modified: number;
}

/** How far below a log's folder logrotate's olddir is looked for, and in how many folders. */
const DEEPEST = 3;
const MOST_FOLDERS = 2000;
/** A folder's time is coarse, so it tells of a change only once it is this old. */
const SETTLED_MS = 50;

const listings = new Map<string, { modified: number; entries: Dirent[] }>();

/** The same array for as long as the folder is unchanged. Many logs may share it. */
export function entriesOf(folder: string): readonly Dirent[] {
  const modified = attempt(() => statSync(folder))?.mtimeMs;
  const known = listings.get(folder);
  if (known && known.modified === modified) return known.entries;
  // A file system that keeps whole seconds needs longer.
  const waitMs = modified !== undefined && modified % 1000 === 0 ? 2000 : SETTLED_MS;
  const isSettled = modified !== undefined && Date.now() - modified > waitMs;
  const entries = attempt(() => readdirSync(folder, { withFileTypes: true })) ?? [];
  if (listings.size >= 10 * MOST_FOLDERS) listings.clear();
  if (isSettled) listings.set(folder, { modified, entries });
  else listings.delete(folder);
  return entries;
}

/**
 * The regular files with a wanted name in a log's folder, in its target's if it is a link, and in the
 * folders below. One that has a log of the same name holds that log's rotations. Oldest first.
 */
export function neighboursOf(path: string, isWanted: NameFilter): Neighbour[] {
  const places = [path, targetOf(path)];
  const names = places.map((place) => basename(place));
  const depths = new Map(places.map((place) => [dirname(place), 0]));
  const paths: string[] = [];
  for (const [folder, depth] of depths) {
    const entries = entriesOf(folder);
    if (depth > 0 && entries.some(({ name }) => names.includes(name))) continue;
    for (const entry of entries) {
      if (entry.isFile()) {
        if (isWanted(entry.name)) paths.push(join(folder, entry.name));
      } else if (depth < DEEPEST && depths.size < MOST_FOLDERS && mayBeFolder(entry)) {
        const below = join(folder, entry.name);
        if (!depths.has(below)) depths.set(below, entry.isDirectory() ? depth + 1 : DEEPEST);
      }
    }
  }
  return oldestFirst(paths);
}

/** Links to logs come by the thousand under Kubernetes, and their names spare a look at them. */
function mayBeFolder(entry: Dirent): boolean {
  return entry.isDirectory() || (entry.isSymbolicLink() && !entry.name.endsWith(".log"));
}

export function oldestFirst(paths: readonly string[]): Neighbour[] {
  const files = paths.flatMap((path) => {
    const stats = attempt(() => statSync(path));
    return stats ? { path, modified: stats.mtimeMs } : [];
  });
  return files.sort((a, b) => a.modified - b.modified || compareNames(a.path, b.path));
}

/** Of two that were written in the same instant, the older has the earlier date or the higher number. */
function compareNames(a: string, b: string): number {
  const areDated = [a, b].every((path) => /\d{4}-?\d\d-?\d\d/.test(basename(path)));
  if (areDated) return a < b ? -1 : 1;
  return withoutCompression(b).length - withoutCompression(a).length || (a < b ? 1 : -1);
}

export function targetOf(path: string): string {
  return attempt(() => realpathSync(path)) ?? path;
}
