// Turns the bytes of logs into records, and selects among them.
//
// `reading` moves the bytes of the package `sources` through the `kernel`, which splits
// lines and runs `templates` on them. A line that fits none goes to the `grammar`, which tries the
// `layouts` and then its general rules, through the traced tests of `matching`. Those tests become the
// next template. `records` gives the fields, `query` judges them, `collecting` keeps the lines of a
// record together, and `printing` writes them.
//
// A template holds every test that the grammar's answer rested on. So no result depends on which
// templates are known, on how the input is cut into chunks, or on the threads.

export { Collector, type DirectSink } from "./collecting/collector.ts";
export { opensRecord, type Piece, type Verdict } from "./collecting/piece.ts";
export type { DescribedLayout, Layout } from "./layouts/layout.ts";
export { layoutsTable } from "./layouts/layout-file.ts";
export { OPENS, SELECTED, STREAM_SHIFT } from "./line-code.ts";
export { type SelectorOptions, selectorFlags } from "./query/flags.ts";
export { IdFields } from "./query/id-fields.ts";
export { hashOf, IdSet } from "./query/id-set.ts";
export {
  buildSelection,
  type ExtraSelector,
  literalReaders,
  type Selection,
} from "./query/selection.ts";
export { type Comparison, type Condition, parseCondition } from "./query/syntax.ts";
export { MAYBE, NO, YES } from "./query/truth.ts";
export { buildValueTest } from "./query/value-test.ts";
export { type InputOptions, inputFlags } from "./reading/flags.ts";
export { type LogConsumer, Logs } from "./reading/logs.ts";
export { loadLayouts } from "./reading/own-layouts.ts";
export { CellFields } from "./records/cell-fields.ts";
export { type LineBatch, type LineSink, recordAt } from "./records/line-batch.ts";
export { isBanner, type LogRecord, type Origin } from "./records/log-record.ts";
export { RecordView } from "./records/record-view.ts";
export { LONGEST_MESSAGE, shapeOf, WILDCARD } from "./shapes/shape.ts";
export { KernelColumns } from "./templates/columns.ts";
export type { Field } from "./text/field.ts";
export { childrenOf } from "./text/json.ts";
export type { Zone } from "./time/zone.ts";
export {
  LEVEL_NAMES,
  LEVEL_STYLES,
  type Level,
  type LevelName,
  levelCode,
  levelName,
  levelOfWord,
} from "./vocabulary/levels.ts";
