// fzstd checks no checksum, and expands all that it is given at once. So frames (RFC 8878) are
// walked here, and it gets one block at a time.

import { describeError, formatSize, reject } from "@pipewright/cli-kit";
import type { Lookahead } from "../bytes/source.ts";

const FRAME_MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a50;
const RUN_BLOCK = 1;
const BLOCK_HEADER_BYTES = 3;
/** The zstd command's own limit, unless it is given --long. */
const LARGEST_WINDOW = 128 * 1024 * 1024;

export async function* unzstd(input: Lookahead): AsyncGenerator<Uint8Array> {
  const { Decompress } = await import("fzstd");
  const { create64 } = await (await import("xxhash-wasm")).default();

  while (await input.fill(1)) {
    const magic = (await input.fill(4)) ? input.buffered.readUInt32LE() : 0;
    if ((magic & ~0xf) === SKIPPABLE_MAGIC) {
      if (!(await input.skip((await takeAll(input, 8)).readUInt32LE(4)))) cutShort();
      continue;
    }
    if (magic !== FRAME_MAGIC) reject("junk follows the zstd data, and was not read");

    const { header, hasChecksum } = await takeFrameHeader(input);
    const output: Uint8Array[] = [];
    const decoder = new Decompress((chunk) => output.push(chunk));
    const hash = create64();
    for (let isLast = false, prefix = header; !isLast; prefix = Buffer.alloc(0)) {
      const block = await takeBlock(input);
      isLast = ((block[0] ?? 0) & 1) === 1;
      try {
        // It expects four bytes of checksum at the end, though it does not look at them.
        decoder.push(
          Buffer.concat([prefix, block, Buffer.alloc(isLast && hasChecksum ? 4 : 0)]),
          isLast,
        );
      } catch (error) {
        reject(`the zstd data is damaged: ${describeError(error)}`);
      }
      for (const chunk of output.splice(0)) {
        hash.update(chunk);
        yield chunk;
      }
    }
    if (
      hasChecksum &&
      (await takeAll(input, 4)).readUInt32LE() !== Number(hash.digest() & 0xffff_ffffn)
    ) {
      reject("the zstd data is damaged: its checksum is wrong, so some lines may be too");
    }
  }
}

function cutShort(): never {
  return reject("the zstd data is cut short");
}

async function peek(input: Lookahead, length: number): Promise<Buffer> {
  return (await input.fill(length)) ? input.buffered : cutShort();
}

async function takeAll(input: Lookahead, length: number): Promise<Buffer> {
  await peek(input, length);
  return input.take(length);
}

async function takeFrameHeader(
  input: Lookahead,
): Promise<{ header: Buffer; hasChecksum: boolean }> {
  const flags = (await peek(input, 5))[4] ?? 0;
  const isSingleSegment = (flags & 0x20) !== 0;
  const dictionaryBytes = [0, 1, 2, 4][flags & 3] ?? 0;
  const sizeBytes = [isSingleSegment ? 1 : 0, 2, 4, 8][flags >> 6] ?? 0;
  const header = await takeAll(input, (isSingleSegment ? 5 : 6) + dictionaryBytes + sizeBytes);
  if (dictionaryBytes > 0) reject("the zstd data needs a dictionary; pipe it through zstdcat -D");

  const window = isSingleSegment
    ? header.readUIntLE(5, Math.min(sizeBytes, 6))
    : 2 ** (10 + ((header[5] ?? 0) >> 3));
  if (window > LARGEST_WINDOW) {
    reject(
      `the zstd data needs a window over ${formatSize(LARGEST_WINDOW)}; pipe it through zstdcat --long=31`,
    );
  }
  return { header, hasChecksum: (flags & 4) !== 0 };
}

async function takeBlock(input: Lookahead): Promise<Buffer> {
  const bits = (await peek(input, BLOCK_HEADER_BYTES)).readUIntLE(0, BLOCK_HEADER_BYTES);
  return takeAll(input, BLOCK_HEADER_BYTES + (((bits >> 1) & 3) === RUN_BLOCK ? 1 : bits >> 3));
}
