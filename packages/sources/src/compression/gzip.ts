// Node's gunzip drops the good output of the call in which it meets junk or a bad checksum.
// So the members' frames (RFC 1952) are read here, and zlib gets only the deflate data.

import { crc32, createInflateRaw, type InflateRaw } from "node:zlib";
import { describeError, reject } from "@pipewright/cli-kit";
import type { Lookahead } from "../bytes/source.ts";

const HEADER_BYTES = 10;
const TRAILER_BYTES = 8;
const [HAS_HEADER_CRC, HAS_EXTRA, HAS_NAME, HAS_COMMENT] = [2, 4, 8, 16];
/** Deflate expands a thousandfold at most, so this bounds the output that is held at once. */
const SLICE_BYTES = 16 * 1024;
const MOST_BYTES_KEPT_FOR_SALVAGE = 8 * 1024 * 1024;

export async function* gunzip(input: Lookahead): AsyncGenerator<Uint8Array> {
  const kept = Buffer.allocUnsafeSlow(MOST_BYTES_KEPT_FOR_SALVAGE);
  do {
    await skipHeader(input);
    let [checksum, length] = [0, 0];
    for await (const chunk of inflate(input, kept)) {
      checksum = crc32(chunk, checksum);
      length += chunk.length;
      yield chunk;
    }
    if (!(await input.fill(TRAILER_BYTES))) cutShort();
    const trailer = input.take(TRAILER_BYTES);
    if (trailer.readUInt32LE(0) !== checksum || trailer.readUInt32LE(4) !== length % 2 ** 32) {
      reject("the gzip data is damaged: its checksum is wrong, so some lines may be too");
    }
  } while (await skipTo(input, (byte) => byte !== 0));
}

function cutShort(): never {
  return reject("the gzip data is cut short");
}

/** Passes over bytes up to the first that is wanted. False if there is none. */
async function skipTo(input: Lookahead, isWanted: (byte: number) => boolean): Promise<boolean> {
  while (await input.fill(1)) {
    const index = input.buffered.findIndex(isWanted);
    input.take(index < 0 ? Infinity : index);
    if (index >= 0) return true;
  }
  return false;
}

async function skipHeader(input: Lookahead): Promise<void> {
  const isWhole = await input.fill(HEADER_BYTES);
  const header = input.take(HEADER_BYTES);
  if (!"1f8b08".startsWith(header.toString("hex", 0, 3)))
    reject("junk follows the gzip data, and was not read");
  if (!isWhole) cutShort();

  const flags = header[3] ?? 0;
  if (flags & HAS_EXTRA && (await input.fill(2))) await input.skip(input.take(2).readUInt16LE());
  for (const text of [HAS_NAME, HAS_COMMENT]) {
    if (flags & text && (await skipTo(input, (byte) => byte === 0))) input.take(1);
  }
  if (flags & HAS_HEADER_CRC) await input.skip(2);
}

/** One deflate stream. What follows it is left in `input`. `kept` is room for a copy of it. */
async function* inflate(input: Lookahead, kept: Buffer): AsyncGenerator<Buffer> {
  const inflater = new Inflater();
  let keptBytes = 0;
  let passedOn = 0;
  try {
    while ((await input.fill(1)) || cutShort()) {
      const slice = input.buffered.subarray(0, SLICE_BYTES);
      const { chunks, used, error } = await inflater.feed(slice);
      for (const chunk of chunks) passedOn += chunk.length;
      yield* chunks;
      if (error) {
        if (keptBytes <= kept.length) yield* salvage(kept.subarray(0, keptBytes), slice, passedOn);
        reject(`the gzip data is damaged: ${describeError(error)}`);
      }
      input.take(used);
      if (used < slice.length) return;
      if (keptBytes < kept.length) slice.copy(kept, keptBytes);
      keptBytes += slice.length;
    }
  } finally {
    inflater.close();
  }
}

/** Inflates again, a byte at a time near the damage, for the output that zlib held back there. */
async function* salvage(good: Buffer, damaged: Buffer, passedOn: number): AsyncGenerator<Buffer> {
  const inflater = new Inflater();
  let position = 0;
  const slices = Array.from({ length: Math.ceil(good.length / SLICE_BYTES) }, (_, index) =>
    good.subarray(index * SLICE_BYTES, (index + 1) * SLICE_BYTES),
  );
  for (const slice of [...slices, ...Array.from(damaged, (byte) => Buffer.of(byte))]) {
    const { chunks, error } = await inflater.feed(slice);
    for (const chunk of chunks) {
      yield chunk.subarray(Math.max(0, passedOn - position));
      position += chunk.length;
    }
    if (error) break;
  }
  inflater.close();
}

interface Inflated {
  readonly chunks: Buffer[];
  /** Less than was fed when the deflate stream ends inside it. */
  readonly used: number;
  readonly error: Error | undefined;
}

class Inflater {
  private readonly stream: InflateRaw = createInflateRaw({ chunkSize: 128 * 1024 });
  private chunks: Buffer[] = [];
  private finish: (error?: Error | null) => void = () => {};

  constructor() {
    this.stream.on("data", (chunk: Buffer) => this.chunks.push(chunk));
    this.stream.on("error", (error) => this.finish(error));
  }

  get used(): number {
    return this.stream.bytesWritten;
  }

  async feed(slice: Buffer): Promise<Inflated> {
    const before = this.used;
    const error = await new Promise<Error | null | undefined>((resolve) => {
      this.finish = resolve;
      this.stream.write(slice, resolve);
    });
    // This hands any output that the stream still buffers to the listener.
    while (this.stream.read() !== null);
    const { chunks } = this;
    this.chunks = [];
    return { chunks, used: this.used - before, error: error ?? undefined };
  }

  close(): void {
    this.stream.destroy();
  }
}
