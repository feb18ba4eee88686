import type { Segment } from "@pipewright/sources";

interface SegmentOffsets {
  readonly markDone: NonNullable<Segment["markDone"]>;
  readonly firstLine: number;
  endLine: number;
}

/** Which lines of an input came from which segment, so that a cursor can be put at any line. */
export class LineOffsets {
  /** How many lines have been passed on. */
  lines = 0;
  /** Reading did not start at the first line, so their numbers are not known. */
  hasGap = false;
  /** A segment has been marked as done. The cursor's owner takes this back when it saves. */
  hasMoved = false;
  private readonly entries: SegmentOffsets[] = [];

  get isEmpty(): boolean {
    return this.entries.length === 0;
  }

  /** `buffered` lines of earlier segments have yet to be passed on. */
  begin({ markDone, isHistory, hasGap }: Segment, buffered: number): void {
    this.hasGap ||= Boolean(markDone ?? isHistory ?? hasGap);
    if (markDone)
      this.entries.push({ markDone, firstLine: this.lines + buffered, endLine: Infinity });
  }

  end(buffered: number): void {
    const last = this.entries.at(-1);
    if (last?.endLine === Infinity) last.endLine = this.lines + buffered;
  }

  /** Marks the segments that lie before `line`, and with `isLast` also the part of the one that holds it. */
  async markDone(line = this.lines, isLast = false): Promise<void> {
    for (let [entry] = this.entries; entry; [entry] = this.entries) {
      if (entry.endLine > line) {
        if (isLast && line > entry.firstLine) await entry.markDone(line - entry.firstLine);
        return;
      }
      this.entries.shift();
      await entry.markDone();
      this.hasMoved = true;
    }
  }
}
