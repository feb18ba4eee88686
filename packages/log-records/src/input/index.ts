// For tools that read lines that are not logs.

export { ByteInput } from "./byte-input.ts";
export { STDIN_OPERAND } from "./input.ts";
export { Splitter } from "./splitter.ts";
