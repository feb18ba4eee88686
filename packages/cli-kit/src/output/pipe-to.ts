// --pipe-to: a pipe whose writer learns whether the reader did its job.

import type { Readable, Writable } from "node:stream";
import { CommandError, describeError } from "../errors/errors.ts";
import { option } from "../flags/declaration.ts";
import { text } from "../flags/values.ts";
import type { Receiver } from "./output.ts";

/** In a config file or the environment, it would also apply to the command that it starts. */
export const pipeToFlag = option(text("COMMAND"), {
  help: "Pipe the output to this shell command, and move the cursor only if that succeeds",
  scope: "command line",
  secret: true,
});

/**
 * Node gives a child a socket, which it cannot open as /dev/stdin, so `cat` fills a real pipe. When the
 * command has ended, `head` shows whether it left anything in there. Each part reports on descriptor 3,
 * and a part that is killed reports nothing.
 */
const SCRIPT = `trap : INT TERM
{ trap '' INT TERM; command -p cat 2>/dev/null && echo copied >&3; } | {
  trap : INT TERM
  /bin/sh -c "$1" 3>&-
  echo "status $?" >&3
  echo left $(command -p head -c 1 | command -p wc -c) >&3
}`;

export class PipedCommand implements Receiver {
  private started: Promise<Writable> | undefined;
  private ended: Promise<unknown> | undefined;
  private reports = "";

  constructor(private readonly command: string) {}

  onExit = (_failure: Error | undefined): void => {};

  open(): Promise<Writable> {
    this.started ??= this.start();
    return this.started;
  }

  async write(bytes: Buffer): Promise<void> {
    const input = await this.open();
    if (await new Promise((resolve) => input.write(bytes, resolve))) await this.end();
  }

  async end(): Promise<void> {
    (await this.started)?.end();
    await this.ended;
    if (!this.started) return;
    const isWhole = ["copied\n", "left 0\n"].every((report) => this.reports.includes(report));
    const failure = this.failure() ?? (isWhole ? undefined : notDelivered("was cut off"));
    if (failure) throw failure;
  }

  private async start(): Promise<Writable> {
    const { spawn } = await import("node:child_process");
    const child = spawn("/bin/sh", ["-c", SCRIPT, "sh", this.command], {
      stdio: ["pipe", "inherit", "inherit", "pipe"],
    });
    this.ended = new Promise((resolve) => child.on("close", resolve));
    child.on("error", (error) =>
      this.onExit(notDelivered(`did not start: ${describeError(error)}`)),
    );
    (child.stdio[3] as Readable).on("data", (report) => {
      this.reports += report;
      if (this.reports.includes("status")) this.onExit(this.failure());
    });
    return (child.stdin as Writable).on("error", () => {});
  }

  private failure(): Error | undefined {
    const status = /status (\d+)/.exec(this.reports)?.[1] ?? "0";
    if (status !== "0") return notDelivered(`ended with status ${status}`);
    return this.reports.includes("left 1")
      ? notDelivered("did not read all the output")
      : undefined;
  }
}

/** The command is not repeated, since it may hold a webhook's secret. */
function notDelivered(how: string): Error {
  return new CommandError(`the command of --pipe-to ${how}, so nothing counts as delivered`);
}
