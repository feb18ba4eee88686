import { existsSync, rmSync, statSync } from "node:fs";
import { attempt, quote } from "@pipewright/cli-kit";
import { Fifo, type Listener } from "./fifo.ts";

const SHORT_JOB_MS = 8;

/** The two named pipes through which the jobs of one slot print. */
export class OutputPipes {
  /** For the shell's command line. */
  readonly redirections: string;
  /** Where the shell may tell of a job that a signal killed. */
  readonly noticePath: string;
  private readonly stdout: Fifo;
  private readonly stderr: Fifo;
  /** One for all jobs, since to restart a timer costs far less than to make and clear one. */
  private readonly watchTimer = setTimeout(() => this.watch(), SHORT_JOB_MS);
  private hasJob = false;

  constructor(stdoutPath: string, stderrPath: string) {
    this.stdout = new Fifo(stdoutPath);
    this.stderr = new Fifo(stderrPath);
    this.redirections = `>${quote(stdoutPath)} 2>${quote(stderrPath)}`;
    this.noticePath = `${stderrPath}.notice`;
  }

  /** A cleaner of old files may have taken them. */
  get exist(): boolean {
    return existsSync(this.stdout.path) && existsSync(this.stderr.path);
  }

  get hasNotice(): boolean {
    return Boolean(attempt(() => statSync(this.noticePath).size));
  }

  startJob(onStdout: Listener, onStderr: Listener): void {
    this.stdout.listener = onStdout;
    this.stderr.listener = onStderr;
    this.hasJob = true;
    this.watchTimer.refresh();
  }

  /** Takes in all that the job wrote. False if something still has a pipe open, so that they are spent. */
  finishJob(): boolean {
    this.hasJob = false;
    const isStdoutClosed = this.stdout.finishJob();
    return this.stderr.finishJob() && isStdoutClosed;
  }

  /** Resolves when the last writer has gone. */
  async retire(): Promise<void> {
    rmSync(this.noticePath, { force: true });
    await Promise.all([this.stdout.retire(), this.stderr.retire()]);
  }

  private watch(): void {
    if (!this.hasJob) return;
    this.stdout.watch();
    this.stderr.watch();
  }
}
