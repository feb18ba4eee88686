import { chmodSync, rmSync, writeFileSync } from "node:fs";
import { describeError, pause, quote, reject } from "@pipewright/cli-kit";
import type { ExitCleaner } from "./exit-cleaner.ts";
import type { Listener } from "./fifo.ts";
import { OutputPipes } from "./output-pipes.ts";
import { Shell, type ShellOptions, type ShellResult } from "./shell.ts";

interface Launch {
  /** The first must not be one of the shell's built-in commands. */
  readonly words: readonly string[];
  readonly input: Buffer | undefined;
  readonly onStdout: Listener;
  readonly onStderr: Listener;
  /** Ends the job's whole process group. */
  readonly signal: AbortSignal | undefined;
  /** Asks for `wasKilled`, which makes the start a little slower. */
  readonly tellsKill?: boolean;
}

export interface JobEnding extends ShellResult {
  /** A signal ended it, where its status could also be its own. The shell tells of neither INT nor PIPE. */
  readonly wasKilled: boolean;
  /** Set where the job has left its output open. It resolves when that is no longer waited for. */
  readonly lingering: Promise<unknown> | undefined;
}

/**
 * Whether jobs share a process group. Ending one that is `apart` spares what earlier ones started,
 * and ending one of those that are `together` does not. `any` is the cheapest.
 */
type Grouping = "apart" | "together" | "any";

const KILL_AFTER_MS = 2000;
const POLL_MS = 10;
/** How long a job's end waits for what it left behind to close its output, as `> >(gzip)` soon does. */
const LINGER_MS = 200;

/** Runs one job at a time. Each is a child of the slot's shell, so it cannot change that shell. */
export class Slot {
  private shell: Shell | undefined;
  private pipes: OutputPipes | undefined;

  constructor(
    readonly number: number,
    private readonly exitCleaner: ExitCleaner,
    private readonly grouping: Grouping,
    private readonly shellOptions?: ShellOptions,
  ) {}

  async run({ words, input, onStdout, onStderr, signal, tellsKill }: Launch): Promise<JobEnding> {
    // The shell starts while the pipes are made.
    const opening = this.pipes?.exist ? this.pipes : this.openPipes();
    const shell = this.openShell();
    const pipes = opening instanceof OutputPipes ? opening : await opening;
    const inputPath = input && this.writeInput(input);
    const source = inputPath ? quote(inputPath) : "/dev/null";

    // dash starts a plain command far sooner, by vfork. But it then tells the job's stderr of a kill.
    const command = `${words.map(quote).join(" ")} <${source} ${pipes.redirections}`;
    const apart = tellsKill ? noting(`(exec ${command})`, pipes.noticePath) : `(exec ${command})`;
    const running = shell.run(signal || tellsKill ? apart : command);
    pipes.startJob(onStdout, onStderr);
    const { status, wasSignalled } = await (signal ? endOnAbort(shell, running, signal) : running);

    const wasKilled = status === undefined || (status > 128 && pipes.hasNotice);
    if (inputPath) rmSync(inputPath, { force: true });
    const areClean = pipes.finishJob();
    const lingering = areClean ? undefined : Promise.race([this.retirePipes(), pause(LINGER_MS)]);
    const isSpent = this.grouping === "apart" || !areClean || wasSignalled;
    if (!shell.isAlive || (isSpent && this.grouping !== "together")) this.retireShell();
    return { status, wasSignalled, wasKilled, lingering };
  }

  /** What finished jobs have left running is then no longer ours to end. */
  retireShell(): void {
    this.shell?.close();
    this.exitCleaner.guard(this.shell?.group, false);
    this.shell = undefined;
  }

  private openShell(): Shell {
    if (this.shell?.isAlive) return this.shell;
    this.retireShell();
    this.shell = new Shell(this.shellOptions);
    this.exitCleaner.guard(this.shell.group, true);
    return this.shell;
  }

  private async openPipes(): Promise<OutputPipes> {
    void this.retirePipes();
    const paths = [this.exitCleaner.newPath(), this.exitCleaner.newPath()] as const;
    await this.exitCleaner.makeFifos(paths);
    // The folder keeps everyone else out.
    for (const path of this.shellOptions?.isOtherUser ? paths : []) chmodSync(path, 0o666);
    this.pipes = new OutputPipes(...paths);
    return this.pipes;
  }

  private async retirePipes(): Promise<void> {
    const { pipes } = this;
    this.pipes = undefined;
    await pipes?.retire();
  }

  private writeInput(input: Buffer): string {
    const path = this.exitCleaner.newPath();
    try {
      writeFileSync(path, input);
    } catch (error) {
      reject(
        `cannot write a block to ${path}: ${describeError(error)}; set TMPDIR to another folder`,
      );
    }
    return path;
  }
}

/** The shell's word of a kill goes to the file. dash writes it there only if another command follows. */
function noting(command: string, path: string): string {
  return `_pass_on() { return $1; }; { ${command}; _pass_on $?; } 2>${quote(path)}`;
}

/** After an abort, it resolves only when the whole group has gone. */
async function endOnAbort(
  shell: Shell,
  running: Promise<ShellResult>,
  signal: AbortSignal,
): Promise<ShellResult> {
  let ending: Promise<void> | undefined;
  const end = (): void => {
    ending = endGroup(shell);
  };
  if (signal.aborted) end();
  else signal.addEventListener("abort", end);
  const result = await running.finally(() => signal.removeEventListener("abort", end));
  await ending;
  return result;
}

async function endGroup(shell: Shell): Promise<void> {
  shell.close();
  shell.signal("SIGTERM");
  // A job that has stopped itself takes no notice of TERM until it goes on.
  shell.signal("SIGCONT");
  const deadline = performance.now() + KILL_AFTER_MS;
  while (shell.signal(0) && performance.now() < deadline) await pause(POLL_MS);
  shell.signal("SIGKILL");
}
