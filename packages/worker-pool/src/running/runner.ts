import { type Io, pause, showCommand } from "@pipewright/cli-kit";
import { type Policy, TimeoutError, timeout } from "@pipewright/pool";
import { ExitCleaner, type JobEnding, jobClock, Slot } from "@pipewright/processes";
import { findProgram } from "../command/program.ts";
import type { CommandTemplate } from "../command/template.ts";
import type { WorkerOptions } from "../flags.ts";
import type { Job, JobResult } from "../jobs.ts";
import { VARIABLE_NAME } from "../options/values.ts";
import type { JobOutput } from "../output/job-output.ts";
import { policyOf, TryFailed } from "./policies.ts";

const SIGNAL_LAG_MS = 200;
const NOT_STARTED: JobEnding = {
  status: undefined,
  wasSignalled: true,
  wasKilled: false,
  lingering: undefined,
};

/** Runs jobs in slots, under the options' policies. The caller limits how many run at once. */
export class Runner {
  retries = 0;
  /** Descriptors whose locks must last until the jobs have gone. */
  readonly held: number[] = [];
  private readonly slots: Slot[] = [];
  private readonly busy = new Set<Slot>();
  private readonly policy: Policy | undefined;
  private readonly timeout: Policy | undefined;
  /** What takes the place of the command's name. */
  private launcher: Promise<string[]> | undefined;
  private path: string | undefined;
  private exitCleaner: ExitCleaner | undefined;

  constructor(
    private readonly template: CommandTemplate,
    private readonly options: WorkerOptions,
    private readonly io: Io,
  ) {
    // xargs misses a command only when there is a job for it.
    if (!options.xargs) this.findPath();
    this.policy = policyOf(options, io);
    this.timeout = options.timeout
      ? timeout(options.timeout, { waitForTask: true, clock: jobClock })
      : undefined;
  }

  get running(): number {
    return this.busy.size;
  }

  /** `stop` ends all waiting, and lets a try that runs go on. Undefined if that leaves the job untried. */
  async run(job: Job, output: JobOutput, stop: AbortSignal): Promise<JobResult | undefined> {
    const slot = this.takeSlot();
    let result: JobResult | undefined;
    const tryOnce = async (): Promise<void> => {
      if (result) this.retries++;
      if (result) output.restart();
      result = await this.runTry(job, slot, output, (result?.tries ?? 0) + 1);
      if (result.status !== "ok") throw new TryFailed();
    };
    try {
      await (this.policy ? this.policy.run(tryOnce, stop) : stop.aborted || tryOnce());
    } catch (error) {
      if (!(error instanceof TryFailed) && error !== stop.reason) throw error;
    } finally {
      this.busy.delete(slot);
    }
    return result;
  }

  /** Jobs that still run are left for the exit cleaner to end. */
  close(): void {
    for (const slot of this.slots) if (!this.busy.has(slot)) slot.retireShell();
    void this.exitCleaner?.close();
  }

  private findPath(): string {
    this.path ??= findProgram(this.template.program, this.io.environment.PATH);
    return this.path;
  }

  private takeSlot(): Slot {
    const path = this.findPath();
    this.exitCleaner ??= new ExitCleaner(this.held);
    this.launcher ??= this.findLauncher(path, this.exitCleaner);
    let slot = this.slots.find((each) => !this.busy.has(each));
    if (!slot) {
      slot = new Slot(this.slots.length + 1, this.exitCleaner, this.timeout ? "apart" : "any");
      this.slots.push(slot);
    }
    this.busy.add(slot);
    return slot;
  }

  private async runTry(job: Job, slot: Slot, output: JobOutput, tries: number): Promise<JobResult> {
    const { verbose, processSlotVar, xargs } = this.options;
    const words = this.template.argumentsFor(job.items, { seq: job.seq, slot: slot.number });
    if (verbose) await output.announce(showCommand(words));
    const launcher = (await this.launcher) ?? [];
    const setting = processSlotVar ? ["/usr/bin/env", `${processSlotVar}=${slot.number - 1}`] : [];
    const { unwanted } = output;
    const startedAt = jobClock();
    const onStdout = output.stdoutOfThisTry();
    let ending = NOT_STARTED;
    const launch = async (signal: AbortSignal | undefined): Promise<void> => {
      ending = await slot.run({
        words: setting.concat(launcher, words.slice(1)),
        input: job.block,
        onStdout,
        onStderr: output.addError,
        signal,
        tellsKill: xargs,
      });
    };
    let hasTimedOut = false;
    try {
      await (this.timeout ? this.timeout.run(launch, unwanted) : launch(unwanted));
    } catch (error) {
      hasTimedOut = error instanceof TimeoutError;
      if (!hasTimedOut && error !== unwanted?.reason) throw error;
    }
    const durationMs = jobClock() - startedAt;
    const endedAt = new Date();
    const { status: exitCode, wasSignalled, wasKilled, lingering } = ending;
    if (lingering) await lingering;
    // Where we got the same signal, Node may tell us of the job's end first.
    if (wasSignalled && !hasTimedOut) await pause(SIGNAL_LAG_MS, this.io.stop);

    // A job that had ended before the signal came, as when we were suspended, keeps its own status.
    // One that the signal reached may answer it with 0: systemd signals every process of a service.
    const isStopping = this.io.stop.aborted || unwanted?.aborted;
    const cut = wasSignalled && (hasTimedOut ? "timeout" : isStopping && "interrupted");
    const status = cut || (exitCode === 0 ? "ok" : "failed");
    return {
      status,
      exitCode,
      wasKilled,
      tries,
      durationMs,
      endedAt,
      reason: status === "ok" ? "" : output.reason,
    };
  }

  private async findLauncher(path: string, exitCleaner: ExitCleaner): Promise<string[]> {
    const { program } = this.template;
    // The name is kept where it can be, since programs show it in their messages.
    const isSafe =
      program.includes("/") || !(program.startsWith("-") || (await exitCleaner.isBuiltIn(program)));
    const name = isSafe ? program : path;
    // dash drops the variables whose names it could not use, such as bash's exported functions.
    const dropped = Object.entries(this.io.environment).filter(([key]) => !VARIABLE_NAME.test(key));
    if (dropped.length === 0 || name.includes("=")) return [name];
    return ["/usr/bin/env", "--", ...dropped.map(([key, value]) => `${key}=${value}`), name];
  }
}
