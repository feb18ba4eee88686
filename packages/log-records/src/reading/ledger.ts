import type { Segment } from "../input/input.ts";

interface Entry {
  readonly segment: Segment;
  readonly firstLine: number;
  endLine: number;
}

/** Which lines of an input came from which segment, so that a cursor can be put at any line. */
export class Ledger {
  /** How many lines have been passed on. */
  lines = 0;
  isResumable = false;
  private readonly entries: Entry[] = [];

  /** `buffered` lines of earlier segments have yet to be passed on. */
  begin(segment: Segment, buffered: number): void {
    this.isResumable ||= segment.settle !== undefined || segment.isHistory === true;
    if (segment.settle)
      this.entries.push({ segment, firstLine: this.lines + buffered, endLine: Infinity });
  }

  end(buffered: number): void {
    const last = this.entries.at(-1);
    if (last?.endLine === Infinity) last.endLine = this.lines + buffered;
  }

  /** Settles the segments that lie before `line`, and with `isLast` also the one that holds it. */
  async settle(line: number, isLast: boolean): Promise<void> {
    for (let [entry] = this.entries; entry; [entry] = this.entries) {
      if (entry.endLine > line) {
        if (isLast && line > entry.firstLine) await entry.segment.settle?.(line - entry.firstLine);
        return;
      }
      this.entries.shift();
      await entry.segment.settle?.();
    }
  }
}
