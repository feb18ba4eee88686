import {
  counted,
  Exit,
  formatDuration,
  type Io,
  isTerminal,
  OutputClosed,
  StatusError,
  serve,
  showProgress,
} from "@pipewright/cli-kit";
import type { CommandTemplate } from "./command/template.ts";
import type { WorkerOptions } from "./flags.ts";
import { JobLog, readDoneKeys } from "./joblog.ts";
import type { Job, JobResult } from "./jobs.ts";
import { JobCounts } from "./output/counts.ts";
import { JobOutput } from "./output/job-output.ts";
import { SharedOutput } from "./output/shared-output.ts";
import { describeResult, nameJobs } from "./output/wording.ts";
import { KeySerializer } from "./running/key-serializer.ts";
import { Runner } from "./running/runner.ts";

/** A little of the grace is kept for printing what the jobs have said. */
const PRINTING_MS = 500;

interface JobSetup {
  readonly template: CommandTemplate;
  /** Aborted when nothing more may start. */
  readonly halting: AbortController;
  /** The lists of items, where undefined is standard input. */
  readonly inputs: readonly (string | undefined)[];
  isHealthy?(): boolean;
}

export function haltingWith({ stop }: Io): AbortController {
  const halting = new AbortController();
  if (stop.aborted) halting.abort();
  stop.addEventListener("abort", () => halting.abort());
  return halting;
}

/** What becomes of jobs, whether they come from the input or from a queue. */
export class PoolSession {
  readonly counts = new JobCounts();
  doneKeys = new Set<string>();
  /** Resolves when a stop has waited for the jobs as long as it can. */
  readonly deadline: Promise<void>;
  private readonly running = new Map<Job, JobOutput>();
  private readonly serializer: KeySerializer | undefined;
  private progress: { stop(): void } | undefined;
  /** Set by a job after which xargs would not go on. */
  private xargsStatus: number | undefined;

  static async open(setup: JobSetup, options: WorkerOptions, io: Io): Promise<PoolSession> {
    const { joblog, resume, queue } = options;
    const runner = new Runner(setup.template, options, io);
    const log = joblog === undefined ? undefined : new JobLog(joblog, setup.inputs);
    const isTyped = setup.inputs.includes(undefined) && (await isTerminal(0));
    const hasBar = !options.noProgress && !isTyped && (await isTerminal(2));
    const session = new PoolSession(setup, runner, log, new SharedOutput(io, hasBar), options, io);
    if (options.listen)
      await serve(
        options.listen,
        io,
        () => session.counts.metrics(runner, options.jobs),
        setup.isHealthy,
      );
    const lock = resume && !queue ? await log?.lock(io) : undefined;
    if (lock) runner.held.push(lock.descriptor);
    if (resume) session.doneKeys = await readDoneKeys(joblog ?? "", io);
    return session;
  }

  private constructor(
    private readonly setup: JobSetup,
    private readonly runner: Runner,
    private readonly log: JobLog | undefined,
    private readonly shared: SharedOutput,
    private readonly options: WorkerOptions,
    private readonly io: Io,
  ) {
    this.serializer = KeySerializer.isNeeded(options)
      ? new KeySerializer(setup.template, options)
      : undefined;
    const waitMs = Math.min(2 ** 30, Math.max(options.grace / 2, options.grace - PRINTING_MS));
    this.deadline = new Promise((resolve) => {
      io.signals.onSecondSignal = resolve;
      io.stop.addEventListener("abort", () => {
        setTimeout(resolve, waitMs);
        // By then, those that only waited to start have given up.
        setImmediate(() => this.sayWhatRuns());
      });
    });
  }

  get stop(): AbortSignal {
    return this.setup.halting.signal;
  }

  halt(): void {
    this.setup.halting.abort();
  }

  get hasStoppedAsXargs(): boolean {
    return this.xargsStatus !== undefined;
  }

  async showProgress(expectedCount: () => number): Promise<void> {
    if (!this.shared.hasBar) return;
    this.progress = await showProgress(this.io, (elapsedMs) =>
      this.shared.isQuiet ? this.counts.progress(expectedCount(), elapsedMs) : undefined,
    );
  }

  outputFor({ items, seq }: Job): JobOutput {
    const { tag, lineBuffer, halt } = this.options;
    const label = tag ? items.flatMap(({ values }) => values).join(" ") || String(seq) : undefined;
    return new JobOutput(this.shared, label, lineBuffer || halt?.endsJobs === true);
  }

  /** Undefined if a stop came before the job started. */
  run(job: Job, output: JobOutput): Promise<JobResult | "skipped" | undefined> {
    if (!this.serializer) return this.runNow(job, output);
    return this.serializer
      .take(job, this.doneKeys, () => this.runNow(job, output))
      .then((result) => {
        if (result === "skipped") this.count(result);
        return result;
      });
  }

  private async runNow(job: Job, output: JobOutput): Promise<JobResult | undefined> {
    if (this.stop.aborted) return undefined;
    this.running.set(job, output);
    const result = await this.runner.run(job, output, this.stop);
    if (!this.running.delete(job) || !result) return undefined;
    this.counts.seconds += result.durationMs / 1000;
    this.count(result.status);
    const fatal = this.fatalStatusOf(result);
    // In xargs, an earlier failure keeps its 123.
    this.xargsStatus ??= fatal && (this.counts.failures > 1 ? Exit.jobFailed : fatal);
    if (fatal) this.halt();
    return result;
  }

  private fatalStatusOf({ status, exitCode, wasKilled }: JobResult): number | undefined {
    if (!this.options.xargs || status !== "failed") return undefined;
    return wasKilled ? Exit.jobKilled : exitCode === 255 ? Exit.jobRefused : undefined;
  }

  count(status: keyof JobCounts["byStatus"]): void {
    this.counts.byStatus[status]++;
    if (!this.hasTooManyFailures) return;
    this.halt();
    if (this.options.halt?.endsJobs) for (const output of this.running.values()) output.cut();
  }

  private get hasTooManyFailures(): boolean {
    return this.counts.failures >= (this.options.halt?.failures || Infinity);
  }

  private sayWhatRuns(): void {
    const jobs = [...this.running.keys()];
    if (jobs.length === 0 || this.io.out.hasFailed) return;
    const names = nameJobs(jobs, this.options);
    this.io.messages.info(
      `waiting up to ${formatDuration(this.options.grace)} for ${counted(jobs.length, "job")}: ${names}; a second signal ends the wait`,
    );
  }

  /** After the deadline, prints what the jobs that still run have said. The exit cleaner ends them. */
  async abandon(jobs: Iterable<Job> = this.running.keys()): Promise<void> {
    for (const job of jobs) {
      const output = this.running.get(job);
      if (!output) continue;
      this.running.delete(job);
      this.count("interrupted");
      await this.shared.inTurn(() => output.printRest().then(() => this.shared.flush()));
      if (!this.shared.failure)
        this.io.messages.warn(`${nameJobs([job], this.options)} did not finish, and is ended`);
    }
  }

  /** Prints a job's output, and only then logs the job. False if the output was lost. */
  report(job: Job, output: JobOutput, result: JobResult): Promise<boolean> {
    const { queue, xargs } = this.options;
    // xargs leaves a plain failure to the job's own words, since for grep it is none.
    const isPlain = result.status === "failed" && result.tries === 1 && !this.fatalStatusOf(result);
    return this.shared.inTurn(async () => {
      await output.printRest();
      if (this.log || queue || result.status !== "ok") await this.shared.flush();
      if (this.shared.failure) return false;
      if (result.status !== "ok" && !(xargs && isPlain))
        this.io.messages.warn(
          `${nameJobs([job], this.options)} ${describeResult(result, this.options)}`,
        );
      this.log?.add(job, result);
      return true;
    });
  }

  close(): void {
    this.progress?.stop();
    this.runner.close();
  }

  async finish(isAllDone: boolean): Promise<number> {
    await this.shared.inTurn(() => this.shared.flush());
    const status = this.xargsStatus ?? (this.counts.failures > 0 ? Exit.jobFailed : Exit.ok);
    if (this.shared.failure instanceof OutputClosed) {
      const isUndone = !isAllDone || this.counts.byStatus.interrupted > 0;
      const broken = this.options.xargs ? Exit.jobKilled : Exit.brokenPipe;
      throw new StatusError(isUndone ? broken : status);
    }
    const cause = this.xargsStatus
      ? "as xargs does"
      : this.hasTooManyFailures && `by --halt ${this.io.textsOf("halt").at(-1)}`;
    if (cause && !isAllDone)
      this.io.messages.warn(`stopped ${cause}; the other items were not run`);
    return status;
  }
}
