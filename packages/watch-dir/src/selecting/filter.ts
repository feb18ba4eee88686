import type { WatchOptions } from "../flags.ts";
import { gitignoreAbove, type IgnoreRules } from "./gitignore.ts";
import { fromDir } from "./globs.ts";
import { isTemporary, withoutMark } from "./temporary-names.ts";

/** `path` is relative to DIR, and ends in `name`. */
type NameTest = (name: string, path: string) => boolean;

/** What is wanted in one DIR. */
export interface Filter {
  readonly wantsFile: NameTest;
  readonly wantsFolder: NameTest;
  /** With --gitignore, the rules that DIR has from the folders above it. */
  readonly gitignore: IgnoreRules | undefined;
}

// As in .gitignore, a slash at the end means a folder.
const isFolder = (glob: string): boolean => /.\/$/.test(glob);

/** `*.part` names `a.part`, and `a*` does not: it would match without the mark too. */
function names(test: NameTest, name: string, path: string): boolean {
  const plain = withoutMark(name);
  return test(name, path) && !test(plain, path.slice(0, -name.length) + plain);
}

export async function loadFilters(options: WatchOptions): Promise<(dir: string) => Filter> {
  const hasGlobs = options.include.length + options.exclude.length > 0;
  const picomatch = hasGlobs ? (await import("picomatch")).default : undefined;
  const ignore = options.gitignore ? (await import("ignore")).default : undefined;
  const compile = (glob: string): NameTest => {
    const settings = { dot: true, flags: options.ignoreCase ? "is" : "s" };
    const matches = picomatch?.(glob.replace(/^\.?\/(?=.)/, ""), settings);
    return (name, path) => matches?.(glob.includes("/") ? path : name) ?? false;
  };
  const isShown = (name: string): boolean => options.all || !isTemporary(name);

  return (dir) => {
    const exclude = options.exclude.map((glob) => fromDir(glob, dir));
    const include = options.include
      .map((glob) => fromDir(glob, dir))
      .map((glob) =>
        isFolder(glob) ? `${glob.slice(0, -1).includes("/") ? "" : "**/"}${glob}**` : glob,
      );
    const excludedFiles = exclude.filter((glob) => !isFolder(glob)).map(compile);
    const excludedFolders = exclude.map((glob) =>
      compile(isFolder(glob) ? glob.slice(0, -1) : glob),
    );
    const includedFiles = include.map(compile);
    const includedFolders = include
      .flatMap((glob) => picomatch?.scan(glob, { parts: true }).parts?.slice(0, -1) ?? [])
      .filter(Boolean)
      .map(compile);
    return {
      wantsFile: (name, path) =>
        !excludedFiles.some((test) => test(name, path)) &&
        (isShown(name)
          ? include.length === 0 || includedFiles.some((test) => test(name, path))
          : includedFiles.some((test) => names(test, name, path))),
      wantsFolder: (name, path) =>
        !excludedFolders.some((test) => test(name, path)) &&
        (isShown(name) || includedFolders.some((test) => names(test, name, path))),
      gitignore: ignore && gitignoreAbove(dir, () => ignore({ ignorecase: options.ignoreCase })),
    };
  };
}
