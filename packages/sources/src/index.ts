// Where bytes come from. This package knows files, pipes and the journal, and nothing of what a line means.
//
// `bytes` reads descriptors and programs, `compression` expands what they give, and `text` makes it
// UTF-8. `inputs` joins these for whatever is read once. `finding` turns globs, folders and the names of
// rotations into files, `tracking` follows a log through them, and `journal` runs journalctl. The last
// two keep their place in a `cursor`. `Sources` picks among them by the operands and the flags.
//
// An input gives segments, and a cursor moves only past those that the reader has marked as done.
// Whatever may have been missed gets an error message, so status 0 means that nothing was lost.

export { bytesAt } from "./bytes/descriptor.ts";
export { chunksOf, fromBytes, fromChunks, type Source } from "./bytes/source.ts";
export { Splitter } from "./bytes/splitter.ts";
export { decompressed } from "./compression/decompress.ts";
export { encodingFlag, readsJournal, type SourceOptions, sourceFlags } from "./flags.ts";
export { ByteInput } from "./inputs/byte-input.ts";
export {
  CAUGHT_UP,
  type Input,
  type PlainFile,
  type RangeSearch,
  type Segment,
  type SplittableFile,
  STDIN_OPERAND,
} from "./inputs/input.ts";
export { operandToReadAhead, REOPENED_STDIN } from "./inputs/rereading.ts";
export { WholeInput } from "./inputs/whole-input.ts";
export { Sources } from "./sources.ts";
export { parseEncoding } from "./text/encoding.ts";
