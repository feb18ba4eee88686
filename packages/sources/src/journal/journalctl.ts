import { type Messages, reject } from "@pipewright/cli-kit";
import { outputOf } from "../bytes/program.ts";
import { chunksOf, type Source } from "../bytes/source.ts";
import { ExportReader, type JournalEntry } from "./export-format.ts";

const NO_FILES = /^No journal files were found/m;

const NO_UNIT = /^Failed to add filter for units: No data/m;
/** journalctl says these with status 0, though its output is not all that was asked for. */
const FORBIDDEN = /insufficient permissions|not seeing messages from other users|Permission denied/;
const DAMAGED = /truncated|corrupt|ignoring file/;

/** Runs the system's journalctl on one journal. */
export class Journalctl {
  private readonly told = new Set<string>();

  constructor(
    private readonly folder: string | undefined,
    /** A damaged file stays for weeks, so only the first run of a cursor fails for it. */
    private readonly isStrict: boolean,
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
  async *entries(args: readonly string[], limitMs?: number): AsyncGenerator<JournalEntry[]> {
    const reader = new ExportReader();
    for await (const chunk of this.run(["--output=export", ...args], undefined, limitMs)) {
      const entries = reader.push(chunk);
      if (entries.length > 0) yield entries;
    }
  }

  /** Up to `count` entries from the start of the output. */
  async first(count: number, args: readonly string[]): Promise<JournalEntry[]> {
    const found: JournalEntry[] = [];
    for await (const entries of this.entries(args)) if (found.push(...entries) >= count) break;
    return found.slice(0, count);
  }

  private async *run(
    args: readonly string[],
    onNoFiles?: () => void,
    limitMs?: number,
  ): AsyncGenerator<Buffer> {
    const { folder, stop } = this;
    if (stop.aborted) return;
    const output: Source = outputOf({
      name: "journalctl",
      args: ["--no-pager", ...(folder === undefined ? [] : [`--directory=${folder}`]), ...args],
      ifMissing: "it comes with systemd, and reads the journal",
      check: (said, hasFailed) => this.check(said, hasFailed, onNoFiles),
    });
    stop.addEventListener("abort", output.close);
    const timer = limitMs && setTimeout(output.close, limitMs);
    try {
      yield* chunksOf(output);
    } finally {
      clearTimeout(timer);
      stop.removeEventListener("abort", output.close);
      output.close();
    }
  }

  private check(said: string, hasFailed: boolean, onNoFiles: (() => void) | undefined): void {
    if (FORBIDDEN.test(said))
      reject("this user cannot read all of it; use sudo, or join the group systemd-journal");
    const lines = said.split("\n").filter(Boolean);
    const others = lines.filter((line) => !NO_FILES.test(line) && !NO_UNIT.test(line));
    if (hasFailed && others.length === lines.length)
      reject(`journalctl failed: ${lines.at(-1) ?? "it gave no reason"}`);
    if (NO_FILES.test(said)) onNoFiles?.();
    for (const line of others.filter((other) => !this.told.has(other))) {
      this.told.add(line);
      this.messages[this.isStrict && DAMAGED.test(line) ? "error" : "warn"](`journalctl: ${line}`);
    }
  }
}
