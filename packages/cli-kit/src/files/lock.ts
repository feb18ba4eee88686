import { closeSync, constants, openSync } from "node:fs";
import { attempt, describeError, reject } from "../errors/errors.ts";
import { createFile } from "./stored-state.ts";

/**
 * An exclusive flock(2), which the kernel drops when its holders die, so it is never stale. Node
 * has no call for it, but a lock that flock(1) takes on our descriptor stays with that descriptor.
 */
export class FileLock {
  private constructor(readonly descriptor: number) {}

  /** Undefined if another process has it. */
  static tryToTake(path: string): Promise<FileLock | undefined> {
    return FileLock.ask(path, ["-n"]);
  }

  /** Waits for its turn. Undefined if `stop` is aborted first. */
  static async take(path: string, stop?: AbortSignal): Promise<FileLock | undefined> {
    return stop?.aborted ? FileLock.tryToTake(path) : FileLock.ask(path, [], stop);
  }

  private static async ask(
    path: string,
    flags: readonly string[],
    signal?: AbortSignal,
  ): Promise<FileLock | undefined> {
    const { spawn } = await import("node:child_process");
    let descriptor: number;
    try {
      descriptor =
        attempt(() => createFile(path, 0o600, true)) ??
        openSync(path, constants.O_RDWR | constants.O_CREAT, 0o600);
    } catch (error) {
      return reject(`cannot open the lock ${path}: ${describeError(error)}`);
    }
    const child = spawn("flock", [...flags, "3"], {
      stdio: ["ignore", "ignore", "pipe", descriptor],
      env: { PATH: `${process.env.PATH}:/usr/bin:/bin` },
      signal,
    });
    let problem = "";
    child.stderr?.on("data", (text) => {
      problem += text;
    });
    child.on("error", (error) => {
      problem = `cannot run flock, from util-linux: ${describeError(error)}`;
    });
    const [status, killer] = await new Promise<unknown[]>((resolve) =>
      child.on("close", (...ending) => resolve(ending)),
    );
    if (status === 0) return new FileLock(descriptor);
    closeSync(descriptor);
    if (signal?.aborted) return undefined;
    // A signal to our whole process group is not meant for it.
    if (killer) return FileLock.ask(path, flags, signal);
    return problem ? reject(`cannot lock ${path}: ${problem.trim()}`) : undefined;
  }

  release(): void {
    closeSync(this.descriptor);
  }
}
