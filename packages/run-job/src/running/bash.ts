import { statSync } from "node:fs";
import { dirname } from "node:path";
import { attempt, type Io, pause } from "@pipewright/cli-kit";
import { BASH, type ExitCleaner, Slot } from "@pipewright/processes";
import { executablePath, nodeFolders } from "../executable.ts";
import type { Account } from "./account.ts";
import type { Relay } from "./relay.ts";

/** Where we got the same signal as the job, Node may tell us of the job's end first. */
const SIGNAL_LAG_MS = 50;

interface ScriptEnvironment {
  readonly env: Readonly<Record<string, string>>;
  readonly cwd: string | undefined;
}

export function isFolder(path: string): boolean {
  return attempt(() => statSync(path).isDirectory()) ?? false;
}

/** Runs scripts one after another in one process group, so that a time-out ends all that they started. */
export class Bash {
  private readonly slot: Slot;

  constructor(
    { env, cwd }: ScriptEnvironment,
    private readonly account: Account,
    exitCleaner: ExitCleaner,
    private readonly relay: Relay,
    private readonly io: Io,
  ) {
    // Cron's PATH is short, and jobs use the tools that stand beside this one.
    const folders = [
      io.variables.PATH ?? "/usr/bin:/bin",
      dirname(executablePath()),
      ...nodeFolders(),
    ];
    const PATH = [...new Set(folders.join(":").split(":"))].join(":");
    const isOtherUser = account.launcher.length > 0;
    this.slot = new Slot(1, exitCleaner, "together", {
      isOtherUser,
      env: { ...io.variables, ...account.variables, PATH, ...env },
      cwd,
    });
  }

  /** Its exit status, as a shell gives it. Undefined if a stop cut it short, whatever it answered. */
  async run(
    name: string,
    script: string,
    signal: AbortSignal,
    input?: Buffer,
  ): Promise<number | undefined> {
    const { onStdout, onStderr } = this.relay;
    const words = [
      ...this.account.launcher,
      BASH,
      "--norc",
      "-e",
      "-o",
      "pipefail",
      "-c",
      "--",
      script,
      name,
    ];
    const ending = await this.slot.run({ words, input, onStdout, onStderr, signal });
    await ending.lingering;
    if (ending.wasSignalled) await pause(SIGNAL_LAG_MS, this.io.stop);
    return ending.wasSignalled && this.io.stop.aborted ? undefined : (ending.status ?? 137);
  }

  /** What the scripts have left running is then no longer ours to end. */
  close(): void {
    this.slot.retireShell();
  }
}
