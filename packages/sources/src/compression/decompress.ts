import { reject } from "@pipewright/cli-kit";
import { Lookahead, type Source } from "../bytes/source.ts";
import { COMPRESSIONS, type Compression } from "./compressions.ts";

export const LONGEST_MAGIC = 10;
/** A pattern such as `*.log*` makes logrotate compress its own archives again. */
const MOST_LAYERS = 8;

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

/** The same for a file, whose content may be compressed in its turn. */
export async function fullyDecompressed(source: Source): Promise<Lookahead> {
  let outer = source;
  for (let layers = 0; layers <= MOST_LAYERS; layers++) {
    const inner = await decompressed(outer);
    if (inner.source === outer) return inner;
    outer = inner;
  }
  outer.close();
  return reject(`this is compressed more than ${MOST_LAYERS} times over`);
}
