// An operand that stands for many files: a folder, or a glob that the shell did not expand.

import { accessSync, constants, type Dirent, existsSync, statSync } from "node:fs";
import { basename, dirname, relative, resolve } from "node:path";
import { attempt, describeError } from "@pipewright/cli-kit";
import { hasLogContent, hasLogName } from "./log-files.ts";
import { entriesOf, type NameFilter } from "./neighbours.ts";

const ANY_DEPTH = "**";
const GLOB_SIGN = /[*?]|\[.+\]|\{.+\}/;

/** A list in braces that has a slash, and no other list inside it. */
const BRACED_PATHS = /\{([^{}]*\/[^{}]*)\}/;

/** A glob is matched a folder at a time, so `{syslog,nginx/*.log}` is first made into two operands. */
export function withoutBracedPaths(operand: string): string[] {
  const match = BRACED_PATHS.exec(operand);
  const choices = match?.[1]?.split(",") ?? [];
  if (choices.length < 2 || existsSync(operand)) return [operand];
  const operands = choices.map((choice) => operand.replace(BRACED_PATHS, () => choice));
  // An inner list is taken first, so the other choices of the outer one come once for each of its own.
  return [...new Set(operands.flatMap(withoutBracedPaths))];
}

export class FileGroup {
  /** What `list` last saw. */
  private listings = new Map<string, readonly Dirent[]>();
  private found = 0;

  private constructor(
    private readonly operand: string,
    private readonly isFolder: boolean,
    /** Empty, or ending in a slash. */
    private readonly base: string,
    private readonly steps: readonly (NameFilter | typeof ANY_DEPTH)[],
    private readonly isMatch: (relativePath: string) => boolean,
  ) {}

  /** Undefined for an operand that names one file. A file that has the very name wins over a glob. */
  static async of(operand: string): Promise<FileGroup | undefined> {
    const stats = attempt(() => statSync(operand));
    if (stats?.isDirectory()) {
      const isInside = (path: string): boolean => dirname(path) === "." && hasLogName(path);
      return new FileGroup(operand, true, operand.replace(/\/*$/, "/"), [hasLogName], isInside);
    }
    if (stats || !GLOB_SIGN.test(operand)) return undefined;

    const { default: picomatch } = await import("picomatch");
    const compile = (glob: string): NameFilter => picomatch(glob, { nonegate: true, posix: true });
    const parts = operand.split("/");
    let base = "";
    while (parts.length > 1 && (!GLOB_SIGN.test(parts[0] ?? "") || existsSync(base + parts[0])))
      base += `${parts.shift()}/`;
    const globs = parts.filter(Boolean);
    if (globs.at(-1) === ANY_DEPTH) globs.push("*");
    const steps = globs.map((glob) => (glob === ANY_DEPTH ? glob : compile(glob)));
    return new FileGroup(operand, false, base, steps, compile(globs.join("/")));
  }

  get folderCount(): number {
    return this.listings.size;
  }

  /** The folder in which it starts can be listed. */
  get isReadable(): boolean {
    return this.baseProblem() === undefined;
  }

  /** After `list`: a message if it found no file. */
  whyEmpty(): string | undefined {
    if (this.found > 0) return undefined;
    const problem = this.isFolder ? "there is no log in this folder" : "no file matches";
    return `${this.operand}: ${this.baseProblem() ?? problem}`;
  }

  /** Whether `list` may give another answer than last time. */
  get hasChanged(): boolean {
    return [...this.listings].some(([folder, entries]) => entriesOf(folder) !== entries);
  }

  /** The name under which it would list this absolute path, if there were a file. */
  nameOf(path: string): string | undefined {
    const inside = relative(resolve(this.base), path);
    return !inside.startsWith("../") && this.isMatch(inside) ? this.base + inside : undefined;
  }

  /** Its files, sorted by name. A folder's files are looked into, unless they are known. */
  list(isKnown: NameFilter = () => false): string[] {
    this.listings = new Map();
    const names = [...new Set(this.walk(this.base, 0))].sort();
    const logs = names.filter((name) => !this.isFolder || isKnown(name) || hasLogContent(name));
    this.found = logs.length;
    return logs;
  }

  private baseProblem(): string | undefined {
    try {
      accessSync(this.base || ".", constants.R_OK | constants.X_OK);
      return undefined;
    } catch (error) {
      return describeError(error);
    }
  }

  private *walk(folder: string, index: number): Generator<string> {
    const step = this.steps[index];
    const entries = entriesOf(folder || ".");
    this.listings.set(folder || ".", entries);
    if (step === ANY_DEPTH) yield* this.walk(folder, index + 1);
    for (const entry of entries) {
      const path = folder + entry.name;
      if (step === ANY_DEPTH) {
        // As in the shell, it follows no link and enters no hidden folder.
        if (entry.isDirectory() && basename(path)[0] !== ".") yield* this.walk(`${path}/`, index);
      } else if (step?.(entry.name)) {
        const target = entry.isSymbolicLink() ? attempt(() => statSync(path)) : entry;
        const isLast = index === this.steps.length - 1;
        if (isLast && target?.isFile()) yield path;
        if (!isLast && target?.isDirectory()) yield* this.walk(`${path}/`, index + 1);
      }
    }
  }
}
