import { describeError, formatSize, isExpected, type Messages } from "@pipewright/cli-kit";
import {
  CAUGHT_UP,
  type Input,
  type RangeSearch,
  type Segment,
  type Source,
  type SplittableFile,
} from "@pipewright/sources";
import type { Kernel } from "../kernel/kernel.ts";
import { NO_HIT } from "../kernel/memory-map.ts";
import { LEVEL_MASK, NAMES_STREAM, OPENS, STREAM_LIMIT } from "../line-code.ts";
import { type BlockSource, type LentBlock, SKIPPED } from "../parallel/block-source.ts";
import { HOLD_MS, type LineSink } from "../records/line-batch.ts";
import type { Origin } from "../records/log-record.ts";
import type { Templates } from "../templates/templates.ts";
import { Grouper } from "./grouper.ts";
import { LineBuffer } from "./line-buffer.ts";
import type { LineOffsets } from "./line-offsets.ts";
import { WaitClock } from "./wait-clock.ts";

export interface ReaderSetup {
  readonly input: Input;
  readonly origin: Origin;
  readonly sink: LineSink;
  readonly kernel: Kernel;
  readonly templates: Templates;
  readonly messages: Messages;
  readonly readBytes: number;
  readonly maxLine: number;
  readonly hasCursor: boolean;
  /** Ends the reading of every input. */
  readonly halt: AbortController;
  /** What has been seen in any input so far. */
  readonly seen: { record: boolean; level: boolean };
  readonly offsets: LineOffsets;
  /** Masks the secrets in a segment. */
  readonly redact?: ((source: Source) => Source) | undefined;
  /** Finds the part of a sorted file that is worth reading. */
  readonly search?: RangeSearch | undefined;
  /** Has other threads scan ahead in a file, where that pays. */
  splitFile?(file: SplittableFile): Promise<BlockSource | undefined>;
  /** Called when all that a followed file held at first has been passed on. */
  onCaughtUp(): void;
}

/** A file is read without waiting, so the event loop is given a turn this often. */
const TURN_EVERY_MS = 20;
/** Below this, a held partial line is tried again after every read; above it, when it has doubled. */
const SMALL_HOLD_BYTES = 1024 * 1024;

const FIRST_LINE_BYTES = 4096;
const PARTIAL_LINE_MS = 5000;
const JSON_ARRAY = /^\[(?:\r?\n| ?\{ ?")/;

/** Moves one input through the kernel into a sink. */
export class LineReader {
  private readonly buffer: LineBuffer;
  private readonly grouper: Grouper;
  private readonly clock = new WaitClock(() => this.passTime());
  private isHistory = false;
  private hasCaughtUp = false;
  private hasSkipped = false;
  private lastTurnAt = Date.now();
  /** A line that waits for its last piece, or for the rest of its header. */
  private held: { since: number; bytes: number } | undefined;

  constructor(private readonly setup: ReaderSetup) {
    const { kernel, templates, readBytes, maxLine, offsets } = setup;
    this.buffer = new LineBuffer(kernel, readBytes, maxLine);
    const onLongLine = (index: number): void => this.reportLongLine(offsets.lines + index);
    this.grouper = new Grouper(kernel, { templates, maxLine, onLongLine });
  }

  async run(): Promise<void> {
    const { input, sink, halt, kernel } = this.setup;
    kernel.park();
    const segments = input.segments(halt.signal, this.setup.search)[Symbol.asyncIterator]();
    try {
      while (!halt.signal.aborted) {
        const next = await this.wait(segments.next()).catch((error: unknown) => this.report(error));
        if (!next || next.done) break;
        if (next.value === CAUGHT_UP) this.catchUp();
        else await this.readSegment(next.value);
      }
    } finally {
      this.clock.stop();
      await segments.return?.();
    }
    // A cursor can stay before a partial line, if its last piece may be about to be written.
    const isFresh = this.setup.hasCursor && Date.now() - input.writtenAt() < PARTIAL_LINE_MS;
    if (!isFresh || this.isHistory) this.passLines(true);
    sink.release(true);
    kernel.park();
    this.checkDone();
  }

  private async readSegment(segment: Segment): Promise<void> {
    const { input, sink, halt, offsets } = this.setup;
    if (this.isHistory) this.passLines(true);
    this.isHistory = segment.isHistory ?? false;
    offsets.begin(segment, this.buffer.wholeLineCount);

    const { redact } = this.setup;
    const blocks = redact
      ? undefined
      : segment.file && (await this.setup.splitFile?.(segment.file));
    if (blocks) blocks.maySkip = this.maySkipAtOnce(blocks);
    const source =
      (blocks && segment.file?.decode(blocks)) ?? redact?.(segment.source) ?? segment.source;
    try {
      while (!halt.signal.aborted && (await this.readMore(source, blocks))) {
        await sink.ready();
        // The journal comes in many small segments, which must not pile up until the end.
        if (!offsets.isEmpty) await offsets.markDone(sink.firstPendingLine);
        if (Date.now() - this.lastTurnAt < TURN_EVERY_MS) continue;
        await new Promise(setImmediate);
        this.lastTurnAt = Date.now();
      }
    } finally {
      blocks?.close();
    }
    if (halt.signal.aborted && (input.canBeReadAgain || sink.isDone)) return;
    if (this.buffer.finishLine()) this.reportLongLine(offsets.lines++);
    this.passLines(false);
    offsets.end(this.buffer.wholeLineCount);
    if (this.buffer.isEmpty) this.setup.kernel.park();
  }

  /** Passes on the lines of one block or one read. False at the end. */
  private async readMore(source: Source, blocks: BlockSource | undefined): Promise<boolean> {
    const { buffer } = this;
    const { kernel } = this.setup;
    kernel.resume();
    // Held lines go first, so that a skipped one is counted in its place.
    if (buffer.isSkipping) this.passLines(true);
    const block = blocks?.lend(buffer.isEmpty);
    if (blocks && block) {
      if (block !== SKIPPED) this.readBlock(block, blocks);
      return true;
    }
    const reading = source.read(buffer.freeSpace());
    const count = await this.wait(reading).catch((error: unknown) => this.report(error));
    if (count && buffer.added(count)) this.reportLongLine(this.setup.offsets.lines++);
    if (count) this.passLines(false);
    // A pipe is not one of many, and its reads are small.
    if (buffer.isEmpty && this.setup.input.canBeReadAgain) kernel.park();
    return Boolean(count);
  }

  /** No record is open yet. But a container's runtime may cut a hit in two, which only its lines show. */
  private maySkipAtOnce(blocks: BlockSource): boolean {
    const { templates, offsets } = this.setup;
    if (!templates.columns.skipsLines || offsets.lines > 0) return false;
    const [line] =
      /^.*\n/.exec(blocks.peek(FIRST_LINE_BYTES).toString("latin1").replace("\r", "")) ?? [];
    return line !== undefined && !(templates.grammar.read(line).code & NAMES_STREAM);
  }

  private readBlock(block: LentBlock, blocks: BlockSource): void {
    const { kernel, templates } = this.setup;
    this.hasSkipped = false;
    this.buffer.borrow(block, () => this.passLines(false, Math.max(0, block.count)));
    if (!templates.columns.skipsLines) return;
    // Lines are passed over only where every record above them has ended.
    blocks.maySkip = this.hasSkipped && block.count === NO_HIT;
    kernel.expectSkips(this.hasSkipped);
  }

  private wait<T>(promise: Promise<T>): Promise<T> {
    return this.setup.input.isLive ? this.clock.wait(promise) : promise;
  }

  private catchUp(): void {
    if (this.hasCaughtUp) return;
    this.hasCaughtUp = true;
    this.setup.sink.release(false);
    this.setup.onCaughtUp();
  }

  private passTime(): void {
    this.passLines(false);
    this.pass(0);
  }

  /** `scannedAhead` of the first lines have their codes already. */
  private passLines(isLast: boolean, scannedAhead = 0): void {
    const { buffer, clock } = this;
    const { kernel, maxLine } = this.setup;
    for (let known = scannedAhead; buffer.start < buffer.linesEnd; known = 0) {
      const { held } = this;
      const bytes = buffer.linesEnd - buffer.start;
      const isOverdue = held && (clock.waitedMs - held.since >= HOLD_MS || bytes > maxLine);
      const isFinal = isLast || Boolean(isOverdue);
      if (held && !isFinal && held.bytes > SMALL_HOLD_BYTES && bytes < 2 * held.bytes) return;

      const scanned = known || kernel.scan(buffer.start, buffer.linesEnd);
      const count = this.grouper.group(scanned, buffer.linesEnd, isFinal);
      if (count === 0) {
        this.held = { since: held?.since ?? clock.waitedMs, bytes };
        return;
      }
      this.held = undefined;
      buffer.start = kernel.starts[count] ?? buffer.linesEnd;
      this.pass(count);
    }
  }

  private pass(count: number): void {
    const { kernel, templates, origin, sink, seen, offsets, messages } = this.setup;
    const { isHistory, grouper, clock } = this;
    if (offsets.lines === 0 && count > 0 && !isHistory) this.checkFirstLine();
    for (let index = 0; index < count && !seen.level; index++) {
      const code = kernel.codes[index] ?? 0;
      seen.record ||= (code & OPENS) !== 0 && !isHistory;
      seen.level = (code & LEVEL_MASK) !== 0;
    }
    if (kernel.hasAllStreams)
      messages.warnOnce(
        "streams",
        `${origin.name}: over ${STREAM_LIMIT} prefixes; later ones are grouped as one`,
      );
    this.hasSkipped ||= templates.columns.skipsLines && kernel.hasSkipped(count);
    origin.times.refresh();
    sink.take({
      kernel,
      templates,
      origin,
      count,
      end: this.buffer.linesEnd,
      firstLine: offsets.lines,
      known: grouper.known,
      isHistory,
      waitedMs: clock.waitedMs,
    });
    offsets.lines += count;
    this.checkDone();
  }

  private checkFirstLine(): void {
    const { kernel, origin, messages } = this.setup;
    const start = kernel.starts[0] ?? 0;
    if (
      origin.grammar.isPlain ||
      !JSON_ARRAY.test(kernel.bytes.toString("latin1", start, start + 8))
    )
      return;
    messages.warn(`${origin.name}: this looks like one JSON array; pipe it through jq -c '.[]'`);
  }

  private checkDone(): void {
    if (this.setup.sink.isDone) this.setup.halt.abort();
  }

  private reportLongLine(linesBefore: number): void {
    const { origin, messages, maxLine, offsets, templates } = this.setup;
    if (this.isHistory) return;
    const line =
      offsets.hasGap || templates.columns.skipsLines ? "a line" : `line ${linesBefore + 1}`;
    messages.error(
      `${origin.name}: ${line} is over ${formatSize(maxLine)} and was skipped; raise --max-line to read it`,
    );
  }

  private report(error: unknown): undefined {
    const { origin, messages, halt } = this.setup;
    if (!isExpected(error)) throw error;
    // Compressed data looks cut short when we are the ones who stopped reading it.
    if (!halt.signal.aborted) messages.error(`${origin.name}: ${describeError(error)}`);
    return undefined;
  }
}
