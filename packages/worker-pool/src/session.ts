import {
  Exit,
  formatDuration,
  type Io,
  isTerminal,
  type Metric,
  metricMaker,
  OutputClosed,
  StatusError,
  samplesBy,
  serve,
  showProgress,
} from "@pipewright/cli-kit";
import type { Template } from "./command/template.ts";
import type { WorkerOptions } from "./flags.ts";
import { describeItems } from "./items/item.ts";
import type { Job } from "./items/jobs.ts";
import { JobLog } from "./joblog.ts";
import { JobOutput } from "./output/job-output.ts";
import { Terminal } from "./output/terminal.ts";
import { type Result, Runner } from "./running/runner.ts";

function describeJob({ items, seq }: Job): string {
  return items.length > 0 ? describeItems(items.map(({ text }) => text)) : `block ${seq}`;
}

/** What becomes of jobs, whether they come from the input or from a queue. */
export class Session {
  readonly counts = { ok: 0, failed: 0, timeout: 0, interrupted: 0, skipped: 0 };
  private readonly halting = new AbortController();
  private seconds = 0;
  private progress: { stop(): void } | undefined;

  static async open(
    template: Template,
    options: WorkerOptions,
    io: Io,
    isHealthy?: () => boolean,
  ): Promise<Session> {
    const runner = new Runner(template, options, io);
    const log = options.joblog === undefined ? undefined : new JobLog(options.joblog);
    const isTyped = options.argFile === undefined && !options.queue && (await isTerminal(0));
    const hasBar = !options.noProgress && !isTyped && (await isTerminal(2));
    const terminal = new Terminal(io, hasBar);
    const session = new Session(runner, log, terminal, options, io);
    if (options.listen) await serve(options.listen, io, () => session.metrics(), isHealthy);
    return session;
  }

  private constructor(
    private readonly runner: Runner,
    private readonly log: JobLog | undefined,
    private readonly terminal: Terminal,
    private readonly options: WorkerOptions,
    private readonly io: Io,
  ) {
    if (io.stop.aborted) this.halt();
    io.stop.addEventListener("abort", () => this.halt());
  }

  /** Aborted when nothing more may start. */
  get stop(): AbortSignal {
    return this.halting.signal;
  }

  halt(): void {
    this.halting.abort();
  }

  private get failures(): number {
    return this.counts.failed + this.counts.timeout;
  }

  async showProgress(expectedCount: () => number): Promise<void> {
    if (!this.terminal.hasBar) return;
    this.progress = await showProgress(this.io, (elapsedMs) => {
      if (!this.terminal.isQuiet) return undefined;
      const ran = this.counts.ok + this.failures;
      const total = expectedCount() - this.counts.skipped;
      const perSecond = (1000 * ran) / elapsedMs;
      const rate =
        perSecond >= 1
          ? `${perSecond.toFixed(perSecond < 10 ? 1 : 0)}/s`
          : `${(60 * perSecond).toFixed(1)}/min`;
      const failed = this.failures > 0 ? `, ${this.failures} failed` : "";
      return {
        share: ran / total,
        detail: `${ran}${total > 0 ? `/${total}` : " done"}${failed}, ${rate}`,
      };
    });
  }

  outputFor({ items, seq }: Job): JobOutput {
    const tag = items.length > 0 ? items.map(({ text }) => text).join(" ") : String(seq);
    return new JobOutput(
      this.terminal,
      this.options.tag ? tag : undefined,
      this.options.lineBuffer,
    );
  }

  /** Undefined if a stop came before the job started. */
  async run(job: Job, output: JobOutput): Promise<Result | undefined> {
    const result = await this.runner.run(job, output, this.stop);
    if (!result) return undefined;
    this.seconds += result.durationMs / 1000;
    this.count(result.status);
    return result;
  }

  count(status: keyof Session["counts"]): void {
    this.counts[status]++;
    if (this.options.halt && this.failures >= this.options.halt) this.halt();
  }

  /** For a job that still runs when the grace is over. */
  abandon(job: Job): void {
    this.count("interrupted");
    if (!this.terminal.failure)
      this.io.messages.warn(`${describeJob(job)} did not finish within --grace, and is ended`);
  }

  /** Prints a job's output, and only then logs the job. False if the output was lost. */
  report(job: Job, output: JobOutput, result: Result): Promise<boolean> {
    return this.terminal.inTurn(async () => {
      await output.printRest();
      if (this.log || this.options.queue || result.status !== "ok") await this.terminal.flush();
      if (this.terminal.failure) return false;
      if (result.status !== "ok")
        this.io.messages.warn(`${describeJob(job)} ${this.describe(result)}`);
      this.log?.add(job, result);
      return true;
    });
  }

  describe({ status, exitCode, tries }: Result): string {
    const problem = {
      ok: "succeeded",
      failed: exitCode === undefined ? "was killed" : `failed with status ${exitCode}`,
      timeout: `timed out after ${formatDuration(this.options.timeout ?? 0)}`,
      interrupted: "was interrupted",
    }[status];
    return tries > 1 ? `${problem}, on try ${tries}` : problem;
  }

  close(): void {
    this.progress?.stop();
    this.runner.close();
  }

  async finish(isAllDone: boolean): Promise<number> {
    await this.terminal.inTurn(() => this.terminal.flush());
    if (this.terminal.failure instanceof OutputClosed) {
      const isUndone = !isAllDone || this.counts.interrupted > 0;
      throw new StatusError(
        isUndone ? Exit.brokenPipe : this.failures > 0 ? Exit.jobFailed : Exit.ok,
      );
    }
    if (this.options.halt && this.failures >= this.options.halt && !isAllDone)
      this.io.messages.warn(`stopped by --halt ${this.options.halt}; the other items were not run`);
    return this.failures > 0 ? Exit.jobFailed : Exit.ok;
  }

  private metrics(): Metric[] {
    const metric = metricMaker("worker-pool");
    return [
      metric("counter", "jobs_total", "Jobs, by how they ended.", samplesBy("status", this.counts)),
      metric("gauge", "jobs_running", "Jobs that have a slot now.", this.runner.running),
      metric("gauge", "slots", "How many jobs may run at once.", this.options.jobs),
      metric("counter", "retries_total", "Tries after a job's first.", this.runner.retries),
      metric(
        "counter",
        "job_seconds_total",
        "The time that finished jobs took in their last try.",
        this.seconds,
      ),
    ];
  }
}
