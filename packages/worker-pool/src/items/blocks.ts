import { formatSize, reject } from "@pipewright/cli-kit";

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
  const rest = Buffer.concat(parts);
  const last = isWhole() ? rest : rest.subarray(0, rest.lastIndexOf(NEWLINE) + 1);
  if (last.length > 0) yield last;
}
