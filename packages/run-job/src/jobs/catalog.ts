import { statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import {
  attempt,
  CommandError,
  type ConfigEntry,
  readEach,
  reject,
  suggest,
} from "@pipewright/cli-kit";
import { type JobDefinition, readJob } from "./job.ts";

/** The jobs of the config file. */
export class JobCatalog {
  readonly path: string;
  private readonly entries: ReadonlyMap<string, ConfigEntry>;

  constructor(entries: ReadonlyMap<string, ConfigEntry> | undefined, config: string | undefined) {
    if (config === undefined)
      reject("jobs come from a config file; give --config FILE, or set PIPEWRIGHT_CONFIG");
    this.path = resolve(config);
    this.entries = entries ?? reject(`${config} has no "jobs:" section`);
  }

  /** The named jobs, or else all. Their problems are thrown together. */
  read(names: readonly string[], isToRun: boolean): JobDefinition[] {
    return readEach(names.length > 0 ? names : this.entries.keys(), (name) =>
      this.readOne(name, isToRun),
    );
  }

  readScheduled(names: readonly string[]): JobDefinition[] {
    const jobs = this.read(names, false);
    const lacking = names.length > 0 && jobs.find(({ schedule }) => !schedule);
    if (lacking) reject(`${lacking.name} has no schedule`);
    return jobs.filter(({ schedule }) => schedule);
  }

  /** A mistake in another job is shown, and does not keep this one from running. */
  readToRun(name: string): { job: JobDefinition; otherProblems: readonly string[] } {
    const others = [...this.entries.keys()].filter((other) => other !== name);
    const otherProblems = problemsOf(() => readEach(others, (other) => this.readOne(other, false)));
    try {
      return { job: this.readOne(name, true), otherProblems };
    } catch (error) {
      if (!(error instanceof CommandError)) throw error;
      throw new CommandError(...error.problems, ...otherProblems);
    }
  }

  /** Variables that lead the tools in a job, such as send-alert, to this config from any folder. */
  variablesFor(overlay: string | undefined): Record<string, string> {
    // What came through a pipe or a descriptor of ours cannot be read again.
    const isOpenToJobs =
      !/^\/(?:dev\/(?:stdin$|fd\/)|proc\/)/.test(this.path) &&
      attempt(() => statSync(this.path).isFile());
    return isOpenToJobs ? { PIPEWRIGHT_CONFIG: this.path, PIPEWRIGHT_ENV: overlay ?? "" } : {};
  }

  has(name: string): boolean {
    return this.entries.has(name);
  }

  refuseUnknown(name: string): never {
    return reject(
      `unknown job "${name}"${suggest(name, [...this.entries.keys()]) || "; --list shows them"}`,
    );
  }

  private readOne(name: string, isToRun: boolean): JobDefinition {
    const job = readJob(this.entries.get(name) ?? this.refuseUnknown(name), isToRun);
    return {
      ...job,
      cwd: job.cwd === undefined ? undefined : resolve(dirname(this.path), job.cwd),
    };
  }
}

function problemsOf(read: () => unknown): readonly string[] {
  try {
    read();
    return [];
  } catch (error) {
    if (error instanceof CommandError) return error.problems;
    throw error;
  }
}
