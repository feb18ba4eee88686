import { existsSync, realpathSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { attempt } from "@pipewright/cli-kit";
import type { Ignore } from "ignore";
import { smallText } from "../disk.ts";

export const GITIGNORE = ".gitignore";

/** The rules of one ignore file, which go before those of the files above it. Paths are from DIR on. */
export class IgnoreRules {
  private text = "";
  private rules: Ignore | undefined;

  /** `toOwn` gives a path from the file's own folder on. */
  constructor(
    private readonly create: () => Ignore,
    private readonly outer?: IgnoreRules,
    private readonly toOwn = (path: string): string => path,
  ) {}

  /** For the folder whose entries have paths that start with `prefix`. */
  within(prefix: string): IgnoreRules {
    return new IgnoreRules(this.create, this, (path) => path.slice(prefix.length));
  }

  /** Returns whether they differ from before. */
  set(text: string): boolean {
    if (text === this.text) return false;
    this.text = text;
    this.rules = this.create().add(text);
    return true;
  }

  /** The path of a folder ends in a slash. */
  ignores(path: string): boolean {
    const result = attempt(() => this.rules?.test(this.toOwn(path)));
    return result?.ignored || (!result?.unignored && (this.outer?.ignores(path) ?? false));
  }
}

/** The rules that the repository around `dir` has for it. `dir` itself is watched even if they name it. */
export function gitignoreAbove(dir: string, create: () => Ignore): IgnoreRules {
  const real = attempt(() => realpathSync(dir)) ?? dir;
  const folders = [real];
  for (let top = real; !existsSync(join(top, ".git")); folders.unshift(top)) {
    if (top === dirname(top)) return rulesOf([], real, create);
    top = dirname(top);
  }
  const files = folders.slice(0, -1).map((folder) => ({ folder, name: GITIGNORE }));
  return rulesOf(
    [{ folder: folders[0] ?? real, name: ".git/info/exclude" }, ...files],
    real,
    create,
  );
}

function rulesOf(
  files: readonly { folder: string; name: string }[],
  dir: string,
  create: () => Ignore,
): IgnoreRules {
  let rules = new IgnoreRules(create);
  rules.set(".git");
  for (const { folder, name } of files) {
    const way = relative(folder, dir).split("/").filter(Boolean);
    const prefix = way.map((part) => `${part}/`).join("");
    const opened = way.map(
      (_, at) =>
        `!/${way
          .slice(0, at + 1)
          .join("/")
          .replace(/[*?[\\]/g, "\\$&")}/`,
    );
    rules = new IgnoreRules(create, rules, (path) => prefix + path);
    rules.set([smallText(join(folder, name)), ...opened].join("\n"));
  }
  return rules;
}
