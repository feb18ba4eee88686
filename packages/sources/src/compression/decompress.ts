import { Lookahead, type Source } from "../bytes/source.ts";
import { COMPRESSIONS, type Compression } from "./compressions.ts";

export const LONGEST_MAGIC = 10;

function compressionOf(head: Buffer): Compression | undefined {
  const hex = head.toString("hex", 0, LONGEST_MAGIC);
  return COMPRESSIONS.find(({ magic }) => magic.test(hex));
}

export function isCompressed(head: Buffer): boolean {
  return compressionOf(head) !== undefined;
}

export function withoutCompression(path: string): string {
  const known = COMPRESSIONS.find(({ extension }) => path.endsWith(extension));
  return known ? path.slice(0, -known.extension.length) : path;
}

/** The source as it is, or its content if its first bytes show that it is compressed. */
export async function decompressed(source: Source): Promise<Lookahead> {
  const input = new Lookahead(source);
  // A short first line on a live stream must not wait for more.
  while (input.buffered.length < LONGEST_MAGIC && !input.buffered.includes("\n")) {
    if (!(await input.fill(input.buffered.length + 1))) break;
  }
  const compression = compressionOf(input.buffered);
  return compression ? new Lookahead(await compression.expand(input)) : input;
}
