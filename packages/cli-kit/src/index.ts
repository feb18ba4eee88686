// What every command shares. A tool declares its flags (flags/), and `runCommand` (command/) gathers
// their values from the command line, the environment and the config files (options/, config/), answers
// --help from the same declaration (manuals/), and hands the tool an `Io` for its output and messages
// (output/). The other folders are what tools need besides: text/, secrets/, files/, http/ and runtime/.
// A tool never ends the process itself. It returns a status or throws a CommandError (errors/), so
// that all output is flushed and every failure is told in one form.

export { type Progress, showProgress } from "./command/progress.ts";
export { type Io, readSettings, runCommand } from "./command/run-command.ts";
export type { ConfigEntry, ConfigTable, EntryReader } from "./config/entry.ts";
export type { Variables } from "./config/variables.ts";
export { readYamlTree } from "./config/yaml-tree.ts";
export {
  attempt,
  CommandError,
  describeError,
  errorCode,
  isExpected,
  reject,
  StatusError,
} from "./errors/errors.ts";
export { Exit } from "./errors/exit.ts";
export { FileLock } from "./files/lock.ts";
export { SpillBuffer } from "./files/spill-buffer.ts";
export { replaceFile, stateFolder } from "./files/stored-state.ts";
export {
  inTemporaryFolder,
  makeFolderIn,
  removeDeadDrafts,
  removeDeadDraftsOf,
} from "./files/temporary.ts";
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
  repeatedList,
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
  type HttpAnswer,
  type HttpHead,
  type HttpHeader,
  httpHeader,
  parseHttpUrl,
} from "./http/exchange.ts";
export {
  type Metric,
  type MetricSample,
  metricMaker,
  renderMetrics,
  samplesBy,
} from "./http/metrics.ts";
export { type ProxyChoice, proxyFlag } from "./http/proxy.ts";
export { listenFlag, serve } from "./http/service.ts";
export { systemAuthorities, trustedAuthorities } from "./http/trust.ts";
export { readEach, record, scalar } from "./options/table.ts";
export type { Messages } from "./output/messages.ts";
export { Output, OutputClosed } from "./output/output.ts";
export { PipedCommand, pipeToFlag } from "./output/pipe-to.ts";
export { delayOptimizer, limitGarbage } from "./runtime/engine.ts";
export { pause } from "./runtime/pause.ts";
export { BoundedRegex, escapeRegex, limitRegexTime } from "./runtime/regex.ts";
export { maskSecrets, SecretMasker } from "./secrets/masker.ts";
export { decodeCredential, MASK, maskUrl } from "./secrets/urls.ts";
export { bytesToText, hasStrayBytes, textToBytes } from "./text/byte-text.ts";
export { textCell } from "./text/csv.ts";
export { isObject, parseJsonObject } from "./text/json.ts";
export { type Html, html } from "./text/markup.ts";
export { suggest } from "./text/nearest.ts";
export { quote, showCommand } from "./text/shell.ts";
export {
  createPaint,
  escapeControls,
  isTerminal,
  type Paint,
  type Style,
  stringifyForTerminal,
  terminalRows,
  wantsUnicode,
} from "./text/terminal.ts";
export {
  counted,
  DURATION_UNITS,
  formatDuration,
  formatSize,
  localTime,
  parseDuration,
  spellCount,
  timedOutAfter,
  toMilliseconds,
} from "./text/units.ts";
