import { resolve } from "node:path";
import { type Io, reject } from "@pipewright/cli-kit";
import type { CursorFile } from "./cursor/cursor-file.ts";
import { FileGroup, withoutBracedPaths } from "./finding/file-group.ts";
import { byLog } from "./finding/rotations.ts";
import { readsJournal, type SourceOptions } from "./flags.ts";
import { type Input, STDIN_OPERAND } from "./inputs/input.ts";
import { isStream } from "./inputs/rereading.ts";
import { WholeInput } from "./inputs/whole-input.ts";
import type { JournalOptions } from "./journal/journal-input.ts";
import type { Tracker } from "./tracking/tracker.ts";

/** The inputs that a command's operands and flags stand for. */
export class Sources {
  readonly inputs: Input[] = [];
  private cursor: CursorFile | undefined;
  private tracker: Tracker | undefined;

  private constructor(
    private readonly options: SourceOptions & JournalOptions,
    private readonly io: Io,
  ) {}

  /** Waits for any other run that has the cursor. There are no inputs if a stop ends the wait. */
  static async open(options: SourceOptions & JournalOptions, io: Io): Promise<Sources> {
    const sources = new Sources(options, io);
    await sources.addInputs();
    return sources;
  }

  /** The files that come into a followed glob or folder. */
  async *later(stop: AbortSignal): AsyncGenerator<Input> {
    if (this.tracker) yield* this.tracker.later(stop);
  }

  /** Notes how far the segments are marked as done. The function that is returned saves that in the cursor. */
  checkpoint(): () => void {
    this.tracker?.updateCursor();
    return this.cursor?.snapshot() ?? (() => {});
  }

  /** Lets the next run have the cursor. */
  close(): void {
    this.cursor?.close();
  }

  private async addInputs(): Promise<void> {
    const { options, io, inputs } = this;
    const hasJournal = readsJournal(options);
    // Standard input can be read only once.
    const operands = (io.operands.length > 0 || hasJournal ? io.operands : [STDIN_OPERAND])
      .flatMap(withoutBracedPaths)
      .filter((operand, index, all) => operand !== STDIN_OPERAND || all.indexOf(operand) === index);
    const isTracked = options.follow || options.cursor !== undefined;
    if (isTracked && !(await this.startTracking(operands))) return;
    if (hasJournal) {
      const { JournalInput } = await import("./journal/journal-input.ts");
      inputs.push(new JournalInput(options, this.cursor, io));
    }
    for (const operand of operands) {
      const group = operand === STDIN_OPERAND ? undefined : await FileGroup.of(operand);
      for (const input of group ? this.inputsOfGroup(group) : this.inputsOfFile(operand))
        inputs.push(input);
    }
    await this.tracker?.restore();
  }

  private async startTracking(operands: readonly string[]): Promise<boolean> {
    const { options, io } = this;
    if (options.cursor !== undefined) {
      const stream = operands.find(isStream);
      const name = stream === STDIN_OPERAND ? "standard input" : stream;
      if (name) reject(`--cursor cannot keep a place in ${name}; name a log file`);
      const cursorPath = resolve(options.cursor);
      if (operands.some((operand) => resolve(operand) === cursorPath))
        reject(
          `${options.cursor} is named as the cursor and as a log; give the cursor a file of its own`,
        );
      const { CursorFile } = await import("./cursor/cursor-file.ts");
      this.cursor = await CursorFile.open(options.cursor, io);
      if (!this.cursor) return false;
    }
    const { Tracker } = await import("./tracking/tracker.ts");
    const paths = new Set(operands.map((operand) => resolve(operand)));
    this.tracker = new Tracker(options, this.cursor, paths, io);
    return true;
  }

  private inputsOfFile(name: string): Input[] {
    const { tracker, options, io } = this;
    if (tracker && !isStream(name)) return tracker.addFile(name);
    return [new WholeInput(name, { kind: "log", encoding: options.encoding }, io)];
  }

  private inputsOfGroup(group: FileGroup): Input[] {
    const { tracker, io } = this;
    const inputs =
      tracker?.addGroup(group) ??
      [...byLog(group.list().filter((name) => !io.out.writesToPath(name)))]
        .flatMap(([log, rotations]) => [...rotations, log])
        .flatMap((name) => this.inputsOfFile(name));
    const problem = inputs.length === 0 && group.whyEmpty();
    if (problem && tracker && group.isReadable) io.messages.warn(`${problem} yet`);
    else if (problem) io.messages.error(problem);
    return inputs;
  }
}
