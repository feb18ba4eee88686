import { type Messages, reject } from "@pipewright/cli-kit";
import { outputOf } from "../bytes/program.ts";
import { chunksOf, type Source } from "../bytes/source.ts";
import { type Entry, ExportReader } from "./export-format.ts";

const NO_FILES = /^No journal files were found/m;

/** What journalctl says, often with status 0, where its output is not all that was asked for. */
const PROBLEMS: readonly (readonly [said: RegExp, problem: string])[] = [
  [
    /insufficient permissions|not seeing messages from other users|Permission denied/,
    "this user cannot read all of it; use sudo, or join the group systemd-journal",
  ],
  [/^Failed to add filter for units: No data/m, "no unit in it matches --unit"],
];

/** Runs the system's journalctl on one journal. */
export class Journalctl {
  constructor(
    private readonly folder: string | undefined,
    private readonly messages: Messages,
    private readonly stop: AbortSignal,
  ) {}

  /**
   * The cursor of the newest entry of any unit, and whether there is any file. Only with an output for
   * people does journalctl tell what it cannot see.
   */
  async probe(): Promise<{ last: string | undefined; hasFiles: boolean }> {
    let [tail, hasFiles] = ["", true];
    const args = ["--lines=1", "--output=short", "--show-cursor"];
    for await (const chunk of this.run(args, () => (hasFiles = false)))
      tail = (tail + chunk.toString("latin1")).slice(-4096);
    return { last: /(?:^|\n)-- cursor: (\S+)\n$/.exec(tail)?.[1], hasFiles };
  }

  /** The entries as they come, some at a time. */
  async *entries(args: readonly string[]): AsyncGenerator<Entry[]> {
    const reader = new ExportReader();
    for await (const chunk of this.run(["--output=export", ...args])) {
      const entries = reader.push(chunk);
      if (entries.length > 0) yield entries;
    }
  }

  /** Up to `count` entries from the start of the output. */
  async first(count: number, args: readonly string[]): Promise<Entry[]> {
    const found: Entry[] = [];
    for await (const entries of this.entries(args)) if (found.push(...entries) >= count) break;
    return found.slice(0, count);
  }

  private async *run(args: readonly string[], onNoFiles?: () => void): AsyncGenerator<Buffer> {
    const { folder, stop } = this;
    if (stop.aborted) return;
    const output: Source = outputOf({
      name: "journalctl",
      args: ["--no-pager", ...(folder === undefined ? [] : [`--directory=${folder}`]), ...args],
      ifMissing: "it comes with systemd, and reads the journal",
      check: (said, hasFailed) => {
        const problem = PROBLEMS.find(([pattern]) => pattern.test(said))?.[1];
        if (problem) reject(problem);
        if (NO_FILES.test(said)) onNoFiles?.();
        else if (hasFailed)
          reject(`journalctl failed: ${said.split("\n").at(-1) || "it gave no reason"}`);
        for (const line of said.split("\n"))
          if (line && !NO_FILES.test(line)) this.messages.warnOnce(line, `journalctl: ${line}`);
      },
    });
    stop.addEventListener("abort", output.close);
    try {
      yield* chunksOf(output);
    } finally {
      stop.removeEventListener("abort", output.close);
      output.close();
    }
  }
}
