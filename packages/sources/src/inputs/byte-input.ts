import { describeError, type Io, isExpected } from "@pipewright/cli-kit";
import { chunksOf } from "../bytes/source.ts";
import { STDIN_OPERAND } from "./input.ts";
import { type Content, WholeInput } from "./whole-input.ts";

/** A file or standard input. A fault in it gets a message, and ends it. */
export class ByteInput {
  hasEnded = false;
  private readonly input: WholeInput;

  /**
   * Text may be compressed, or have a BOM that names its encoding. Otherwise the bytes are left as they
   * are, unless `text` has another encoding, or leaves it to be found out.
   */
  constructor(
    path: string | undefined,
    text: boolean | Omit<Content, "kind">,
    private readonly io: Io,
  ) {
    const reading = typeof text === "object" ? text : { encoding: "utf-8" };
    const content: Content = { kind: text ? "text" : "bytes", ...reading };
    this.input = new WholeInput(path ?? STDIN_OPERAND, content, io);
  }

  get name(): string {
    return this.input.name;
  }

  get bytesRead(): number {
    return this.input.bytesRead;
  }

  /** Known from the first chunk on. */
  get endsInCr(): boolean {
    return this.input.endsInCr;
  }

  /** From 0 to 1, or NaN for a pipe that is still open. */
  get shareRead(): number {
    return this.hasEnded ? 1 : Math.min(1, this.input.bytesRead / this.input.size);
  }

  /** Each is valid until the next is asked for. */
  async *chunks(stop: AbortSignal): AsyncGenerator<Buffer> {
    try {
      for await (const { source } of this.input.segments(stop)) yield* chunksOf(source);
      this.hasEnded = !stop.aborted;
    } catch (error) {
      if (!isExpected(error)) throw error;
      if (!stop.aborted) this.io.messages.error(`${this.name}: ${describeError(error)}`);
    }
  }

  /** Without their line feeds. One that is longer than `mostBytes` comes as undefined. */
  async *lines(stop: AbortSignal, mostBytes: number): AsyncGenerator<Buffer | undefined> {
    const [{ default: split2 }, { pipeline }] = await Promise.all([
      import("split2"),
      import("node:stream"),
    ]);
    const lines: AsyncIterable<string> = pipeline(
      this.textsWithLineEnds(stop, mostBytes),
      split2("\n"),
      () => {},
    );
    for await (const line of lines)
      yield line.length > mostBytes ? undefined : Buffer.from(line, "latin1");
  }

  /**
   * split2 searches all of an unfinished line again for each chunk, and passes over a line that is too
   * long in silence. So it gets whole lines, of which a long one is cut soon after `mostBytes`.
   */
  private async *textsWithLineEnds(stop: AbortSignal, mostBytes: number): AsyncGenerator<string> {
    let unfinished = "";
    for await (const chunk of this.chunks(stop)) {
      const end = chunk.lastIndexOf("\n") + 1;
      if (end > 0) yield unfinished + chunk.toString("latin1", 0, end);
      if (end > 0) unfinished = "";
      if (unfinished.length <= mostBytes) unfinished += chunk.toString("latin1", end);
    }
    if (this.hasEnded) yield unfinished;
  }
}
