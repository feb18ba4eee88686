import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { attempt, inTemporaryFolder, makeFolderIn, quote, reject } from "@pipewright/cli-kit";
import { Shell } from "./shell.ts";
import { suspendWithUs } from "./suspension.ts";

// It has no output to fail on, so that only the end of its input can end it. It reads /proc because
// kill -0 also finds the dead, until an init process has reaped them.
const CLEAN_UP = `trap '' PIPE; PATH=$PATH:/usr/bin:/bin
is_running() {
  [ ! -e /proc/self ] || cat /proc/[0-9]*/stat | grep -Eq "[)] [^Z] [0-9]+ ($(echo $groups | tr -d - | tr ' ' '|')) "
}
end_groups() {
  kill -s TERM -- $groups
  kill -s CONT -- $groups
  for tenth in $(seq 20); do is_running && sleep 0.1 || break; done
  kill -s KILL -- $groups
}
trap 'rm -rf "$folder"; [ -z "$groups" ] || end_groups' EXIT`;

/**
 * Keeps the folder of the slots' files. Should this process die, even by kill -9, its shell sees its
 * input end, removes the folder, and ends the jobs that still run.
 */
export class ExitCleaner {
  private readonly shell: Shell;
  private readonly groups = new Set<number>();
  private folder = "";
  private names = 0;

  /** A lock that is held through `held` lasts until the jobs have gone. */
  constructor(held: readonly number[] = []) {
    this.shell = new Shell({}, held);
    this.shell.tell(`folder= groups=; ${CLEAN_UP}`);
  }

  /** A name that is not in use. The folder is made anew if a cleaner of old files has taken it. */
  newPath(): string {
    if (!existsSync(this.folder)) {
      this.folder = makeFolderForPipes();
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
    suspendWithUs(group, isGuarded);
    if (isGuarded) this.groups.add(group);
    else this.groups.delete(group);
    this.shell.tell(`groups='${Array.from(this.groups, (each) => -each).join(" ")}'`);
  }

  close(): Promise<unknown> {
    if (this.folder) rmSync(this.folder, { recursive: true, force: true });
    this.shell.close();
    return this.shell.ended;
  }
}

/** A full disk must not keep a job from running, least of all the one that would make room. */
function makeFolderForPipes(): string {
  try {
    return inTemporaryFolder(makeFolderIn);
  } catch (error) {
    const inMemory = process.env.TMPDIR ? undefined : attempt(() => makeFolderIn("/dev/shm"));
    if (!inMemory) throw error;
    return inMemory;
  }
}
