export { bytesToText, textToBytes } from "./byte-text.ts";
export { textCell } from "./csv.ts";
export { collectGarbageEarly, optimiseLate } from "./engine.ts";
export {
  attempt,
  CommandError,
  describeError,
  errorCode,
  isExpected,
  StatusError,
} from "./errors.ts";
export { Exit } from "./exit.ts";
export { defineCommand } from "./flags/common.ts";
export {
  type Command,
  group,
  longName,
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
export { type Metric, renderMetrics, type Sample } from "./metrics.ts";
export { suggest } from "./nearest.ts";
export { Output, OutputClosed } from "./output.ts";
export { showProgress } from "./progress.ts";
export { escapeRegex } from "./regex.ts";
export { type Io, runCommand } from "./run-command.ts";
export { listenFlag, serve } from "./service.ts";
export { makeTemporaryFolder, Spool } from "./spool.ts";
export { replaceFile } from "./stored-state.ts";
export {
  createPaint,
  escapeControls,
  isTerminal,
  type Paint,
  type Style,
  stringifyForTerminal,
  terminalRows,
  wantsUnicode,
} from "./terminal.ts";
export {
  DURATION_UNITS,
  formatDuration,
  formatSize,
  parseDuration,
  toMilliseconds,
} from "./units.ts";
