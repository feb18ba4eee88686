import { spawn } from "node:child_process";
import type { Writable } from "node:stream";
import { CommandError, describeError, errorCode, pause } from "@pipewright/cli-kit";
import { chunksOf, fromChunks, MissingProgram, type Source } from "./source.ts";

export interface Program {
  readonly name: string;
  readonly args: readonly string[];
  /** Says how to get it. */
  readonly ifMissing: string;
  readonly input?: Source;
  /** Called at the end of its output with its standard error. It throws if that shows a failure. */
  check(messages: string, hasFailed: boolean): void;
}

const MOST_MESSAGE_CHARACTERS = 16 * 1024;
/** A signal to all of a service's processes may reach the program first. */
const OWN_SIGNAL_MS = 100;

/** The standard output of a system program. Closing it ends the program. */
export function outputOf({ name, args, ifMissing, input, check }: Program): Source {
  // In a session of its own, so that Ctrl-C does not cut its output short.
  const child = spawn(name, args, { env: { ...process.env, LC_ALL: "C" }, detached: true });
  let messages = "";
  let isClosed = false;
  let failure: unknown;
  child.on("error", (error) => {
    failure =
      errorCode(error) === "ENOENT"
        ? new MissingProgram(`the program ${name} is not installed; ${ifMissing}`)
        : new MissingProgram(`cannot run ${name}: ${describeError(error)}`);
  });
  const ended = new Promise((resolve) => child.on("close", resolve));
  child.stderr.setEncoding("utf8").on("data", (text: string) => {
    messages = (messages + text).slice(-MOST_MESSAGE_CHARACTERS);
  });
  // Node throws away the output of a program that ends while nothing listens.
  child.stdout.on("readable", () => {});
  feed(input, child.stdin).catch((error: unknown) => {
    failure ??= error;
  });

  async function* output(): AsyncGenerator<Uint8Array> {
    try {
      yield* child.stdout;
    } catch (error) {
      if (!isClosed) throw error;
    }
    await ended;
    if (child.signalCode && !isClosed) await pause(OWN_SIGNAL_MS);
    if (isClosed) return;
    if (failure) throw failure;
    if (child.signalCode) throw new CommandError(`${name} was killed by ${child.signalCode}`);
    check(messages.trim(), child.exitCode !== 0);
  }
  const close = (): void => {
    isClosed = true;
    child.kill("SIGKILL");
    child.stdout.destroy();
    input?.close();
  };
  return fromChunks(output(), { close });
}

async function feed(input: Source | undefined, stdin: Writable): Promise<void> {
  // A program that stops reading says why itself.
  stdin.on("error", () => {});
  try {
    for await (const chunk of input ? chunksOf(input) : [])
      if (await new Promise((resolve) => stdin.write(chunk, resolve))) return;
  } finally {
    stdin.end();
  }
}
