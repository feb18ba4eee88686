export { attempt, CommandError, describeError, errorCode, isExpected } from "./errors.ts";
export { Exit } from "./exit.ts";
export { defineCommand } from "./flags/common.ts";
export {
  type Command,
  group,
  type Options,
  option,
  repeated,
  toggle,
} from "./flags/declaration.ts";
export {
  choice,
  count,
  duration,
  file,
  listChoices,
  listOf,
  reject,
  size,
  text,
  type ValueType,
} from "./flags/values.ts";
export type { Messages } from "./messages.ts";
export type { Output } from "./output.ts";
export { type Io, runCommand } from "./run-command.ts";
export { replaceFile } from "./stored-state.ts";
export { createPaint, escapeControls, isTerminal, type Paint, type Style } from "./terminal.ts";
export { DURATION_UNITS, formatSize, parseDuration, toMilliseconds } from "./units.ts";
