// Reads words as GNU xargs does, with its oddities. A property test holds it against the real one.

import { bytesToText, reject, textToBytes } from "@pipewright/cli-kit";
import type { WorkerOptions } from "../flags.ts";
import { Item } from "./item.ts";
import type { ItemSplitter } from "./line-splitter.ts";

/** Linux's limit on one argument, and the usual one of xargs on a command. */
export const MOST_COMMAND_BYTES = 128 * 1024;
const [TAB, NEWLINE, RETURN, SPACE, BACKSLASH] = [0x09, 0x0a, 0x0d, 0x20, 0x5c];
const QUOTES: Record<number, string> = { 34: "double", 39: "single" };

const isBlank = (byte: number): boolean => byte === SPACE || byte === TAB;

export class XargsSplitter implements ItemSplitter {
  readonly readsText = false;
  isDone = false;
  private readonly word = Buffer.allocUnsafe(MOST_COMMAND_BYTES);
  private readonly delimiter: number | undefined;
  private length = 0;
  private state: "between" | "word" | "quoted" | "escaped" = "between";
  private quote = 0;
  private previous = 0;
  private isFirstOfLine = true;

  constructor(
    private readonly options: Pick<WorkerOptions, "null" | "delimiter" | "replace" | "eof">,
    private readonly warn: (problem: string) => void,
  ) {
    const bytes = options.null ? Buffer.of(0) : textToBytes(options.delimiter ?? "");
    if (bytes.length > 1) reject("with --xargs, -d takes one byte, such as , or \\n");
    this.delimiter = bytes[0];
  }

  *push(chunk: Buffer): Generator<Item> {
    for (const byte of chunk) {
      if (this.isDone) return;
      const item = this.delimiter === undefined ? this.read(byte) : this.readDelimited(byte);
      this.previous = byte;
      if (item) yield item;
    }
  }

  *end(): Generator<Item> {
    if (this.isDone || this.length === 0) return;
    if (this.state === "quoted") this.refuseQuote();
    const item = this.finish(true, this.isFirstOfLine && this.delimiter === undefined);
    if (item) yield item;
  }

  private readDelimited(byte: number): Item | undefined {
    return byte === this.delimiter ? this.finish(true, false) : this.add(byte);
  }

  private read(byte: number): Item | undefined {
    const { state } = this;
    if (state === "between" && (byte === SPACE || (byte >= TAB && byte <= RETURN)))
      return undefined;
    if (state === "quoted" && byte === NEWLINE) this.refuseQuote();
    if (state === "quoted" && byte !== this.quote) return this.add(byte);
    this.state = "word";
    if (state === "quoted") return undefined;
    if (state === "escaped") return this.add(byte);

    if (byte === NEWLINE || (isBlank(byte) && this.options.replace === undefined)) {
      [this.state, this.isFirstOfLine] = ["between", byte === NEWLINE];
      // A blank at its end makes a line go on, for -L.
      return this.finish(byte === NEWLINE && !isBlank(this.previous), true);
    }
    if (byte === BACKSLASH) this.state = "escaped";
    else if (byte in QUOTES) [this.state, this.quote] = ["quoted", byte];
    else this.add(byte);
    return undefined;
  }

  private add(byte: number): undefined {
    if (this.length === this.word.length) reject("an item is over 128k; check -0 and -d");
    this.word[this.length++] = byte;
  }

  private finish(endsLine: boolean, mayBeEof: boolean): Item | undefined {
    const bytes = this.word.subarray(0, this.length);
    const nul = bytes.indexOf(0);
    if (nul >= 0) this.warn("an item has a NUL, and is cut there; for find -print0 give -0");
    const text = bytesToText(nul < 0 ? bytes : bytes.subarray(0, nul));
    this.length = 0;
    this.isDone = mayBeEof && text !== "" && text === this.options.eof;
    return this.isDone ? undefined : new Item(text, undefined, endsLine);
  }

  private refuseQuote(): never {
    return reject(
      `the input has an unmatched ${QUOTES[this.quote]} quote; for items that are not quoted, give -0 or -d '\\n'`,
    );
  }
}
