// A job's own 126 or 127 is just a failure, so whether the command can run is settled beforehand.

import { accessSync, closeSync, constants, openSync, readSync, statSync } from "node:fs";
import { attempt, Exit, StatusError } from "@pipewright/cli-kit";

const DEFAULT_PATH = "/usr/local/bin:/usr/bin:/bin";

function isRunnable(path: string): boolean {
  const check = (): boolean => {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  };
  return attempt(check) ?? false;
}

function exists(path: string): boolean {
  return attempt(() => statSync(path)) !== undefined;
}

function interpreterOf(path: string): string | undefined {
  return attempt(() => {
    const [descriptor, head] = [openSync(path, "r"), Buffer.alloc(256)];
    const length = readSync(descriptor, head);
    closeSync(descriptor);
    return /^#![ \t]*(\S+(?:[^\n]*\r(?=\n))?)/.exec(head.toString("utf8", 0, length))?.[1];
  });
}

function candidatesFor(name: string, searchPath = DEFAULT_PATH): string[] {
  return name.includes("/")
    ? [name]
    : searchPath.split(":").map((folder) => `${folder || "."}/${name}`);
}

export function isProgram(name: string, searchPath: string | undefined): boolean {
  return candidatesFor(name, searchPath).some(isRunnable);
}

/** The file that a command's name stands for. */
export function findProgram(name: string, searchPath: string | undefined): string {
  const candidates = candidatesFor(name, searchPath);
  const path = candidates.find(isRunnable);
  if (path === undefined) {
    if (name !== "" && candidates.some(exists))
      throw new StatusError(
        Exit.cannotRun,
        `${name}: cannot be run; it must be a file, with chmod +x`,
      );
    const hint = /[\s|;<>=]/.test(name)
      ? "; give a shell line to --shell"
      : exists(name)
        ? `; write ./${name}`
        : "";
    throw new StatusError(Exit.notFound, `${name}: command not found${hint}`);
  }
  const interpreter = interpreterOf(path);
  if (interpreter?.endsWith("\r"))
    throw new StatusError(
      Exit.cannotRun,
      `${name}: cannot be run; its lines end in CRLF, so save it with LF`,
    );
  if (interpreter !== undefined && !isRunnable(interpreter))
    throw new StatusError(
      Exit.cannotRun,
      `${name}: cannot be run; its interpreter ${interpreter} is missing`,
    );
  return path;
}
