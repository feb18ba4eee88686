import { reject } from "@pipewright/cli-kit";
import { fromChunks, Lookahead, type Source } from "./source.ts";

type Decompressor = (input: Lookahead) => AsyncGenerator<Uint8Array>;

const gzip = async (): Promise<Decompressor> => (await import("./gzip.ts")).gunzip;
const zstd = async (): Promise<Decompressor> => (await import("./zstd.ts")).unzstd;

function refuse(name: string, command: string): () => never {
  return () =>
    reject(`this is ${name} data, and only gzip and zstd are read; pipe it through ${command}`);
}

/** By the hex of a file's first bytes. */
const COMPRESSIONS: readonly (readonly [magic: RegExp, load: () => Promise<Decompressor>])[] = [
  [/^1f8b/, gzip],
  [/^(?:28b52ffd|5.2a4d18)/, zstd],
  [/^425a683.314159265359/, refuse("bzip2", "bzcat")],
  [/^fd377a585a00/, refuse("xz", "xzcat")],
  [/^04224d18/, refuse("lz4", "lz4cat")],
  [/^504b0304/, refuse("zip", "unzip -p")],
];

export const LONGEST_MAGIC = 10;

function loaderFor(head: Buffer): (() => Promise<Decompressor>) | undefined {
  const hex = head.toString("hex", 0, LONGEST_MAGIC);
  return COMPRESSIONS.find(([magic]) => magic.test(hex))?.[1];
}

export function isCompressed(head: Buffer): boolean {
  return loaderFor(head) !== undefined;
}

/** The source as it is, or its content if its first bytes show that it is compressed. */
export async function decompressed(source: Source): Promise<Lookahead> {
  const input = new Lookahead(source);
  // A short first line on a live stream must not wait for more.
  while (input.buffered.length < LONGEST_MAGIC && !input.buffered.includes("\n")) {
    if (!(await input.fill(input.buffered.length + 1))) break;
  }
  const load = loaderFor(input.buffered);
  return load ? new Lookahead(fromChunks((await load())(input), input)) : input;
}
