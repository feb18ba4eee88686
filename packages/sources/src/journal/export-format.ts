// What `journalctl -o export` prints, which is five times as fast as its JSON. A field is
// "NAME=text\n", or "NAME\n", 64 bits of length, the bytes and "\n". An empty line ends an entry.

/** Names and values in turn, with a character for each byte. */
export type JournalEntry = string[];

/** A core dump can be a field. Any but the message is left out if it is longer than this. */
const LONGEST_FIELD = 1024 * 1024;
const LENGTH_BYTES = 8;

export class ExportReader {
  private rest = "";
  private entry: JournalEntry = [];
  /** Of a field that is not text: how long `rest` must get, or how much is still to be passed over. */
  private needed = 0;
  private skipped = 0;

  /** The entries that this chunk ends. */
  push(chunk: Buffer): JournalEntry[] {
    const fresh = chunk.toString("latin1", Math.min(chunk.length, this.skipped));
    this.skipped = Math.max(0, this.skipped - chunk.length);
    this.rest += fresh;
    if (this.needed > 0 ? this.rest.length < this.needed : !fresh.includes("\n")) return [];

    const entries: JournalEntry[] = [];
    const text = this.rest;
    let start = 0;
    this.needed = 0;
    for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", start)) {
      if (end === start) {
        entries.push(this.entry);
        this.entry = [];
        start++;
        continue;
      }
      const equals = text.indexOf("=", start);
      const isText = equals >= 0 && equals < end;
      if (isText) this.add(text.slice(start, equals), text.slice(equals + 1, end));
      const next = isText ? end + 1 : this.takeBytes(text, start, end);
      if (next < 0) break;
      start = next;
    }
    this.rest = text.slice(start);
    return entries;
  }

  /** Returns where the next field starts, or -1 to wait for more. */
  private takeBytes(text: string, start: number, nameEnd: number): number {
    const from = nameEnd + 1 + LENGTH_BYTES;
    const name = text.slice(start, nameEnd);
    const length =
      from > text.length
        ? 0
        : Buffer.from(text.slice(nameEnd + 1, from), "latin1").readUIntLE(0, 6);
    const next = from + length + 1;
    if (next <= text.length) this.add(name, text.slice(from, next - 1));
    else if (isTooLong(name, length)) this.skipped = next - text.length;
    else this.needed = Math.min(next, from > text.length ? from : next) - start;
    return this.needed > 0 ? -1 : Math.min(next, text.length);
  }

  private add(name: string, value: string): void {
    if (!isTooLong(name, value.length)) this.entry.push(name, value);
  }
}

function isTooLong(name: string, length: number): boolean {
  return length > LONGEST_FIELD && name !== "MESSAGE";
}

export function fieldOf(entry: JournalEntry, name: string): string | undefined {
  for (let index = 0; index < entry.length; index += 2)
    if (entry[index] === name) return entry[index + 1];
  return undefined;
}
