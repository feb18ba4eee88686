import { closeSync, fstatSync, readSync, type Stats, statSync } from "node:fs";
import { attempt } from "@pipewright/cli-kit";
import { decompressed, isCompressed, LONGEST_MAGIC } from "../input/decompress.ts";
import { decoded, detectEncoding, type Encoding, SAMPLE_BYTES } from "../input/encoding.ts";
import { openForReading, type Segment } from "../input/input.ts";
import { Lookahead, type Source } from "../input/source.ts";
import type { Mark } from "./cursor-file.ts";
import { Position, TAIL_BYTES } from "./position.ts";
import { targetOf } from "./rotations.ts";

/** How much is read again before a cursor, to find the record that the next lines continue. */
const HISTORY_BYTES = 256 * 1024;
const BLOCK_BYTES = 64 * 1024;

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
  mark: Mark;
  /** Set when it is closed, so that what was read of it can still be settled. */
  private lastStats: Stats | undefined;
  /** How far it has been read. */
  private position = new Position();
  /** No line ends between the position and here. */
  private searchedTo = 0;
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
  get isSettled(): boolean {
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

  /** The mark for how far it has been read. */
  get reached(): Mark {
    return this.markAt(this.position);
  }

  /** Goes on from a mark. False if the content shows that the mark is of another file. */
  async resume(mark: Mark): Promise<boolean> {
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
    try {
      const content = await this.open(offset, Infinity);
      await content.fill(length);
      return content.take(length);
    } catch {
      return Buffer.alloc(0);
    }
  }

  /** The lines just before the position. */
  async history(): Promise<Segment | undefined> {
    if (this.isCompressed) return undefined;
    const encoding = await this.readEncoding();
    const from = Math.max(encoding.bomBytes, this.offset - HISTORY_BYTES);
    return { source: decoded(await this.open(from, this.offset), encoding), isHistory: true };
  }

  /** The whole lines after the position, and with `isFinal` an unfinished last line too. */
  async next(isFinal: boolean): Promise<Segment | undefined> {
    if (!this.hasUnread) return undefined;
    const { size } = this.stats;
    const { isCompressed } = this;
    if (isCompressed) this.finishedSize = size;
    const encoding = await this.readEncoding();
    const end = isCompressed ? Infinity : isFinal ? size : this.lastLineEnd(size, encoding.newline);
    if (end <= this.offset) return undefined;

    const start = this.position;
    const content = await this.open(start.offset, end);
    if (start.offset === 0 && (await content.fill(encoding.bomBytes))) {
      this.position = start.after(content.take(encoding.bomBytes));
    }
    let reached = this.position;
    const read = async (target: Uint8Array): Promise<number> => {
      // The file can be truncated and written anew while a slow reader holds us up.
      const count = this.isIntact ? await content.read(target) : 0;
      this.position = reached = reached.after(target.subarray(0, count));
      return count;
    };
    const settle = async (lines?: number): Promise<void> => {
      if (this.lastStats && lines !== undefined) return;
      const position =
        lines === undefined ? reached : await this.afterLines(start, lines, encoding.newline);
      this.mark = {
        ...this.markAt(position),
        finishedSize: lines === undefined ? this.finishedSize : undefined,
      };
    };
    return { source: decoded({ read, close: () => {} }, encoding), settle };
  }

  close(): void {
    if (this.lastStats) return;
    this.lastStats = this.stats;
    closeSync(this.descriptor);
  }

  private markAt({ offset, digest }: Position): Mark {
    return { file: this.path, inode: this.inode, offset, digest, modified: this.stats.mtimeMs };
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
    const bytes = Buffer.allocUnsafe(length);
    return bytes.subarray(0, readSync(this.descriptor, bytes, 0, length, offset));
  }

  /** The content from `from`. A file that is not compressed is read no further than `to`. */
  private async open(from: number, to: number): Promise<Lookahead> {
    const { isCompressed } = this;
    let offset = isCompressed ? 0 : from;
    const raw: Source = {
      read: async (target) => {
        const count = readSync(
          this.descriptor,
          target,
          0,
          Math.max(0, Math.min(target.length, to - offset)),
          offset,
        );
        offset += count;
        return count;
      },
      close: () => {},
    };
    if (!isCompressed) return new Lookahead(raw);
    const content = await decompressed(raw);
    await content.skip(from);
    return content;
  }

  private lastLineEnd(size: number, newline: Buffer): number {
    const width = newline.length;
    const floor = Math.max(this.offset, this.searchedTo);
    this.searchedTo = size - (size % width);
    for (let end = this.searchedTo; end > floor; end -= BLOCK_BYTES) {
      const start = Math.max(floor, end - BLOCK_BYTES);
      const block = this.bytesAt(start, end - start);
      for (let index = block.length - width; index >= 0; index -= width) {
        if (block[index] === newline[0] && block[index + width - 1] === newline[width - 1])
          return start + index + width;
      }
    }
    return 0;
  }

  /** Reads again from `start`, to find where so many lines end. */
  private async afterLines(start: Position, lines: number, newline: Buffer): Promise<Position> {
    const content = await this.open(start.offset, Infinity);
    const width = newline.length;
    let [position, left] = [start, lines];
    while (left > 0 && (await content.fill(width))) {
      const { buffered } = content;
      let end = buffered.length - (buffered.length % width);
      for (
        let index = buffered.indexOf(newline);
        index >= 0 && left > 0;
        index = buffered.indexOf(newline, index + 1)
      ) {
        if (index % width === 0 && --left === 0) end = index + width;
      }
      position = position.after(content.take(end));
    }
    return position;
  }
}
