import type { WatchOptions } from "./flags.ts";

/** `path` is relative to DIR, and ends in `name`. */
export type NameTest = (name: string, path: string) => boolean;

export interface Filter {
  /** Whatever it turns out to be. */
  readonly leavesOut: NameTest;
  readonly wantsFile: NameTest;
  readonly wantsFolder: NameTest;
}

const HIDDEN_OR_TEMPORARY = /^\.|(?:\.(?:tmp|part|filepart|crdownload|swp)|~)$/i;

export async function createFilter({ all, include, exclude }: WatchOptions): Promise<Filter> {
  const picomatch =
    include.length + exclude.length > 0 ? (await import("picomatch")).default : undefined;
  const anyOf = (globs: readonly string[]): NameTest => {
    const tests = globs.map((glob): NameTest => {
      const matches = picomatch?.(glob.replace(/^\.?\/(?=.)/, ""), { dot: true, flags: "s" });
      return (name, path) => matches?.(glob.includes("/") ? path : name) ?? false;
    });
    return (name, path) => tests.some((test) => test(name, path));
  };
  // As in .gitignore, a slash at the end means a folder.
  const isFolder = (glob: string): boolean => /.\/$/.test(glob);
  const isExcluded = anyOf(exclude.filter((glob) => !isFolder(glob)));
  const isExcludedFolder = anyOf(exclude.filter(isFolder).map((glob) => glob.slice(0, -1)));
  const isIncluded = anyOf(
    include.map((glob) =>
      isFolder(glob) ? `${glob.slice(0, -1).includes("/") ? "" : "**/"}${glob}**` : glob,
    ),
  );
  return {
    leavesOut: (name, path) => (!all && HIDDEN_OR_TEMPORARY.test(name)) || isExcluded(name, path),
    wantsFile: (name, path) => include.length === 0 || isIncluded(name, path),
    wantsFolder: (name, path) => !isExcludedFolder(name, path),
  };
}
