import { bytesToText, formatSize, textToBytes } from "@pipewright/cli-kit";
import { Splitter } from "@pipewright/sources";
import { Item } from "./item.ts";

const MOST_ITEM_BYTES = 4 * 1024 * 1024;
const BLANK = /^[ \t]*$/;

export interface ItemSplitter {
  /** Its input may be compressed, or have a BOM. */
  readonly readsText: boolean;
  /** It wants no more input. */
  readonly isDone?: boolean;
  /** After the items that came before it, this may throw a fault that ends the input. */
  push(chunk: Buffer): Iterable<Item>;
  end(): Iterable<Item>;
}

/** Makes an item of each line, or of what ends in a delimiter. */
export class LineSplitter implements ItemSplitter {
  private readonly splitter: Splitter;
  private pieces = 0;

  constructor(
    private readonly delimiter: string | undefined,
    private readonly onSkipped: (problem: string) => void,
  ) {
    this.splitter = new Splitter(textToBytes(delimiter ?? "\n"), MOST_ITEM_BYTES);
  }

  get readsText(): boolean {
    return this.delimiter === undefined;
  }

  push(chunk: Buffer): Item[] {
    return [...this.splitter.push(chunk)].flatMap((piece) => this.itemsOf(piece, false));
  }

  end(): Item[] {
    return this.itemsOf(this.splitter.end(), true);
  }

  private itemsOf(piece: Buffer | undefined, isLast: boolean): Item[] {
    const { readsText } = this;
    this.pieces++;
    if (!piece || piece.includes(0)) {
      const problem = piece
        ? "has a NUL, which no argument can hold; for find -print0 give -0, and save UTF-16 with a BOM"
        : `is over ${formatSize(MOST_ITEM_BYTES)}; check -0 and -d, or use --pipe`;
      this.onSkipped(`${readsText ? "line" : "item"} ${this.pieces} was skipped: it ${problem}`);
      return [];
    }
    let text = bytesToText(piece);
    // Lists that were joined with cat have a BOM each.
    if (readsText) text = text.replace(/^\ufeff+|\r$/g, "");
    // `echo a,b` ends in a newline that is no part of b.
    else if (isLast && this.delimiter !== "\0") text = text.replace(/\r?\n$/, "");
    return (readsText ? BLANK.test(text) : text === "") ? [] : [new Item(text)];
  }
}
