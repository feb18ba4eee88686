import type { Lookahead, Source } from "../bytes/source.ts";
import { decoded, type Encoding, isWide } from "./encoding.ts";
import { endsInNarrowLine, type Stretch, StretchCutter, type TextForm } from "./stretches.ts";

const NOTHING = Buffer.alloc(0);

/** The bytes of a log, from a line's start on, as UTF-8 lines without holes, whatever each is written in. */
export function logText(source: Source, encoding: Encoding): Source {
  return decoded(new MixedText(source, encoding), { ...encoding, name: "utf-8" });
}

class MixedText implements Source {
  private readonly cutter: StretchCutter;
  private readonly decoders = new Map<TextForm, TextDecoder>();
  /** Read, and not yet cut. */
  private held: Buffer = NOTHING;
  /** Decoded, and not yet passed on. */
  private ready: Buffer = NOTHING;
  private ending: { error?: unknown } | undefined;

  constructor(
    private readonly source: Source,
    encoding: Encoding,
  ) {
    this.cutter = new StretchCutter(encoding);
    if (encoding.narrowName !== "utf-8")
      this.decoders.set("narrow", new TextDecoder(encoding.narrowName));
  }

  async read(target: Uint8Array): Promise<number> {
    while (this.ready.length === 0) {
      if (this.ending?.error) throw this.ending.error;
      if (this.ending) return 0;
      const { held } = this;
      const isInPlace = target.length > 2 * held.length;
      const room = isInPlace
        ? Buffer.from(target.buffer, target.byteOffset, target.length)
        : Buffer.allocUnsafe(2 * held.length);
      const count = await this.readInto(room.subarray(held.length));
      const bytes = room.subarray(0, held.copy(room) + count);
      const stretches = join(this.cutter.cut(bytes, count === 0));
      const end = stretches.at(-1)?.end ?? 0;
      this.held = Buffer.from(bytes.subarray(end));
      const isPlain = stretches.length === 1 && stretches[0]?.form === "narrow";
      if (isInPlace && isPlain && !this.decoders.has("narrow")) return end;
      const parts = stretches.map((stretch) => this.decode(bytes, stretch));
      for (const decoder of count === 0 ? this.decoders.values() : [])
        parts.push(Buffer.from(decoder.decode()));
      this.ready = Buffer.concat(parts);
    }
    const count = this.ready.copy(target);
    this.ready = this.ready.subarray(count);
    return count;
  }

  close(): void {
    this.source.close();
  }

  /** A failure waits its turn, behind the bytes that came before it. */
  private async readInto(room: Buffer): Promise<number> {
    const count = await this.source.read(room).catch((error: unknown) => {
      this.ending = { error };
      return 0;
    });
    if (count === 0) this.ending ??= {};
    return count;
  }

  private decode(bytes: Buffer, { form, start, end }: Stretch): Buffer {
    if (form === "hole") return NOTHING;
    if (form === "break") return Buffer.from("\n");
    if (isWide(form) && !this.decoders.has(form)) this.decoders.set(form, new TextDecoder(form));
    const part = bytes.subarray(start, end);
    const text = this.decoders.get(form)?.decode(part, { stream: true });
    if (text === undefined) return part;
    // Each writer that appends may start with a byte order mark.
    return Buffer.from(text.includes("\ufeff") ? text.replace(/^\ufeff/gm, "") : text);
  }
}

function join(stretches: Iterable<Stretch>): Stretch[] {
  const joined: { form: TextForm; start: number; end: number }[] = [];
  for (const { form, start, end } of stretches) {
    const last = joined.at(-1);
    if (last?.form === form && last.end === start) last.end = end;
    else joined.push({ form, start, end });
  }
  return joined;
}

/** Takes the bytes of so many of the lines that `logText` would give. */
export async function* takeLines(
  input: Lookahead,
  count: number,
  encoding: Encoding,
): AsyncGenerator<Buffer> {
  const cutter = new StretchCutter(encoding);
  const lineEnd = encoding.endsInCr ? 0x0d : 0x0a;
  for (let left = count, isEnd = false; left > 0 && !isEnd; ) {
    isEnd = !(await input.fill(input.buffered.length + 1));
    const bytes = input.buffered;
    let taken = 0;
    for (const { form, start, end } of cutter.cut(bytes, isEnd)) {
      const part = bytes.subarray(start, end);
      if (form === "break") left--;
      if (isWide(form)) {
        const last = part.length < 2 ? 0 : part.readUInt16LE(part.length - 2);
        if (last === (form === "utf-16le" ? lineEnd : lineEnd << 8)) left--;
      }
      let length = 0;
      while (form === "narrow" && left > 0 && part.indexOf(lineEnd, length) >= 0) {
        length = part.indexOf(lineEnd, length) + 1;
        left--;
      }
      taken = left === 0 && length > 0 ? start + length : end;
      if (left === 0) break;
    }
    yield input.take(taken);
  }
}

/** Where the last whole line ends among these bytes from the middle of a log, or 0. */
export function lastLineEnd(bytes: Buffer, { name, endsInCr }: Encoding): number {
  const lineEnd = endsInCr ? 0x0d : 0x0a;
  for (let at = bytes.length; at > 0; ) {
    at = bytes.lastIndexOf(lineEnd, at - 1);
    if (at < 0) break;
    const hasHighByte = bytes[at + 1] === 0 && (name === "utf-16le" || bytes[at + 2] !== 0);
    if (hasHighByte && name !== "utf-16be") return at + 2;
    if (!isWide(name) || (name === "utf-16be" && bytes[at - 1] === 0)) return at + 1;
    if (endsInNarrowLine(bytes, 0, at + 1)) return at + 1;
  }
  return 0;
}
