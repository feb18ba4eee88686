import { getSystemErrorMap } from "node:util";

/** An expected failure. It is shown as one message a problem, with no stack trace. */
export class CommandError extends Error {
  readonly problems: readonly string[];

  constructor(...problems: string[]) {
    super(problems.join("\n"));
    this.problems = problems;
  }
}

export function reject(problem: string): never {
  throw new CommandError(problem);
}

/** One that ends the command with a status of its own, and may have nothing to say. */
export class StatusError extends CommandError {
  constructor(
    readonly status: number,
    ...problems: string[]
  ) {
    super(...problems);
  }
}

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** True for the failures of the world (a missing file, a full disk), false for bugs. */
export function isExpected(error: unknown): boolean {
  return error instanceof CommandError || (error instanceof Error && "syscall" in error);
}

/** Undefined if a system call fails, for where a missing or forbidden file is no problem. */
export function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof Error && "syscall" in error) return undefined;
    throw error;
  }
}

/** The cause in plain words: "no such file or directory", without Node's code and call. */
export function describeError(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const { errno, syscall } = error as NodeJS.ErrnoException;
  const known = syscall && errno !== undefined ? getSystemErrorMap().get(errno) : undefined;
  return known?.[1] ?? error.message;
}
