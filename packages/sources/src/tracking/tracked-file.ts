import { closeSync, fstatSync, type Stats, statSync } from "node:fs";
import { attempt, reject } from "@pipewright/cli-kit";
import { bytesAt, openForReading, readRange } from "../bytes/descriptor.ts";
import { Lookahead, MissingProgram } from "../bytes/source.ts";
import { fullyDecompressed, isCompressed, LONGEST_MAGIC } from "../compression/decompress.ts";
import type { FileMark } from "../cursor/cursor-file.ts";
import { targetOf } from "../finding/neighbours.ts";
import type { RangeSearch, Segment } from "../inputs/input.ts";
import { detectEncoding, type Encoding, isUtf8Lines, SAMPLE_BYTES } from "../text/encoding.ts";
import { lastLineEnd, logText, takeLines } from "../text/log-text.ts";
import { Position, TAIL_BYTES } from "./position.ts";

/** How much is read again before a cursor, to find the record that the next lines continue. */
const HISTORY_BYTES = 256 * 1024;
const BLOCK_BYTES = 64 * 1024;
/** A line end is told by the bytes before it. */
const OVERLAP_BYTES = 256;

/** Tells one file from all others, for as long as it exists and the machine is up. */
export function identityAt(path: string): string | undefined {
  const stats = attempt(() => statSync(path, { bigint: true }));
  return stats && `${stats.dev}:${stats.ino}`;
}

/** What a cursor keeps of an identity: a device's number can change at a reboot. */
export function inodeAt(path: string): string | undefined {
  return identityAt(path)?.split(":")[1];
}

/** An open file that is read a stretch at a time, whatever becomes of its name. */
export class TrackedFile {
  /** Its own name when it was opened, through any link. */
  readonly path: string;
  /** Its first bytes as they were read, which outlast a truncation. */
  head: Buffer = Buffer.alloc(0);
  readonly identity: string;
  readonly inode: string;
  /** How far it has been dealt with. */
  mark: FileMark;
  /** Set when it is closed, so that what was read of it can still be marked as done. */
  private lastStats: Stats | undefined;
  /** How far it has been read. */
  private position = new Position();
  /** No line ends between the position and here. */
  private searchedTo = 0;
  /** The end of the last whole line that was seen. */
  private seenEnd = 0;
  /** The content that is being decompressed, which may take a program. */
  private content: Lookahead | undefined;
  private encoding: Encoding | undefined;
  private finishedSize: number | undefined;
  private readonly descriptor: number;

  constructor(
    path: string,
    private readonly namedEncoding: string | undefined,
  ) {
    this.descriptor = openForReading(path);
    this.path = targetOf(path);
    const { dev, ino } = fstatSync(this.descriptor, { bigint: true });
    [this.identity, this.inode] = [`${dev}:${ino}`, String(ino)];
    this.mark = this.markAt(this.position);
  }

  get stats(): Stats {
    return this.lastStats ?? fstatSync(this.descriptor);
  }

  get offset(): number {
    return this.position.offset;
  }

  get isCompressed(): boolean {
    return isCompressed(this.bytesAt(0, LONGEST_MAGIC));
  }

  get hasUnread(): boolean {
    return this.isCompressed
      ? this.finishedSize !== this.stats.size
      : this.stats.size > this.offset;
  }

  /** Whether all that has been read has also been dealt with. */
  get isDone(): boolean {
    return (
      this.finishedSize === this.mark.finishedSize &&
      (this.isCompressed || this.mark.offset === this.offset)
    );
  }

  /** False once the file has been truncated, even if it has since grown past the position. */
  get isIntact(): boolean {
    const { offset, tail } = this.position;
    return this.isCompressed || this.bytesAt(offset - tail.length, tail.length).equals(tail);
  }

  /** Whether whole lines were seen in it that have not been read. */
  get isBehind(): boolean {
    return this.seenEnd > this.offset;
  }

  /** The mark for how far it has been read. */
  get reached(): FileMark {
    return this.markAt(this.position);
  }

  /** Goes on from a mark. False if the content shows that the mark is of another file. */
  async resume(mark: FileMark): Promise<boolean> {
    const { size, mtimeMs } = this.stats;
    if (mark.inode === this.inode && mark.finishedSize === size && mark.modified === mtimeMs) {
      [this.finishedSize, this.mark] = [size, { ...mark, file: this.path }];
      return true;
    }
    const length = Math.min(mark.offset, TAIL_BYTES);
    const position = new Position(mark.offset, await this.contentAt(mark.offset - length, length));
    if (position.digest !== mark.digest) return false;
    [this.position, this.mark] = [position, this.markAt(position)];
    return true;
  }

  /** Up to `length` bytes of the content, as far as it can be read. */
  async contentAt(offset: number, length: number): Promise<Buffer> {
    if (!this.isCompressed) return this.bytesAt(offset, length);
    let content: Lookahead | undefined;
    try {
      content = await this.open(0, Infinity);
      await content.skip(offset);
      await content.fill(length);
      return content.take(length);
    } catch (error) {
      if (error instanceof MissingProgram) reject(`${this.path}: ${error.message}`);
      return Buffer.alloc(0);
    } finally {
      content?.close();
    }
  }

  /** The lines just before the position. */
  async history(): Promise<Segment | undefined> {
    if (this.isCompressed) return undefined;
    const encoding = await this.readEncoding();
    const from = Math.max(encoding.bomBytes, this.offset - HISTORY_BYTES);
    return { source: logText(await this.open(from, this.offset), encoding), isHistory: true };
  }

  /** The whole lines after the position, and with `isFinal` an unfinished last line too. */
  async next(isFinal: boolean, search?: RangeSearch): Promise<Segment | undefined> {
    if (!this.hasUnread) return undefined;
    const { size } = this.stats;
    const { isCompressed } = this;
    const encoding = await this.readEncoding();
    if (isCompressed) this.finishedSize = size;
    const end = isCompressed ? Infinity : isFinal ? size : this.lastLineEnd(size, encoding);
    if (end <= this.offset) return undefined;
    if (!isCompressed) this.seenEnd = end;
    if (search && !isCompressed && isUtf8Lines(encoding)) this.skipBy(search, end);

    const start = this.position;
    this.content?.close();
    const content = await this.open(start.offset, end);
    if (isCompressed) this.content = content;
    if (start.offset === 0 && (await content.fill(encoding.bomBytes))) {
      this.position = start.after(content.take(encoding.bomBytes));
    }
    const first = this.position;
    let reached = first;
    const read = async (target: Uint8Array): Promise<number> => {
      // The file can be truncated and written anew while a slow reader holds us up.
      const count = this.isIntact ? await content.read(target) : 0;
      this.position = reached = reached.after(target.subarray(0, count));
      return count;
    };
    const markDone = async (lines?: number): Promise<void> => {
      if (this.lastStats && lines !== undefined) return;
      const position =
        lines === undefined ? reached : await this.afterLines(first, lines, encoding);
      this.mark = {
        ...this.markAt(position),
        finishedSize: lines === undefined ? this.finishedSize : undefined,
      };
    };
    return { source: logText({ read, close: () => {} }, encoding), markDone };
  }

  close(): void {
    if (this.lastStats) return;
    this.lastStats = this.stats;
    this.content?.close();
    closeSync(this.descriptor);
  }

  private skipBy(search: RangeSearch, end: number): void {
    const { from } = search({ descriptor: this.descriptor, from: this.offset, to: end, size: end });
    const length = Math.min(from, TAIL_BYTES);
    this.position = new Position(from, this.bytesAt(from - length, length));
  }

  private markAt({ offset, digest }: Position): FileMark {
    const { mtimeMs: modified, size } = this.stats;
    return { file: this.path, inode: this.inode, offset, digest, modified, size };
  }

  private async readEncoding(): Promise<Encoding> {
    if (this.encoding) return this.encoding;
    const head = await this.contentAt(0, SAMPLE_BYTES);
    this.head = Buffer.from(head.subarray(0, TAIL_BYTES));
    const encoding = detectEncoding(head, this.namedEncoding);
    if (head.includes("\n")) this.encoding = encoding;
    return encoding;
  }

  private bytesAt(offset: number, length: number): Buffer {
    return bytesAt(this.descriptor, offset, length);
  }

  /** The content from `from`. A file that is not compressed is read no further than `to`. */
  private async open(from: number, to: number): Promise<Lookahead> {
    if (!this.isCompressed) return new Lookahead(readRange(this.descriptor, from, to));
    const content = await fullyDecompressed(readRange(this.descriptor, 0, Infinity));
    await content.skip(from);
    return content;
  }

  private lastLineEnd(size: number, encoding: Encoding): number {
    const floor = Math.max(this.offset, this.searchedTo - OVERLAP_BYTES);
    this.searchedTo = size;
    for (let end = size; end > floor; end -= BLOCK_BYTES) {
      const start = Math.max(floor, end - BLOCK_BYTES - OVERLAP_BYTES);
      const found = lastLineEnd(this.bytesAt(start, end - start), encoding);
      if (found > 0) return start + found;
    }
    return 0;
  }

  /** Reads again from `start`, to find where so many lines end. */
  private async afterLines(start: Position, lines: number, encoding: Encoding): Promise<Position> {
    const content = await this.open(start.offset, Infinity);
    let position = start;
    for await (const bytes of takeLines(content, lines, encoding)) position = position.after(bytes);
    content.close();
    return position;
  }
}
