import type { Io } from "@pipewright/cli-kit";
import { ByteInput } from "@pipewright/sources";
import type { WorkerOptions } from "../flags.ts";
import type { Item, ItemSource } from "./item.ts";
import { type ItemSplitter, LineSplitter } from "./line-splitter.ts";
import { XargsSplitter } from "./xargs-splitter.ts";

/** Reading runs this far ahead, so that the length of most lists is known early. */
const AHEAD_BYTES = 4 * 1024 * 1024;
const BYTES_TO_KEEP_AN_ITEM = 64;

const sizeOf = (items: readonly Item[]): number =>
  items.reduce((sum, { text }) => sum + text.length + BYTES_TO_KEEP_AN_ITEM, 0);

/** The items of a file, or of standard input. */
export class ItemReader implements ItemSource {
  private readonly input: ByteInput;
  private readonly source: AsyncGenerator<Item[], void>;
  private readonly ready: Item[][] = [];
  private readyBytes = 0;
  private found = 0;
  private filling: Promise<void> | undefined;
  private ending: { fault?: unknown } | undefined;

  constructor(path: string | undefined, options: WorkerOptions, io: Io, stop: AbortSignal) {
    const splitter = options.xargs
      ? new XargsSplitter(options, (problem) => io.messages.warnOnce("nul", problem))
      : new LineSplitter(options.null ? "\0" : options.delimiter, (problem) =>
          io.messages.error(`${this.input.name}: ${problem}`),
        );
    this.input = new ByteInput(path, splitter.readsText, io);
    this.source = this.split(splitter, stop);
  }

  get expectedCount(): number {
    return Math.round(this.found / this.input.shareRead);
  }

  /** Waits for an item, or for the end. */
  async hasItems(): Promise<boolean> {
    this.fill();
    while (this.ready.length === 0 && this.filling) await this.filling;
    return this.ready.length > 0;
  }

  async next(): Promise<Item[] | undefined> {
    if (!(await this.hasItems()) && this.ending?.fault) throw this.ending.fault;
    const items = this.ready.shift();
    this.readyBytes -= sizeOf(items ?? []);
    this.fill();
    return items;
  }

  private fill(): void {
    if (this.filling || this.ending || this.readyBytes >= AHEAD_BYTES) return;
    this.filling = this.source.next().then(
      ({ done, value }) => {
        this.filling = undefined;
        if (done) this.ending = {};
        else {
          this.ready.push(value);
          this.readyBytes += sizeOf(value);
          this.found += value.length;
        }
        this.fill();
      },
      (fault: unknown) => {
        [this.filling, this.ending] = [undefined, { fault }];
      },
    );
  }

  private async *split(splitter: ItemSplitter, stop: AbortSignal): AsyncGenerator<Item[], void> {
    let items: Item[] = [];
    try {
      for await (const chunk of this.input.chunks(stop)) {
        for (const item of splitter.push(chunk)) items.push(item);
        if (splitter.isDone) return;
        if (items.length > 0) yield items;
        // Input that is all skipped must not keep signals and jobs waiting.
        else await new Promise(setImmediate);
        items = [];
      }
      // After a stop or a fault, what is left may be half an item.
      if (this.input.hasEnded) items.push(...splitter.end());
    } finally {
      if (items.length > 0) yield items;
    }
  }
}
