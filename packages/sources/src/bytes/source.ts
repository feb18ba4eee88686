import { CommandError } from "@pipewright/cli-kit";

/** Bytes on request, so that a slow consumer slows the reading. */
export interface Source {
  /** Fills the start of `target`, and resolves to how much of it. Zero is the end. */
  read(target: Uint8Array): Promise<number>;
  /** Also ends a read that is waiting. */
  close(): void;
}

/** The bytes are sound, and can be read once a program is installed. */
export class MissingProgram extends CommandError {}

const CHUNK_BYTES = 64 * 1024;

/** A source whose next bytes can be looked at before they are read. */
export class Lookahead implements Source {
  /** Bytes taken from the source and not yet passed on. */
  buffered: Buffer = Buffer.alloc(0);
  hasEnded = false;
  private failure: { error: unknown } | undefined;

  constructor(readonly source: Source) {}

  /** Reads until `length` bytes are buffered. False if the source ends first. */
  async fill(length: number): Promise<boolean> {
    while (this.buffered.length < length && !this.hasEnded) {
      const grown = Buffer.allocUnsafeSlow(Math.max(length, this.buffered.length + CHUNK_BYTES));
      const kept = this.buffered.copy(grown);
      // A failure waits its turn, behind the bytes that came before it.
      const count = await this.source.read(grown.subarray(kept)).catch((error: unknown) => {
        this.failure = { error };
        return 0;
      });
      this.hasEnded = count === 0;
      this.buffered = grown.subarray(0, kept + count);
    }
    if (this.buffered.length === 0 && this.failure) throw this.failure.error;
    return this.buffered.length >= length;
  }

  take(length: number): Buffer {
    const taken = this.buffered.subarray(0, length);
    this.buffered = this.buffered.subarray(taken.length);
    return taken;
  }

  /** Passes over `length` bytes. False if the source ends first. */
  async skip(length: number): Promise<boolean> {
    let left = length;
    while (left > 0 && (await this.fill(1))) left -= this.take(left).length;
    return left === 0;
  }

  read(target: Uint8Array): Promise<number> {
    if (this.buffered.length > 0) return Promise.resolve(this.take(target.length).copy(target));
    if (this.failure) return Promise.reject(this.failure.error);
    return this.hasEnded ? Promise.resolve(0) : this.source.read(target);
  }

  close(): void {
    this.source.close();
  }
}

/** A source made of the chunks that a stage produces from `inner`. */
export function fromChunks(
  chunks: AsyncIterator<Uint8Array>,
  inner: Pick<Source, "close">,
): Source {
  let rest: Uint8Array = new Uint8Array(0);
  return {
    async read(target) {
      while (rest.length === 0) {
        const next = await chunks.next();
        if (next.done) return 0;
        rest = next.value;
      }
      const part = rest.subarray(0, target.length);
      target.set(part);
      rest = rest.subarray(part.length);
      return part.length;
    },
    close: () => inner.close(),
  };
}

export function fromBytes(bytes: Buffer): Source {
  let offset = 0;
  return {
    async read(target) {
      const count = bytes.copy(target, 0, offset);
      offset += count;
      return count;
    },
    close() {},
  };
}

/** The bytes of a source. Each chunk is valid until the next is asked for. */
export async function* chunksOf(source: Source): AsyncGenerator<Buffer> {
  const buffer = Buffer.allocUnsafeSlow(CHUNK_BYTES);
  for (let count = await source.read(buffer); count > 0; count = await source.read(buffer)) {
    yield buffer.subarray(0, count);
  }
}
