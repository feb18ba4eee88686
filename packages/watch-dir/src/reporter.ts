import { escapeControls, type Io, stringifyForTerminal, textToBytes } from "@pipewright/cli-kit";
import type { EventName, WatchOptions } from "./flags.ts";
import type { FileRecord } from "./record/folder.ts";

/** Prints the events that were asked for, and counts them. */
export class Reporter {
  readonly counts: Record<EventName, number> = { add: 0, change: 0, unlink: 0 };
  total = 0;

  constructor(
    private readonly options: WatchOptions,
    private readonly io: Io,
    private readonly isForPeople: boolean,
  ) {}

  get isFull(): boolean {
    return this.total >= (this.options.maxCount ?? Infinity);
  }

  report(event: EventName, file: FileRecord): void {
    if (this.isFull || !this.options.events.includes(event)) return;
    const text = this.format(event, file);
    if (text === undefined) return;
    this.io.out.bytes(textToBytes(text + (this.options.null ? "\0" : "\n")));
    this.counts[event]++;
    this.total++;
  }

  private format(event: EventName, { path, size, mtimeMs }: FileRecord): string | undefined {
    if (this.options.output === "json") {
      const state =
        event === "unlink" ? { size: null, mtime: null } : { size, mtime: new Date(mtimeMs) };
      return stringifyForTerminal({ event, path, ...state, time: new Date() });
    }
    if (this.options.null) return path;
    // Readers of lines also drop a CR at the end, and would then act on another file.
    if (!/\n|\r$/.test(path)) return this.isForPeople ? escapeControls(path) : path;
    this.io.messages.error(
      `${JSON.stringify(path)} was left out, since its name has a line break; use -0 or -o json`,
    );
    return undefined;
  }
}
