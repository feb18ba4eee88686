import { SecretMasker } from "@pipewright/cli-kit";
import { chunksOf, fromChunks, type Source } from "@pipewright/sources";

/**
 * Masks secrets before lines are read, so that no output, pattern or example can have one. Every line
 * stays one line. One function serves one input.
 */
export function createRedactor(maxLine: number): (source: Source) => Source {
  const masker = new SecretMasker();
  const masked = (text: string): Buffer => Buffer.from(masker.mask(text), "latin1");

  async function* redact(source: Source): AsyncGenerator<Buffer> {
    let rest = "";
    try {
      for await (const chunk of chunksOf(source)) {
        const end = chunk.lastIndexOf("\n") + 1;
        // A line that is too long is only counted, so its first bytes are enough.
        const lines = end > 0 ? rest + chunk.toString("latin1", 0, end) : "";
        const isTooLong = end === 0 && rest.length > maxLine;
        if (!isTooLong) rest = (end > 0 ? "" : rest) + chunk.toString("latin1", end);
        if (lines) yield masked(lines);
      }
    } finally {
      yield masked(rest);
    }
  }
  return (source) => fromChunks(redact(source), source);
}
