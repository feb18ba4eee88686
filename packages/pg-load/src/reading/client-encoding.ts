import { isAscii, isUtf8 } from "node:buffer";
import { parseServerEncoding } from "../options/copy-options.ts";

/** Undefined for UTF-8, and for a name such as auto or SQL_ASCII. */
export function legacyEncodingOf(clientEncoding: string | undefined): string | undefined {
  try {
    const name = parseServerEncoding(clientEncoding ?? "utf8");
    return name === "utf-8" ? undefined : name;
  } catch {
    return undefined;
  }
}

/**
 * psql reads a file in the connection's client_encoding. That is often set for other reasons, so here
 * the first chunk that is not ASCII may show that the input is UTF-8 after all.
 */
export async function* decodedUnlessUtf8(
  chunks: AsyncIterable<Buffer>,
  encoding: string,
  onUtf8: () => void,
): AsyncGenerator<Buffer> {
  const legacy = new TextDecoder(encoding);
  let isLegacy: boolean | undefined;
  for await (const chunk of chunks) {
    if (isLegacy === undefined && !isAscii(chunk)) {
      // It may end inside a character.
      isLegacy = ![0, 1, 2, 3].some((cut) => {
        const whole = chunk.subarray(0, chunk.length - cut);
        return isUtf8(whole) && !isAscii(whole);
      });
      if (!isLegacy) onUtf8();
    }
    yield isLegacy ? Buffer.from(legacy.decode(chunk, { stream: true })) : chunk;
  }
  yield Buffer.from(legacy.decode());
}
