import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { makeTemporaryFolder, reject } from "@pipewright/cli-kit";
import { quote } from "../command/quoting.ts";
import { Shell } from "./shell.ts";

// It has no output to fail on, so that only the end of its input can end it.
const CLEAN_UP = `trap '' PIPE; trap '
  rm -rf "$folder"
  [ -z "$groups" ] || { kill -s TERM -- $groups; sleep 2; kill -s KILL -- $groups; }
' EXIT`;

/**
 * Keeps the folder of the slots' files. Should this process die, even by kill -9, its shell sees its
 * input end, removes the folder, and ends the jobs that still run.
 */
export class Janitor {
  private readonly shell = new Shell();
  private readonly groups = new Set<number>();
  private folder = "";
  private names = 0;

  constructor() {
    this.shell.tell(`folder= groups=; ${CLEAN_UP}`);
  }

  /** A name that is not in use. The folder is made anew if a cleaner of old files has taken it. */
  newPath(): string {
    if (!existsSync(this.folder)) {
      this.folder = makeTemporaryFolder();
      this.shell.tell(`folder=${quote(this.folder)}`);
    }
    return join(this.folder, String(++this.names));
  }

  /** Node has no call for this. */
  async makeFifos(paths: readonly string[]): Promise<void> {
    const { status } = await this.shell.run(
      `command -p mkfifo ${paths.map(quote).join(" ")} </dev/null >/dev/null`,
    );
    if (status !== 0)
      reject(`cannot make named pipes in ${this.folder}; set TMPDIR to another folder`);
  }

  async isBuiltIn(name: string): Promise<boolean> {
    const { status } = await this.shell.run(
      `case $(command -v -- ${quote(name)}) in */*) false;; esac`,
    );
    return status !== 1;
  }

  guard(group: number | undefined, isGuarded: boolean): void {
    if (group === undefined) return;
    if (isGuarded) this.groups.add(group);
    else this.groups.delete(group);
    this.shell.tell(`groups='${Array.from(this.groups, (each) => -each).join(" ")}'`);
  }

  close(): void {
    if (this.folder) rmSync(this.folder, { recursive: true, force: true });
    this.shell.close();
  }
}
