import { closeSync, constants, fstatSync, openSync, statSync } from "node:fs";
import { attempt, type Io, isTerminal, reject } from "@pipewright/cli-kit";
import { decompressed } from "./decompress.ts";
import { isLive, readDescriptor } from "./descriptor.ts";
import { decoded, sampleEncoding } from "./encoding.ts";
import type { Source } from "./source.ts";

/** A regular file whose bytes, starting at `from`, are UTF-8 as they stand. */
export interface PlainFile {
  readonly descriptor: number;
  readonly from: number;
  readonly size: number;
  /** For progress. */
  onRead?(offset: number): void;
}

/** A stretch of an input, as UTF-8. Its last line ends with it. */
export interface Segment {
  readonly source: Source;
  /** Where the same bytes can be read in any order. */
  readonly file?: PlainFile | undefined;
  /** An earlier run has dealt with these lines. */
  readonly isHistory?: boolean;
  /** Records that this many of its lines, or all of them, have been dealt with. */
  settle?(lines?: number): Promise<void>;
}

/** From a followed file that has nothing more for now. */
export const CAUGHT_UP = Symbol("caught up");

/** One operand of the command. */
export interface Input {
  readonly name: string;
  /** Reading may wait for a writer. Known once the first segment has come. */
  readonly isLive: boolean;
  /** Where reading stops in mid-line, the line can be read again later, so it is not passed on. */
  readonly canBeReadAgain: boolean;
  writtenAt(): number;
  /** Ends when `stop` is aborted, as does a read that is waiting. */
  segments(stop: AbortSignal): AsyncIterable<Segment | typeof CAUGHT_UP>;
}

export const STDIN_OPERAND = "-";

/** Opens without waiting for a writer, should the path be a named pipe. */
export function openForReading(path: string): number {
  const descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  if (!fstatSync(descriptor).isDirectory()) return descriptor;
  closeSync(descriptor);
  return reject(`this is a folder; name the files in it, as in ${path.replace(/\/$/, "")}/*`);
}

/** A file, a pipe or standard input, read once from start to end. */
export class WholeInput implements Input {
  readonly name: string;
  isLive = false;
  canBeReadAgain = true;
  bytesRead = 0;
  private knownSize: number | undefined;
  private modifiedAt: number | undefined;

  constructor(
    private readonly operand: string,
    /** Raw bytes are neither decompressed nor decoded. */
    private readonly reading: { readonly encoding: string | undefined; readonly isRaw?: boolean },
    private readonly io: Io,
  ) {
    this.name = operand === STDIN_OPERAND ? "standard input" : operand;
  }

  /** NaN for anything but a file. One that cannot be read counts as empty. */
  get size(): number {
    if (this.knownSize !== undefined) return this.knownSize;
    const stats = attempt(() =>
      this.operand === STDIN_OPERAND ? fstatSync(0) : statSync(this.operand),
    );
    this.knownSize = stats && isLive(stats) ? NaN : (stats?.size ?? 0);
    return this.knownSize;
  }

  writtenAt(): number {
    return this.modifiedAt ?? Date.now();
  }

  async *segments(stop: AbortSignal): AsyncGenerator<Segment> {
    // /dev/stdin cannot be opened when standard input is a socket.
    const isStdin = this.operand === STDIN_OPERAND || this.operand === "/dev/stdin";
    const descriptor = isStdin ? 0 : openForReading(this.operand);
    const stats = fstatSync(descriptor);
    this.isLive = isLive(stats);
    this.canBeReadAgain = !this.isLive;
    if (stats.isFile()) this.modifiedAt = stats.mtimeMs;
    if (await isTerminal(descriptor)) {
      this.io.messages.info(
        "reading from the terminal; press Ctrl-D to end, or see --help for other input",
      );
    }

    const opened = await readDescriptor(descriptor, stats);
    const raw = this.isLive ? opened : this.counting(opened);
    stop.addEventListener("abort", raw.close);
    try {
      if (stop.aborted) return;
      this.io.out.refuseAsInput(stats);
      if (this.reading.isRaw) return yield { source: raw };
      const plain = await decompressed(raw);
      const encoding = await sampleEncoding(plain, this.reading.encoding);
      plain.take(encoding.bomBytes);
      const source = decoded(plain, encoding);
      // Standard input may have been read in part already, and Node cannot tell how far.
      const isPlain = stats.isFile() && !isStdin && source === plain && plain.source === raw;
      const file = {
        descriptor,
        from: encoding.bomBytes,
        size: stats.size,
        onRead: (offset: number): void => {
          this.bytesRead = offset;
        },
      };
      yield { source, file: isPlain ? file : undefined };
    } finally {
      stop.removeEventListener("abort", raw.close);
      raw.close();
    }
  }

  private counting(source: Source): Source {
    const read = async (target: Uint8Array): Promise<number> => {
      const count = await source.read(target);
      this.bytesRead += count;
      return count;
    };
    return { read, close: source.close };
  }
}
