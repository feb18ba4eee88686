import { counted, Exit, formatSize, type Io, StatusError } from "@pipewright/cli-kit";
import { ByteInput } from "@pipewright/sources";
import type { LoadOptions } from "../flags.ts";
import { within } from "../within.ts";
import { countOf } from "./bytes.ts";
import { decodedUnlessUtf8, legacyEncodingOf } from "./client-encoding.ts";
import { isTextFormat } from "./dialect.ts";
import { isBeingWritten } from "./open-file.ts";

/** A row past this is looked at again only when it has doubled, or when the input pauses. */
const LONG_ROW_BYTES = 256 * 1024;
const PAUSE_MS = 50;

/** The bytes of the input that have been read and not yet used. */
export class UnreadBytes {
  text = "";
  position = 0;
  /** The line that starts at `position`. */
  line = 1;
  /** No more will come. After a signal, that is short of the input's end. */
  isOver = false;
  readonly input: ByteInput;
  readonly mostRowBytes: number;
  /** The one that the user has named. */
  readonly encoding: string | undefined;
  private readonly chunks: AsyncIterator<Buffer>;
  private pending: Promise<IteratorResult<Buffer>> | undefined;
  private hasWriter: boolean | undefined;
  private readonly blankAdvice: string;
  private convertsCr = false;
  private readonly blankRows = { count: 0, line: 0 };

  constructor(
    private readonly operand: string,
    options: LoadOptions,
    clientEncoding: string | undefined,
    private readonly io: Io,
  ) {
    const { encoding, maxRow } = options;
    this.blankAdvice = isTextFormat(options)
      ? ""
      : "; CSV writes a row of NULLs in the same way, so copy such rows with --format text";
    this.input = new ByteInput(operand, { encoding, keepsCr: true }, io);
    this.mostRowBytes = maxRow;
    const legacy = encoding ? undefined : legacyEncodingOf(clientEncoding);
    this.encoding = encoding ?? legacy;
    const onUtf8 = (): void =>
      io.messages.warn(`${this.input.name} is UTF-8, so client_encoding does not count for it`);
    const chunks = this.input.chunks(io.stop);
    this.chunks = legacy ? decodedUnlessUtf8(chunks, legacy, onUtf8) : chunks;
  }

  /** What is left is a whole row, even without a line end. Ask only if it has none, since this looks through /proc. */
  get hasEnded(): boolean {
    if (!this.isOver || !this.input.hasEnded) return false;
    this.hasWriter ??= isBeingWritten(this.operand, this.input.bytesRead);
    return !this.hasWriter;
  }

  get hasHalfRow(): boolean {
    return this.hasWriter === true && this.unused > 0;
  }

  get lineEnd(): string {
    return this.input.endsInCr && !this.convertsCr ? "\r" : "\n";
  }

  /** For a format in which no value can hold a CR. */
  endLinesInLf(): void {
    this.convertsCr = this.input.endsInCr;
    this.append("");
  }

  noteBlankRows(count: number, line: number): void {
    if (this.blankRows.count === 0) this.blankRows.line = line;
    this.blankRows.count += count;
  }

  warn(message: string): void {
    this.io.messages.warnOnce(message, `${this.input.name}: line ${this.line}: ${message}`);
  }

  tellWhatWasLeftOut(): void {
    const { count, line } = this.blankRows;
    if (count > 0)
      this.io.messages.warn(
        `${this.input.name}: left out ${counted(count, "blank row")}, from line ${line} on${this.blankAdvice}`,
      );
    if (this.hasHalfRow)
      this.warn(
        "this row is left out, since it has no end yet and the file is still being written",
      );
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
  findLineEnd(lineEnd = this.lineEnd): number | undefined {
    const index = this.text.indexOf(lineEnd, this.position);
    if (index >= 0) return index + 1;
    return this.unused > 0 && this.hasEnded ? this.text.length : undefined;
  }

  /** Until a line with something on it has begun. */
  async skipEmptyLines(): Promise<void> {
    for (;;) {
      const [spaces = ""] = /^[ \t\r\n]*/.exec(this.text.slice(this.position)) ?? [];
      const isAll = spaces.length === this.unused;
      const { lineEnd } = this;
      this.advance(this.position + spaces.lastIndexOf(lineEnd) + 1, countOf(lineEnd, spaces));
      if (!isAll || this.isOver) return;
      await this.fillForRow();
    }
  }

  /** Also waits for the start of that line. */
  async skipLinesBefore(line: number, lineEnd?: string): Promise<void> {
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
      if (!this.input.hasEnded && !this.io.stop.aborted) throw new StatusError(Exit.trouble);
      this.isOver = true;
      return false;
    }
    this.append(next.value.toString("latin1"));
    return true;
  }

  private append(more: string): void {
    const text = this.text.slice(this.position) + more;
    this.text = this.convertsCr ? text.replace(/\r\n?/g, "\n") : text;
    this.position = 0;
  }
}
