import { Exit, formatSize, type Io, StatusError } from "@pipewright/cli-kit";
import type { ByteInput } from "@pipewright/sources";
import { within } from "../within.ts";
import { countOf } from "./bytes.ts";

/** A row past this is looked at again only when it has doubled, or when the input pauses. */
const LONG_ROW_BYTES = 256 * 1024;
const PAUSE_MS = 50;

/** The bytes of the input that have been read and not yet used. */
export class Feed {
  text = "";
  position = 0;
  /** The line that starts at `position`. */
  line = 1;
  /** No more will come. After a signal, that is short of the input's end. */
  isOver = false;
  private readonly chunks: AsyncIterator<Buffer>;
  private pending: Promise<IteratorResult<Buffer>> | undefined;

  constructor(
    readonly input: ByteInput,
    readonly mostRowBytes: number,
    private readonly io: Io,
  ) {
    this.chunks = input.chunks(io.stop);
  }

  /** What is left is a whole row, even without a line end. */
  get hasEnded(): boolean {
    return this.input.hasEnded;
  }

  get unused(): number {
    return this.text.length - this.position;
  }

  get isAtBlankLine(): boolean {
    return /^[ \t,;|]*[\r\n]/.test(this.text.slice(this.position));
  }

  advance(end: number, lines: number): void {
    this.position = end;
    this.line += lines;
  }

  /** Where the current line ends, after its line end. Undefined while it is not whole. */
  findLineEnd(lineEnd = "\n"): number | undefined {
    const index = this.text.indexOf(lineEnd, this.position);
    if (index >= 0) return index + 1;
    return this.hasEnded && this.unused > 0 ? this.text.length : undefined;
  }

  /** Until a line with something on it has begun. */
  async skipEmptyLines(): Promise<void> {
    for (;;) {
      const [spaces = ""] = /^[ \t\r\n]*/.exec(this.text.slice(this.position)) ?? [];
      const isAll = spaces.length === this.unused;
      this.advance(this.position + spaces.lastIndexOf("\n") + 1, countOf("\n", spaces));
      if (!isAll || this.isOver) return;
      await this.fillForRow();
    }
  }

  /** Also waits for the start of that line. */
  async skipLinesBefore(line: number, lineEnd = "\n"): Promise<void> {
    while (this.line < line || this.unused === 0) {
      const end = this.findLineEnd(lineEnd);
      if (end !== undefined) this.advance(end, 1);
      else if (this.isOver) return;
      else await this.fillForRow();
    }
  }

  /** Reads on, for a row that is not whole yet. */
  async fillForRow(waitMs = Infinity): Promise<void> {
    const before = this.unused;
    this.checkLength(before);
    let isFlowing = await this.fill(waitMs);
    const enough = before > LONG_ROW_BYTES ? Math.min(2 * before, this.mostRowBytes + 1) : 0;
    while (isFlowing && this.unused < enough) isFlowing = await this.fill(PAUSE_MS);
  }

  checkLength(rowBytes: number): void {
    if (rowBytes <= this.mostRowBytes) return;
    throw new StatusError(
      Exit.no,
      `${this.input.name}: line ${this.line}: this row is over ${formatSize(this.mostRowBytes)}; ` +
        "look for a quote that is never closed, or raise --max-row",
    );
  }

  /** False if nothing came in time, or if nothing is left. */
  async fill(waitMs: number): Promise<boolean> {
    // A file is read without a pause, in which the server's answers and signals would be seen.
    await new Promise(setImmediate);
    this.pending ??= this.chunks.next();
    const next = await within(waitMs, this.pending);
    if (!next) return false;
    this.pending = undefined;
    if (next.done) {
      // ByteInput has said what went wrong.
      if (!this.hasEnded && !this.io.stop.aborted) throw new StatusError(Exit.trouble);
      this.isOver = true;
      return false;
    }
    this.text = this.text.slice(this.position) + next.value.toString("latin1");
    this.position = 0;
    return true;
  }
}
