// Records as lines for people.

export { isBookkeeping } from "../vocabulary/journal.ts";
export { hideBookkeeping, hideFields } from "./hiding.ts";
export { formatJson } from "./json.ts";
export { JsonLinePrinter, RawLinePrinter } from "./line-printer.ts";
export { formatLogfmt, formatPairs } from "./logfmt.ts";
export { createPrettyFormat } from "./pretty.ts";
export { flatten, type Row, rowOf } from "./row.ts";
export { RowLinePrinter } from "./row-printer.ts";
