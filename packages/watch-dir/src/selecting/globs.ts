// Users write a glob's path from DIR on, as it is printed, or from the root of the file system.

import { existsSync, realpathSync } from "node:fs";
import { basename, join, normalize, resolve } from "node:path";
import { attempt } from "@pipewright/cli-kit";
import { statsOf } from "../disk.ts";
import type { WatchOptions } from "../flags.ts";

const BARE_EXTENSION =
  /^\.?(?:csv|tsv|json|jsonl|xml|txt|log|pdf|zip|gz|jpe?g|png|mp[34]|xlsx?|docx?)$/i;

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

/** What follows the last name of `dir` in a glob that starts with it, perhaps after stars. */
function pathBelow(glob: string, dir: string): string | undefined {
  const name = basename(resolve(dir));
  const [first, ...rest] = withoutDot(glob)
    .replace(/^\*\*?\//, "")
    .split("/");
  const below = rest.join("/");
  // A glob for all of a folder may well be meant for others of that name further down.
  return first === name && below !== "**" && !existsSync(join(dir, name)) ? below : undefined;
}

function problemOfGlob(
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
  if (/^[^{]*[^\s,][,;|\s]\s*\*\./.test(glob))
    return "looks like a list; give the flag once for each, or write it like '*.{csv,json}'";
  const below = pathBelow(own, dir);
  if (below && own === glob)
    return `has the name of ${dir} itself; write the path from there on, as in '/${below}'`;
  if (!isInclude) return undefined;
  if (BARE_EXTENSION.test(glob))
    return `is a whole name; for the files that end so, write '*.${glob.replace(".", "")}'`;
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
        problemOfGlob(glob, dir, options.depth ?? Infinity, flag === "include"),
      );
      return problems[0] && problems.every(Boolean) ? [`--${flag} "${glob}" ${problems[0]}`] : [];
    }),
  );
}
