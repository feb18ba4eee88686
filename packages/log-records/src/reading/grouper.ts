import { limitRegexTime } from "@pipewright/cli-kit";
import type { LineContext } from "../grammar/context.ts";
import type { ReadLine } from "../grammar/grammar.ts";
import type { Kernel } from "../kernel/kernel.ts";
import { ESCAPED_TEXT, KIND_SKIPPED, KIND_TEXT, PARTIAL, SPANS_LINES } from "../line-code.ts";
import type { Templates } from "../templates/templates.ts";

/** Readings are kept for the sink, which would otherwise make them again. Many would only burden the garbage collector. */
const MOST_KEPT_READINGS = 256;

export interface GrouperOptions {
  readonly templates: Templates;
  readonly maxLine: number;
  onLongLine(index: number): void;
}

/** Finishes the kernel's codes: asks the grammar about unread lines, and marks where records open. */
export class Grouper {
  known = new Map<number, ReadLine>();

  constructor(
    private readonly kernel: Kernel,
    private readonly options: GrouperOptions,
  ) {}

  /**
   * Returns how many of the `count` lines are done. Unless `isFinal`, it stops before a line that
   * cannot be read without more than the whole lines up to `end`.
   */
  group(count: number, end: number, isFinal: boolean): number {
    const { kernel } = this;
    kernel.catchUp();
    if (this.known.size > 0) this.known = new Map();
    const longLines = this.markLongLines(count);
    const byRegex = this.options.templates.grammar.hasRegex ? this.readAll(count) : [];

    let index = kernel.exports.groupLines(0, count);
    for (; index < count; index = kernel.exports.groupLines(index, count))
      if (!this.read(index, end, isFinal, byRegex[index])) break;
    for (const line of longLines) if (line < index) this.options.onLongLine(line);
    return index;
  }

  private markLongLines(count: number): number[] {
    const { codes, starts } = this.kernel;
    const isLong = (from: number, to: number): boolean =>
      (starts[to] ?? 0) - (starts[from] ?? 0) > this.options.maxLine + 1;
    const longLines: number[] = [];
    for (let index = isLong(0, count) ? 0 : count; index < count; index++) {
      if (!isLong(index, index + 1)) continue;
      longLines.push(index);
      codes[index] = KIND_SKIPPED;
    }
    return longLines;
  }

  /** With a user's regex, all lines are read under one time limit. Those that ask for later lines are left out. */
  private readAll(count: number): (ReadLine | undefined)[] {
    const { kernel } = this;
    const lines: (ReadLine | undefined)[] = [];
    limitRegexTime((kernel.starts[count] ?? 0) - (kernel.starts[0] ?? 0), () => {
      for (let index = 0; index < count; index++) {
        let looksAhead = kernel.codes[index] === KIND_SKIPPED;
        const lookahead = (): Iterator<string> => {
          looksAhead = true;
          return [].values();
        };
        const read = looksAhead
          ? undefined
          : this.options.templates.grammar.read(kernel.lineAt(index), lookahead);
        lines[index] = looksAhead ? undefined : read;
      }
    });
    return lines;
  }

  /** False if the line must wait for later ones. */
  private read(index: number, end: number, isFinal: boolean, ready: ReadLine | undefined): boolean {
    const { kernel } = this;
    let isWaiting = false;
    const hashOf = ({ names }: LineContext): number =>
      kernel.hashOf(names.map(({ bytes }) => bytes));
    function* lookahead(context: LineContext): Generator<string> {
      // The rest of an earlier line is not read for itself, however it looks.
      if (kernel.exports.isOwedLine(KIND_TEXT | context.flags, hashOf(context))) return;
      yield* kernel.linesAfter(index, end);
      isWaiting = !isFinal;
    }
    const [read, isLearnt] = ready
      ? [ready, false]
      : this.options.templates.read(kernel, index, lookahead);
    if (isWaiting) return false;
    if (isLearnt && kernel.rescan(index)) return true;
    // Nothing says whether the bytes show all of the text, so a search must look at the record.
    kernel.setLine(index, read.code | ESCAPED_TEXT, hashOf(read.context));
    if (read.code & (PARTIAL | SPANS_LINES) || ready || this.known.size < MOST_KEPT_READINGS)
      this.known.set(index, read);
    return true;
  }
}
