import { counted, parseJsonObject, reject } from "@pipewright/cli-kit";
import { BOM } from "./bytes.ts";
import { CsvReader } from "./csv/csv-reader.ts";
import { readLayout } from "./csv/layout.ts";
import { isTextFormat, newlineOf } from "./dialect.ts";
import type { ConflictRules } from "./json/column-sets.ts";
import { JsonReader } from "./json/json-reader.ts";
import type { ReaderContext } from "./mapping.ts";
import type { RowReader } from "./rows.ts";
import type { UnreadBytes } from "./unread-bytes.ts";
import { ValueReader } from "./values.ts";

/** The format is told from this much, or from what a live stream has given in this time. */
const HEAD_BYTES = 32 * 1024;
const HEAD_MS = 200;

/** Tells the format, and takes the header off the feed. */
export async function openReader(
  context: ReaderContext,
  conflicts: ConflictRules | undefined,
): Promise<RowReader> {
  const { feed, options } = context;
  await feed.skipLinesBefore(1);
  await feed.skipLinesBefore(options.skipLines + 1, newlineOf(feed.text).slice(-1));
  const firstLine = feed.line;
  if (firstLine > 1 && firstLine <= options.skipLines && feed.hasEnded)
    reject(`${feed.input.name} has only ${counted(firstLine - 1, "line")}; check --skip-lines`);
  // In PostgreSQL's text format, such lines may be rows of empty texts.
  if (!isTextFormat(options)) await feed.skipEmptyLines();
  const deadline = performance.now() + HEAD_MS;
  while (feed.unused < HEAD_BYTES && performance.now() < deadline)
    if (!(await feed.fill(deadline - performance.now()))) break;
  const values = new ValueReader(options, feed);
  if (await isJson(context)) return new JsonReader(context, values, conflicts);
  if (!options.header && !options.skipHeader) feed.noteBlankRows(feed.line - firstLine, firstLine);
  return new CsvReader(context, await readLayout(context), values);
}

async function isJson({ feed, options, io }: ReaderContext): Promise<boolean> {
  const { format, header, skipHeader, headerLineCount } = options;
  if (format === "json" || format === "jsonl") {
    if (skipHeader && !(await startsWithObject(feed)))
      await feed.skipLinesBefore(options.skipLines + headerLineCount + 1);
    return true;
  }
  if (format !== "auto" || options.split) return false;
  const isObjects = await startsWithObject(feed);
  if (isObjects && skipHeader && !header)
    io.messages.warn(`${feed.input.name} is JSON lines, so it has no header to skip`);
  return isObjects;
}

async function startsWithObject(feed: UnreadBytes): Promise<boolean> {
  const rest = (): string =>
    feed.text.slice(feed.position, feed.findLineEnd()).replace(BOM, "").trim();
  while (feed.findLineEnd() === undefined && !feed.isOver && /^[{[]/.test(rest()))
    await feed.fillForRow();
  const line = rest();
  if (line === "{" || line === "[" || /^\[\s*\{\s*".*(?:\}\s*\]|,)$/.test(line) || line === "[]")
    reject(
      `${feed.input.name}: this is JSON that is not one object a line; pipe it through jq -c ., or jq -c '.[]' for an array`,
    );
  // A table may have JSON in its first column.
  return (
    /^\{\s*["}]/.test(line) && (Boolean(parseJsonObject(line)) || !/\}[\t;|,][^{}]+$/.test(line))
  );
}
