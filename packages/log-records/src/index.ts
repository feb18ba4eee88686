export { type InputOptions, inputFlags, type SelectorOptions, selectorFlags } from "./flags.ts";
export type { Field } from "./formats/field.ts";
export { childrenOf } from "./formats/json.ts";
export { type Consumer, Logs } from "./input/logs.ts";
export { OPENS, SELECTED, STREAM_SHIFT } from "./line-code.ts";
export { buildSelection, literalReaders, type Selection } from "./query/selection.ts";
export { type Comparison, type Condition, parseCondition } from "./query/syntax.ts";
export { MAYBE, NO, YES } from "./query/truth.ts";
export { buildValueTest } from "./query/value-test.ts";
export { Collector } from "./records/collector.ts";
export { type LineBatch, type LineSink, lineAt, recordAt } from "./records/line-batch.ts";
export type { LogRecord, Origin } from "./records/log-record.ts";
export { opensRecord, type Piece, type Verdict } from "./records/piece.ts";
export { RecordView } from "./records/record-view.ts";
export { Columns } from "./scanner/columns.ts";
export { CALENDAR_WORDS } from "./vocabulary/calendar.ts";
export {
  LEVEL_NAMES,
  LEVEL_STYLES,
  type Level,
  type LevelName,
  levelCode,
  levelName,
  levelOfWord,
} from "./vocabulary/levels.ts";
