import { type ChildProcess, spawn } from "node:child_process";
import { existsSync } from "node:fs";
import {
  attempt,
  CommandError,
  describeError,
  hasStrayBytes,
  textToBytes,
  type Variables,
} from "@pipewright/cli-kit";

export const SHELL = "/bin/sh";
export const BASH = existsSync("/bin/bash") ? "/bin/bash" : "bash";

/** What is left out is inherited. */
export interface ShellOptions {
  readonly env?: Variables;
  readonly cwd?: string | undefined;
  /** Its jobs change their user, and must still be able to open /dev/stdout. */
  readonly isOtherUser?: boolean;
}

export interface ShellResult {
  /** Undefined if the shell itself was killed. */
  readonly status: number | undefined;
  /** A signal came to the whole group meanwhile. */
  readonly wasSignalled: boolean;
}

// A trap, unlike ignoring, is not inherited: jobs get these signals as usual.
const SURVIVE_SIGNALS = "trap 'echo signalled' HUP INT QUIT TERM USR1 USR2 ALRM\n";

/** A long-lived /bin/sh that leads a process group. It forks far faster than Node can. */
export class Shell {
  isAlive = true;
  readonly ended: Promise<unknown>;
  private readonly child: ChildProcess;
  private waiting: { resolve(result: ShellResult): void; reject(error: Error): void }[] = [];
  private unread = "";
  private wasSignalled = false;

  /** It keeps the descriptors in `held` open for as long as it lives. */
  constructor({ env, cwd }: ShellOptions = {}, held: readonly number[] = []) {
    this.child = spawn(SHELL, ["-s"], {
      stdio: ["pipe", "pipe", "ignore", ...held],
      detached: true,
      env,
      cwd,
    });
    this.ended = new Promise((resolve) => this.child.on("error", resolve).on("exit", resolve));
    this.child.on("error", (error) => this.end(error)).on("exit", () => this.end());
    this.child.stdin?.on("error", () => {}).write(SURVIVE_SIGNALS);
    this.child.stdout?.on("error", () => {}).on("data", (chunk: Buffer) => this.readReplies(chunk));
  }

  get group(): number | undefined {
    return this.child.pid;
  }

  /** The command must neither read the shell's input nor write to its output. */
  run(command: string): Promise<ShellResult> {
    return new Promise((resolve, reject) => {
      if (!this.isAlive) return resolve({ status: undefined, wasSignalled: true });
      this.waiting.push({ resolve, reject });
      this.tell(`${command}; echo $?`);
    });
  }

  tell(command: string): void {
    const line = `${command}\n`;
    // Node writes a string without making a Buffer of it, but would spoil a byte that is not UTF-8.
    this.child.stdin?.write(hasStrayBytes(line) ? textToBytes(line) : line);
  }

  /** False if no process is left in the group. */
  signal(signal: NodeJS.Signals | 0): boolean {
    const { group } = this;
    return group !== undefined && (attempt(() => process.kill(-group, signal)) ?? false);
  }

  /** Lets it end when its command has. */
  close(): void {
    this.isAlive = false;
    this.child.stdin?.end();
  }

  private readReplies(chunk: Buffer): void {
    const lines = (this.unread + chunk.toString("latin1")).split("\n");
    this.unread = lines.pop() ?? "";
    for (const line of lines) {
      const { wasSignalled } = this;
      this.wasSignalled = line === "signalled";
      if (!this.wasSignalled) this.waiting.shift()?.resolve({ status: Number(line), wasSignalled });
    }
  }

  private end(error?: Error): void {
    this.isAlive = false;
    for (const { resolve, reject } of this.waiting.splice(0)) {
      if (error)
        reject(
          new CommandError(
            `cannot start ${SHELL}: ${describeError(error)}; run fewer jobs at once`,
          ),
        );
      else resolve({ status: undefined, wasSignalled: true });
    }
  }
}
