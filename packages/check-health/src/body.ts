// The body as a browser would read it, for --expect-body.

import type { Transform } from "node:stream";
import type { HttpAnswer } from "@pipewright/cli-kit";
import { chunksOf, decompressed, fromBytes } from "@pipewright/sources";

export const MOST_BODY_BYTES = 1024 * 1024;

type Decompressor = (bytes: Buffer) => Promise<AsyncIterable<Buffer>>;

const byMagic: Decompressor = async (bytes) => chunksOf(await decompressed(fromBytes(bytes)));

function byZlib(
  create: (zlib: typeof import("node:zlib"), bytes: Buffer) => Transform,
): Decompressor {
  return async (bytes) => create(await import("node:zlib"), bytes).end(bytes);
}

/** By Content-Encoding. Some servers compress though they were not asked to. */
const DECOMPRESSORS: Record<string, Decompressor> = {
  gzip: byMagic,
  "x-gzip": byMagic,
  zstd: byMagic,
  br: byZlib((zlib) => zlib.createBrotliDecompress()),
  // It should have zlib's header, and often has not.
  deflate: byZlib((zlib, [first = 0, second = 0]) =>
    (first & 15) === 8 && (256 * first + second) % 31 === 0
      ? zlib.createInflate()
      : zlib.createInflateRaw(),
  ),
};

const BOMS: Record<string, string> = { fffe: "utf-16le", feff: "utf-16be" };
const CHARSET = /(?:charset|<\?xml[^>]*encoding)=["']?([\w-]+)/i;

/** Up to MOST_BODY_BYTES, and as far as it can be decompressed. */
export async function contentOf({ body, headers }: HttpAnswer): Promise<Buffer> {
  const codings = (headers["content-encoding"] ?? "").toLowerCase().split(/[, ]+/);
  let content = body;
  for (const coding of codings.reverse().filter((name) => Object.hasOwn(DECOMPRESSORS, name))) {
    const chunks: Buffer[] = [];
    let length = 0;
    try {
      for await (const chunk of (await DECOMPRESSORS[coding]?.(content)) ?? []) {
        chunks.push(Buffer.from(chunk));
        length += chunk.length;
        if (length >= MOST_BODY_BYTES) break;
      }
    } catch {
      // A long body is cut short by us.
    }
    content = Buffer.concat(chunks, Math.min(length, MOST_BODY_BYTES));
  }
  return content;
}

/** In UTF-8, in the charset that the answer names, or in that of a page that names none. */
export function hasText(content: Buffer, contentType: string | undefined, text: string): boolean {
  if (content.includes(text)) return true;
  const named =
    CHARSET.exec(contentType ?? "") ?? CHARSET.exec(content.toString("latin1", 0, 1024));
  const charset = BOMS[content.toString("hex", 0, 2)] ?? named?.[1] ?? "windows-1252";
  try {
    // Without `stream`, Node 20 reads windows-1252 as Latin-1.
    return new TextDecoder(charset).decode(content, { stream: true }).includes(text);
  } catch {
    return false;
  }
}
