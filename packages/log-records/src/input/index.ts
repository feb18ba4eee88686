// For tools that read lines that are not logs.

export { STDIN_OPERAND, WholeInput } from "./input.ts";
export { chunksOf } from "./source.ts";
