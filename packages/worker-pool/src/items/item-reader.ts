import { bytesToText, formatSize, type Io, textToBytes } from "@pipewright/cli-kit";
import { ByteInput, Splitter } from "@pipewright/sources";
import type { WorkerOptions } from "../flags.ts";

const MOST_ITEM_BYTES = 4 * 1024 * 1024;
/** Reading runs this far ahead, so that the length of most lists is known early. */
const AHEAD_BYTES = 4 * 1024 * 1024;
const BYTES_TO_KEEP_AN_ITEM = 32;
const BLANK = /^[ \t]*$/;

/** The items of the input. Each is text in which a stray byte is a lone surrogate. */
export class ItemReader {
  private readonly input: ByteInput;
  private readonly delimiter: string | undefined;
  private found = 0;
  private pieces = 0;

  constructor(
    { argFile, null: isNull, delimiter }: WorkerOptions,
    private readonly io: Io,
  ) {
    this.delimiter = isNull ? "\0" : delimiter;
    this.input = new ByteInput(argFile, this.delimiter === undefined, io);
  }

  /** How many items there are in all, as far as can be told. NaN where it cannot. */
  get expectedCount(): number {
    return Math.round(this.found / this.input.shareRead);
  }

  /** As many as have come, again and again. */
  async *batches(stop: AbortSignal): AsyncGenerator<string[]> {
    const source = this.split(stop);
    const ready: string[][] = [];
    let [readyBytes, isOver] = [0, false];
    let filling: Promise<void> | undefined;
    const weigh = (items: string[]): number =>
      items.reduce((sum, item) => sum + item.length + BYTES_TO_KEEP_AN_ITEM, 0);
    const fill = (): void => {
      if (filling || isOver || readyBytes >= AHEAD_BYTES) return;
      filling = source.next().then(({ done, value }) => {
        [filling, isOver] = [undefined, done === true];
        if (!done) ready.push(value);
        if (!done) readyBytes += weigh(value);
        fill();
      });
    };
    for (fill(); ready.length > 0 || filling; fill()) {
      const items = ready.shift();
      if (!items) await filling;
      else {
        readyBytes -= weigh(items);
        yield items;
      }
    }
  }

  private async *split(stop: AbortSignal): AsyncGenerator<string[], void> {
    const splitter = new Splitter(textToBytes(this.delimiter ?? "\n"), MOST_ITEM_BYTES);
    for await (const chunk of this.input.chunks(stop)) {
      const items = [...splitter.push(chunk)].flatMap((piece) => this.itemOf(piece) ?? []);
      if (items.length > 0) yield items;
      // Input that is all skipped must not keep signals and jobs waiting.
      else await new Promise(setImmediate);
    }
    // After a stop or a fault, what is left may be half an item.
    const last = this.input.hasEnded ? this.itemOf(splitter.end(), true) : undefined;
    if (last !== undefined) yield [last];
  }

  private itemOf(piece: Buffer | undefined, isLast = false): string | undefined {
    const { delimiter } = this;
    const place = `${this.input.name}: ${delimiter === undefined ? "line" : "item"} ${++this.pieces}`;
    if (!piece || piece.includes(0)) {
      const problem = piece
        ? "has a NUL, which no argument can hold; for find -print0 give -0, and save UTF-16 with a BOM"
        : `is over ${formatSize(MOST_ITEM_BYTES)}; check -0 and -d, or use --pipe`;
      this.io.messages.error(`${place} was skipped: it ${problem}`);
      return undefined;
    }
    let item = bytesToText(piece);
    if (delimiter === undefined) item = item.replace(/\r$/, "");
    // `echo a,b` ends in a newline that is no part of b.
    else if (isLast && delimiter !== "\0") item = item.replace(/\r?\n$/, "");
    if (delimiter === undefined ? BLANK.test(item) : item === "") return undefined;
    this.found++;
    return item;
  }
}
