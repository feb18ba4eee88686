import pLimit, { type LimitFunction } from "p-limit";
import type { CommandTemplate } from "../command/template.ts";
import type { WorkerOptions } from "../flags.ts";
import { addDoneKeys, dropDone, type Job, type JobResult } from "../jobs.ts";

/**
 * Runs the jobs of one --serial-by series one at a time, in the order in which they came. So it does
 * with those of one --key under --resume, which are skipped once one has succeeded. A job that waits
 * for its turn has no slot, so that others can pass it.
 */
export class KeySerializer {
  private readonly last = new Map<string, Promise<unknown>>();
  private readonly inSlot: LimitFunction;

  static isNeeded({ serialBy, resume, key }: WorkerOptions): boolean {
    return serialBy !== undefined || (resume && key !== undefined);
  }

  constructor(
    private readonly template: CommandTemplate,
    private readonly options: WorkerOptions,
  ) {
    this.inSlot = pLimit(options.jobs);
  }

  take(
    job: Job,
    doneKeys: Set<string>,
    run: () => Promise<JobResult | undefined>,
  ): Promise<JobResult | "skipped" | undefined> {
    const { resume, key, joblog = "" } = this.options;
    const runsOnce = resume && key !== undefined;
    const series = this.template.seriesOf(job.items).map((name) => `series ${name}`);
    const keys = runsOnce ? job.keys.map((own) => `key ${own}`) : [];
    return this.afterOthers([...series, ...keys], async () => {
      const seen = new Set<string>();
      const isDone = (own: string): boolean =>
        doneKeys.has(own) || seen.size === seen.add(own).size;
      if (keys.length > 0 && !dropDone(job, isDone)) return "skipped";
      const result = await this.inSlot(run);
      if (runsOnce && result?.status === "ok") addDoneKeys(doneKeys, job.keys, joblog);
      return result;
    });
  }

  private afterOthers<T>(names: readonly string[], task: () => Promise<T>): Promise<T> {
    const { last } = this;
    const running = Promise.allSettled(names.map((name) => last.get(name))).then(task);
    const forget = (): void => {
      for (const name of names) if (last.get(name) === running) last.delete(name);
    };
    for (const name of names) last.set(name, running);
    running.then(forget, forget);
    return running;
  }
}
