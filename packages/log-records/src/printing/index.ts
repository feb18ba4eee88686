// Records as lines for people.

export { formatLogfmt, formatPairs } from "./logfmt.ts";
export { createPrettyFormat } from "./pretty.ts";
export { flatten, type Row, rowOf } from "./row.ts";
