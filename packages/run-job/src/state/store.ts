import { accessSync, constants, existsSync, mkdirSync, readFileSync, renameSync } from "node:fs";
import { join, resolve } from "node:path";
import {
  CommandError,
  describeError,
  errorCode,
  FileLock,
  type Io,
  isExpected,
  reject,
  replaceFile,
  stateFolder,
} from "@pipewright/cli-kit";
import type { JobOptions } from "../flags.ts";
import { JOB_NAME } from "../jobs/job.ts";
import { closeKilledRun, emptyHistory, type History, hasDied, parseHistory } from "./history.ts";
import { writeMetricsFile } from "./metrics.ts";

/** The folder of the jobs' histories and locks. */
export class HistoryStore {
  readonly folder: string;

  constructor(
    private readonly options: JobOptions,
    private readonly io: Io,
  ) {
    this.folder = resolve(options.stateDir ?? join(stateFolder(io.variables), "jobs"));
  }

  prepare(): void {
    try {
      mkdirSync(this.folder, { recursive: true });
      accessSync(this.folder, constants.W_OK);
    } catch (error) {
      reject(`cannot keep state in ${this.folder}: ${describeError(error)}; give --state-dir`);
    }
  }

  /** Undefined while the job runs. */
  lockJob(name: string): Promise<FileLock | undefined> {
    this.prepare();
    return FileLock.tryToTake(join(this.folder, `${name}.lock`));
  }

  knows(name: string): boolean {
    return JOB_NAME.test(name) && existsSync(this.pathOf(name));
  }

  read(name: string): History {
    const history = this.load(name);
    if (!history)
      this.io.messages.warnOnce(
        name,
        `${this.pathOf(name)} is damaged; the next run sets it aside`,
      );
    if (history && hasDied(history)) closeKilledRun(history);
    return history ?? emptyHistory();
  }

  /** For the metrics, where one job's trouble must not become that of all. */
  tryToRead(name: string): History | undefined {
    try {
      return this.read(name);
    } catch (error) {
      if (!(error instanceof CommandError)) throw error;
      this.io.messages.warnOnce(name, `the metrics leave out ${name}: ${error.message}`);
      return undefined;
    }
  }

  /** A history that cannot be written is an error, and yet no reason not to run the job. */
  async update(name: string, change: (history: History) => void): Promise<void> {
    const path = this.pathOf(name);
    let lock: FileLock | undefined;
    try {
      // One lock for all jobs, since they may share a metrics file.
      lock = await FileLock.take(join(this.folder, ".lock"));
      const history = this.load(name) ?? this.setAside(path);
      change(history);
      replaceFile(path, `${JSON.stringify(history)}\n`);
      const { metricsFile } = this.options;
      if (metricsFile) await writeMetricsFile(metricsFile, name, this);
    } catch (error) {
      if (!isExpected(error)) throw error;
      const cause = describeError(error);
      this.io.messages.error(
        error instanceof CommandError ? cause : `cannot write ${path}: ${cause}`,
      );
    } finally {
      lock?.release();
    }
  }

  private pathOf(name: string): string {
    return join(this.folder, `${name}.json`);
  }

  private load(name: string): History | undefined {
    const path = this.pathOf(name);
    let text: string;
    try {
      text = readFileSync(path, "utf8");
    } catch (error) {
      if (errorCode(error) === "ENOENT") return emptyHistory();
      return reject(`cannot read ${path}: ${describeError(error)}`);
    }
    return parseHistory(text, path);
  }

  private setAside(path: string): History {
    renameSync(path, `${path}.damaged`);
    this.io.messages.warn(
      `${path} was damaged; it is kept as ${path}.damaged, and a new one is begun`,
    );
    return emptyHistory();
  }
}
