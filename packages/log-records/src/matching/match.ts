import type { Line, LinePosition } from "./line.ts";
import { LineSpan } from "./line-span.ts";

/** The position after `.*`. The line's end is found only if somebody asks for it. */
export const REST = 2 ** 30 - 1;

export class Capture {
  endLine: Line;
  end = -1;

  constructor(
    readonly name: string,
    readonly line: Line,
    readonly start: number,
  ) {
    this.endLine = line;
  }

  value(flags?: number): LineSpan {
    const last = this.end === REST ? undefined : { line: this.endLine, at: this.end };
    return new LineSpan(this.line, this.start, last, flags);
  }

  /** The very bytes, for a capture that has no seek in it. */
  read(): string {
    return this.line.read(this.start, this.end);
  }
}

export class Match implements LinePosition {
  readonly captures: Capture[] = [];
  /** Where it ends. */
  at = -1;
  /** How many later lines of the input it took in. */
  laterLines = 0;

  constructor(public line: Line) {}

  get(name: string): Capture | undefined {
    for (const capture of this.captures) if (capture.name === name) return capture;
    return undefined;
  }
}
