// Users write a glob's path from DIR on, as it is printed, or from the root of the file system.

import { existsSync, realpathSync } from "node:fs";
import { join, normalize, resolve } from "node:path";
import { attempt } from "@pipewright/cli-kit";
import { statsOf } from "../disk.ts";
import type { WatchOptions } from "../flags.ts";

const withSlash = (path: string): string => path.replace(/\/?$/, "/");
const withoutDot = (path: string): string => path.replace(/^(\.\/)+(?=.)/, "");

/** The glob from `dir` on. One that starts with the path of `dir` loses that, unless it fits as it is. */
export function fromDir(glob: string, dir: string): string {
  const spellings = [dir, normalize(dir), resolve(dir), attempt(() => realpathSync(dir)) ?? dir];
  const own = withoutDot(glob);
  const prefix = spellings
    .map((path) => withoutDot(withSlash(path)))
    .find((path) => own.startsWith(path) && own !== path);
  const fitsAsItIs =
    prefix === undefined || (!prefix.includes("../") && existsSync(join(dir, prefix)));
  return fitsAsItIs ? glob : `/${own.slice(prefix.length)}`;
}

function problemOf(
  glob: string,
  dir: string,
  depth: number,
  isInclude: boolean,
): string | undefined {
  const own = fromDir(glob, dir);
  const parts = withoutDot(own).split("/").filter(Boolean);
  const isFolder = (path: string): boolean =>
    attempt(() => statsOf(path, true))?.isDirectory() ?? false;
  const isElsewhere =
    glob[0] === "/" &&
    own === glob &&
    parts.length > 1 &&
    isFolder(`/${parts[0]}`) &&
    !isFolder(join(dir, `${parts[0]}`));
  if (isElsewhere || parts.includes("..") || own.startsWith("~/"))
    return `leads out of ${dir}; write the path from there on`;
  if (/^\^|\$$|\.\*\\\./.test(glob))
    return "looks like a regular expression; write a glob, such as '*.csv'";
  if (!isInclude) return undefined;
  if (!glob.endsWith("/") && isFolder(join(dir, own)))
    return `names a folder; write ${glob}/ for the files in it`;
  const levels = parts.filter((part) => part !== "**").length - Number(!glob.endsWith("/"));
  return levels > depth && !glob.includes("{") ? `lies below --depth ${depth}` : undefined;
}

/** A warning for each glob that cannot do what it seems meant to, in any of the folders. */
export function warningsOfGlobs(options: WatchOptions, dirs: readonly string[]): string[] {
  return (["include", "exclude"] as const).flatMap((flag) =>
    options[flag].flatMap((glob) => {
      const problems = dirs.map((dir) =>
        problemOf(glob, dir, options.depth ?? Infinity, flag === "include"),
      );
      return problems[0] && problems.every(Boolean) ? [`--${flag} "${glob}" ${problems[0]}`] : [];
    }),
  );
}
