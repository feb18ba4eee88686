// For tools that read lines that are not logs.

export { ByteInput } from "./byte-input.ts";
export { parseEncoding } from "./encoding.ts";
export { readingFlags } from "./flags.ts";
export { STDIN_OPERAND } from "./input.ts";
export { Splitter } from "./splitter.ts";
