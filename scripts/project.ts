import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));

const manifest: { version: string; bin: Record<string, string> } = JSON.parse(
  readFileSync(join(ROOT, "package.json"), "utf8"),
);

export const VERSION = manifest.version;
/** Each is a package, with its entry in src/main.ts and its declaration in src/flags.ts. */
export const TOOLS = Object.keys(manifest.bin);

/** The last commit, in a format of `git log`. Undefined outside a checkout. */
export function describeCommit(format: string): string | undefined {
  try {
    const args = ["--git-dir", join(ROOT, ".git"), "log", "-1", `--format=${format}`];
    return execFileSync("git", args, {
      encoding: "utf8",
      stdio: ["ignore", "pipe", "ignore"],
    }).trim();
  } catch {
    return undefined;
  }
}
