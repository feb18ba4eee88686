export { bytesToText, hasStrayBytes, textToBytes } from "./byte-text.ts";
export type { Entry } from "./config/entry.ts";
export { type Reader, readEach, record, scalar, type Table } from "./config/table.ts";
export type { Variables } from "./config/variables.ts";
export { readYamlTree } from "./config/yaml-tree.ts";
export { textCell } from "./csv.ts";
export { limitGarbage } from "./engine.ts";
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
  defaultsOf,
  type Flag,
  group,
  listed,
  longName,
  type Options,
  option,
  type PeerFlags,
  repeated,
  toggle,
} from "./flags/declaration.ts";
export {
  choice,
  count,
  countWithin,
  duration,
  file,
  folder,
  listChoices,
  listOf,
  reject,
  size,
  sizeUpTo,
  text,
  timerLength,
  timerLengthFrom,
  truth,
  type ValueType,
} from "./flags/values.ts";
export {
  checkHeader,
  describeNetworkError,
  exchange,
  type Header,
  type HttpAnswer,
  type HttpHead,
  httpHeader,
  parseHttpUrl,
} from "./http/exchange.ts";
export { type ProxyChoice, proxyFlag } from "./http/proxy.ts";
export { systemAuthorities, trustedAuthorities } from "./http/trust.ts";
export { isObject, parseJsonObject } from "./json.ts";
export { FileLock } from "./lock.ts";
export { html, type Markup } from "./markup.ts";
export type { Messages } from "./messages.ts";
export { type Metric, metricMaker, renderMetrics, type Sample, samplesBy } from "./metrics.ts";
export { suggest } from "./nearest.ts";
export { Output, OutputClosed } from "./output.ts";
export { pause } from "./pause.ts";
export { PipedCommand, pipeToFlag } from "./pipe-to.ts";
export { type Progress, showProgress } from "./progress.ts";
export { BoundedRegex, escapeRegex, limitRegexTime } from "./regex.ts";
export { type Io, readSettings, runCommand } from "./run-command.ts";
export { maskSecrets, SecretMasker } from "./secrets/masker.ts";
export { decodeCredential, MASK, maskUrl } from "./secrets/urls.ts";
export { listenFlag, serve } from "./service.ts";
export { quote, showCommand } from "./shell.ts";
export { makeTemporaryFolder, Spool } from "./spool.ts";
export { replaceFile, stateFolder } from "./stored-state.ts";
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
  counted,
  DURATION_UNITS,
  formatDuration,
  formatSize,
  localTime,
  parseDuration,
  spellCount,
  toMilliseconds,
} from "./units.ts";
