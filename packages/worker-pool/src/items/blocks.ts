import { formatSize, reject } from "@pipewright/cli-kit";
import { LARGEST_BLOCK } from "../options/values.ts";

const NEWLINE = 0x0a;
const LONGEST_LINE = 64 * 1024 * 1024;

/**
 * Cuts after the last line that fits in `size`, or after the first if none does. So the blocks
 * depend on the bytes alone, and a second run gets the same ones. `isWhole` says at the end whether
 * an unfinished last line is all there.
 */
export async function* cutBlocks(
  chunks: AsyncIterable<Buffer>,
  size: number,
  isWhole: () => boolean,
): AsyncGenerator<Buffer> {
  let parts: Buffer[] = [];
  let [length, hasLine] = [0, false];
  for await (const chunk of chunks) {
    parts.push(Buffer.from(chunk));
    length += chunk.length;
    hasLine ||= chunk.includes(NEWLINE);
    const longest = Math.max(size, LONGEST_LINE);
    if (!hasLine && length > longest)
      reject(`a line is over ${formatSize(longest)}; raise --block`);
    if (length < size || !hasLine) continue;

    let rest = Buffer.concat(parts);
    while (rest.length >= size && hasLine) {
      const end = rest.lastIndexOf(NEWLINE, size - 1) + 1 || rest.indexOf(NEWLINE) + 1;
      yield rest.subarray(0, end);
      rest = rest.subarray(end);
      hasLine = rest.includes(NEWLINE);
    }
    [parts, length] = [[rest], rest.length];
  }
  yield* lastBlock(parts, isWhole());
}

/** Cuts after every `count` lines. */
export async function* cutLines(
  chunks: AsyncIterable<Buffer>,
  count: number,
  isWhole: () => boolean,
): AsyncGenerator<Buffer> {
  let [parts, length, lines] = [[] as Buffer[], 0, 0];
  for await (const chunk of chunks) {
    let start = 0;
    for (let end = chunk.indexOf(NEWLINE) + 1; end > 0; end = chunk.indexOf(NEWLINE, end) + 1) {
      if (++lines < count) continue;
      yield Buffer.concat([...parts, chunk.subarray(start, end)]);
      [parts, length, lines, start] = [[], 0, 0, end];
    }
    parts.push(Buffer.from(chunk.subarray(start)));
    length += chunk.length - start;
    if (length > LARGEST_BLOCK) reject(`a block is over ${formatSize(LARGEST_BLOCK)}; lower -N`);
  }
  yield* lastBlock(parts, isWhole());
}

/** Moves the first line into `header`. */
export async function* withoutHeader(
  chunks: AsyncIterable<Buffer>,
  header: Buffer[],
): AsyncGenerator<Buffer> {
  let length = 0;
  for await (const chunk of chunks) {
    const end = header.at(-1)?.at(-1) === NEWLINE ? 0 : chunk.indexOf(NEWLINE) + 1 || chunk.length;
    if (end > 0) header.push(Buffer.from(chunk.subarray(0, end)));
    length += end;
    if (length > LONGEST_LINE) reject(`the header is over ${formatSize(LONGEST_LINE)}`);
    yield chunk.subarray(end);
  }
}

function lastBlock(parts: readonly Buffer[], isWhole: boolean): Buffer[] {
  const rest = Buffer.concat(parts);
  const last = isWhole ? rest : rest.subarray(0, rest.lastIndexOf(NEWLINE) + 1);
  return last.length > 0 ? [last] : [];
}
