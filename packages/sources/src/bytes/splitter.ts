/** Cuts bytes at any delimiter, wherever the chunks end. For plain lines, `ByteInput.lines` has split2. */
export class Splitter {
  private parts: Buffer[] = [];
  private length = 0;
  /** The last bytes, which may be the start of a delimiter. */
  private tail: Buffer = Buffer.alloc(0);

  constructor(
    private readonly delimiter: Buffer,
    private readonly mostBytes: number,
  ) {}

  /** The pieces that this chunk ends, or undefined for one that is too long. They may share its memory. */
  *push(chunk: Buffer): Generator<Buffer | undefined> {
    const { delimiter } = this;
    const bytes = this.tail.length > 0 ? Buffer.concat([this.tail, chunk]) : chunk;
    let start = 0;
    for (let end = bytes.indexOf(delimiter); end >= 0; end = bytes.indexOf(delimiter, start)) {
      yield this.finish(bytes.subarray(start, end));
      start = end + delimiter.length;
    }
    const tailStart = Math.max(start, bytes.length - delimiter.length + 1);
    this.tail = Buffer.from(bytes.subarray(tailStart));
    this.length += tailStart - start;
    if (this.length > this.mostBytes) this.parts = [];
    else if (tailStart > start) this.parts.push(Buffer.from(bytes.subarray(start, tailStart)));
  }

  /** What follows the last delimiter. */
  end(): Buffer | undefined {
    return this.finish(this.tail);
  }

  private finish(last: Buffer): Buffer | undefined {
    const { parts, length } = this;
    [this.parts, this.length] = [[], 0];
    if (length + last.length > this.mostBytes) return undefined;
    return parts.length > 0 ? Buffer.concat([...parts, last]) : last;
  }
}
