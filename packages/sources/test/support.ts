import { fromChunks } from "../src/bytes/source.ts";

/** Gives the bytes in chunks of these sizes, in turn. */
export function sourceOf(bytes, sizes = [Infinity]) {
  async function* chunks() {
    for (let start = 0, index = 0; start < bytes.length; index++) {
      const end = start + sizes[index % sizes.length];
      yield bytes.subarray(start, end);
      start = end;
    }
  }
  return fromChunks(chunks(), { close() {} });
}
