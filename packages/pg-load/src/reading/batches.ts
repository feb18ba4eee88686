import { parseJsonObject, reject } from "@pipewright/cli-kit";
import { cutDelimited } from "./delimited.ts";
import type { Feed } from "./feed.ts";
import { cutJsonLines } from "./json-lines.ts";
import { type Head, readLayout } from "./layout.ts";
import { Room } from "./room.ts";
import type { Batch, Cutter, Rows } from "./rows.ts";
import { ValueReader } from "./values.ts";

/** The format is told from this much, or from what has come when the input first pauses. */
const HEAD_BYTES = 32 * 1024;
const PAUSE_MS = 100;
/** What a row costs in memory beside its bytes, unless it is one of a plain run. */
const PART_BYTES = 100;
/** For the run that makes a batch full. */
const SPARE_BYTES = 128 * 1024;

/** Deals the rows of the input out in batches, in order. */
export class Batches {
  /** The rows that have been taken. */
  count = 0;
  private readonly rooms: Room[] = [];

  private constructor(
    readonly cutter: Cutter,
    private readonly feed: Feed,
    private readonly limit: number,
    private readonly mostBytes: number,
    private readonly flushMs: number,
  ) {}

  static async open(head: Head, mostBytes: number): Promise<Batches> {
    const { feed, options, io } = head;
    while (feed.unused < HEAD_BYTES && (await feed.fill(feed.unused > 0 ? PAUSE_MS : Infinity)));
    const values = new ValueReader(options, feed, io);
    const cutter = (await isJson(head))
      ? cutJsonLines(head, values)
      : cutDelimited(feed, await readLayout(head), values);
    return new Batches(cutter, feed, options.limit || Infinity, mostBytes, options.flush);
  }

  get isAtLimit(): boolean {
    return this.count >= this.limit;
  }

  /** Undefined at the end. Rows that were read before a signal still come. */
  async take(size: number): Promise<Batch | undefined> {
    const { feed, cutter, count: start } = this;
    const end = Math.min(start + size, this.limit);
    const parts: Rows[] = [];
    const room = this.rooms.pop() ?? new Room(this.mostBytes + SPARE_BYTES, cutter.dialect);
    let [bytes, deadline] = [0, Infinity];
    while (this.count < end && (bytes < this.mostBytes || parts.length === 0)) {
      const before = feed.position;
      const rows = cutter.cut(end - this.count);
      // Blank rows count, since the rows between them keep them in memory.
      if (rows || parts.length > 0) bytes += feed.position - before;
      if (rows) {
        if (parts.push(room.keep(rows)) === 1) deadline = performance.now() + this.flushMs;
        this.count += rows.count;
        bytes += PART_BYTES;
      } else if (rows === undefined) {
        const waitMs = deadline - performance.now();
        if (feed.isOver || waitMs <= 0) break;
        await feed.fillForRow(waitMs);
      }
    }
    const release = (): void => void this.rooms.push(room.clear());
    return parts.length > 0
      ? { start, count: this.count - start, parts, binary: room.binary, release }
      : undefined;
  }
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
  const firstLine = (): RegExpExecArray | null => /^[ \t\r\n]*([^\n]*)(\n?)/.exec(feed.text);
  while (!firstLine()?.[2] && /^[{[]|^$/.test(firstLine()?.[1] ?? "") && !feed.isOver)
    await feed.fillForRow();
  const line = firstLine()?.[1]?.trim() ?? "";
  if (line === "{" || line === "[" || /^\[\s*\{\s*".*(?:\}\s*\]|,)$/.test(line) || line === "[]")
    reject(
      `${feed.input.name}: this is JSON that is not one object a line; pipe it through jq -c ., or jq -c '.[]' for an array`,
    );
  // A table may have JSON in its first column.
  return (
    /^\{\s*["}]/.test(line) && (Boolean(parseJsonObject(line)) || !/\}[\t;|,][^{}]+$/.test(line))
  );
}
