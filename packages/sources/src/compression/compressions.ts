import { reject } from "@pipewright/cli-kit";
import { fromChunks, type Lookahead, type Source } from "../bytes/source.ts";

export interface Compression {
  /** Matches the hex of a file's first bytes. */
  readonly magic: RegExp;
  readonly extension: string;
  expand(input: Lookahead): Promise<Source>;
}

export const COMPRESSIONS: readonly Compression[] = [
  {
    magic: /^1f8b/,
    extension: ".gz",
    expand: async (input) => fromChunks((await import("./gzip.ts")).gunzip(input), input),
  },
  {
    magic: /^(?:28b52ffd|5.2a4d18)/,
    extension: ".zst",
    expand: async (input) => fromChunks((await import("./zstd.ts")).unzstd(input), input),
  },
  {
    magic: /^425a683.(?:314159265359|177245385090)/,
    extension: ".bz2",
    expand: byProgram("bzip2", "bzip2"),
  },
  { magic: /^fd377a585a00/, extension: ".xz", expand: byProgram("xz", "xz-utils") },
  { magic: /^5d0000.{4}ffffffffff/, extension: ".lzma", expand: byProgram("xz", "xz-utils") },
  { magic: /^1f9d90/, extension: ".Z", expand: refuse("compress", "zcat") },
  { magic: /^4c5a495001/, extension: ".lz", expand: refuse("lzip", "lzip -dc") },
  { magic: /^894c5a4f00/, extension: ".lzo", expand: refuse("lzop", "lzop -dc") },
  { magic: /^377abcaf271c/, extension: ".7z", expand: refuse("7-Zip", "7z x -so") },
  { magic: /^04224d18/, extension: ".lz4", expand: refuse("lz4", "lz4cat") },
  { magic: /^504b0304/, extension: ".zip", expand: refuse("zip", "unzip -p") },
];

function byProgram(name: string, debianPackage: string): Compression["expand"] {
  return async (input) =>
    (await import("../bytes/program.ts")).outputOf({
      name,
      args: ["-dc"],
      input,
      ifMissing: `install it to read ${name} data, as with apt install ${debianPackage}`,
      // bzip2 only warns of junk at the end, which may be lines that were added.
      check(messages, hasFailed) {
        const [cause] = messages.replace(/^\S+: (?:\(stdin\): )?/, "").split(/;?\n/);
        if (hasFailed || messages) reject(`the ${name} data is damaged: ${cause}`);
      },
    });
}

function refuse(name: string, command: string): Compression["expand"] {
  return () => reject(`this is ${name} data, which is not read; pipe it through ${command}`);
}
