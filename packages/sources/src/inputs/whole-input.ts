import { fstatSync, type Stats, statSync } from "node:fs";
import { attempt, type Io, isTerminal } from "@pipewright/cli-kit";
import { isLive, openForReading, readDescriptor, readRange } from "../bytes/descriptor.ts";
import type { Source } from "../bytes/source.ts";
import { fullyDecompressed } from "../compression/decompress.ts";
import { decoded, type Encoding, isUtf8Lines, sampleEncoding } from "../text/encoding.ts";
import { logText } from "../text/log-text.ts";
import { type Input, type RangeSearch, type Segment, STDIN_OPERAND } from "./input.ts";

export interface Content {
  /** Bytes are left as they are. Text is decompressed and decoded, and a log's lines each by itself. */
  readonly kind: "bytes" | "text" | "log";
  readonly encoding?: string | undefined;
  /** Text whose lines end in CR keeps them, for a reader to whom some are no line ends. */
  readonly keepsCr?: boolean;
}

/** A file, a pipe or standard input, read once from start to end. */
export class WholeInput implements Input {
  readonly name: string;
  isLive = false;
  canBeReadAgain = true;
  bytesRead = 0;
  endsInCr = false;
  private knownSize: number | undefined;
  private modifiedAt: number | undefined;

  constructor(
    private readonly operand: string,
    private readonly content: Content,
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

  async *segments(stop: AbortSignal, search?: RangeSearch): AsyncGenerator<Segment> {
    const { kind, encoding: named } = this.content;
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
    let outermost = raw;
    const close = (): void => outermost.close();
    stop.addEventListener("abort", close);
    try {
      if (stop.aborted) return;
      this.io.out.refuseAsInput(stats);
      if (kind === "bytes") return yield { source: raw };
      const plain = await fullyDecompressed(raw);
      outermost = plain;
      const encoding = await sampleEncoding(plain, named);
      plain.take(encoding.bomBytes);
      this.endsInCr = encoding.endsInCr;
      const endsInCr = encoding.endsInCr && !this.content.keepsCr;
      if (kind === "text") return yield { source: decoded(plain, { ...encoding, endsInCr }) };
      // Standard input may have been read in part already, and Node cannot tell how far.
      const isPlain = stats.isFile() && !isStdin && plain.source === raw && isUtf8Lines(encoding);
      yield isPlain
        ? this.segmentOfFile(descriptor, stats, plain, encoding, search)
        : { source: logText(plain, encoding) };
    } finally {
      stop.removeEventListener("abort", close);
      close();
    }
  }

  private segmentOfFile(
    descriptor: number,
    { size }: Stats,
    whole: Source,
    encoding: Encoding,
    search: RangeSearch | undefined,
  ): Segment {
    const all = { descriptor, from: encoding.bomBytes, to: Infinity, size };
    const { from, to } = search?.(all) ?? all;
    const hasGap = from > all.from;
    const isCut = hasGap || to < Infinity;
    if (isCut) this.bytesRead = from;
    const decode = (bytes: Source): Source => logText(bytes, encoding);
    const onRead = (offset: number): void => {
      this.bytesRead = offset;
    };
    return {
      source: decode(isCut ? this.counting(readRange(descriptor, from, to)) : whole),
      file: { descriptor, from, to, size: Math.min(size, to), decode, onRead },
      hasGap,
    };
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
