import { parseJsonObject, reject } from "@pipewright/cli-kit";
import { cutDelimited } from "./delimited.ts";
import { isTextFormat } from "./dialect.ts";
import type { Feed } from "./feed.ts";
import { cutJsonLines } from "./json-lines.ts";
import { type Head, readLayout } from "./layout.ts";
import type { Cutter } from "./rows.ts";
import { ValueReader } from "./values.ts";

/** The format is told from this much, or from what a live stream has given in this time. */
const HEAD_BYTES = 32 * 1024;
const HEAD_MS = 200;

/** Tells the format, and takes the header off the feed. */
export async function openCutter(head: Head): Promise<Cutter> {
  const { feed, options, io } = head;
  // In PostgreSQL's text format, such lines may be rows of empty texts.
  if (isTextFormat(options)) await feed.skipLinesBefore(1);
  else await feed.skipEmptyLines();
  const deadline = performance.now() + HEAD_MS;
  while (feed.unused < HEAD_BYTES && performance.now() < deadline)
    if (!(await feed.fill(deadline - performance.now()))) break;
  const values = new ValueReader(options, feed, io);
  return (await isJson(head))
    ? cutJsonLines(head, values)
    : cutDelimited(feed, await readLayout(head), values);
}

async function isJson({ feed, options, io }: Head): Promise<boolean> {
  const { format, header, skipHeader, headerLineCount } = options;
  if (format === "json" || format === "jsonl") {
    if (skipHeader && !(await startsWithObject(feed)))
      await feed.skipLinesBefore(headerLineCount + 1);
    return true;
  }
  if (format !== "auto" || options.split) return false;
  const isObjects = await startsWithObject(feed);
  if (isObjects && skipHeader && !header)
    io.messages.warn(`${feed.input.name} is JSON lines, so it has no header to skip`);
  return isObjects;
}

async function startsWithObject(feed: Feed): Promise<boolean> {
  const rest = (): string => feed.text.slice(feed.position, feed.findLineEnd()).trim();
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
