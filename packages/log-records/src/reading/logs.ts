import { setMaxListeners } from "node:events";
import { type Io, pause, reject } from "@pipewright/cli-kit";
import { type Input, readsJournal, Sources, WholeInput } from "@pipewright/sources";
import { Grammar } from "../grammar/grammar.ts";
import type { KernelInstance } from "../kernel/instance.ts";
import { Kernel } from "../kernel/kernel.ts";
import { LONGEST_SKIP } from "../kernel/memory-map.ts";
import type { Layout } from "../layouts/layout.ts";
import { OPENERS_IN_A_MARGIN } from "../line-code.ts";
import type { ScanPool } from "../parallel/scan-pool.ts";
import type { Selection, TimeSpan } from "../query/selection.ts";
import type { LineSink } from "../records/line-batch.ts";
import type { Origin } from "../records/log-record.ts";
import type { KernelColumns } from "../templates/columns.ts";
import { Templates } from "../templates/templates.ts";
import { TimeCache } from "../time/time-cache.ts";
import { TimeResolver } from "../time/time-resolver.ts";
import type { InputOptions } from "./flags.ts";
import { LineOffsets } from "./line-offsets.ts";
import { LineReader, type ReaderSetup } from "./line-reader.ts";
import { createRedactor } from "./redaction.ts";
import { searchByTime } from "./time-search.ts";

export interface LogConsumer {
  readonly columns: KernelColumns;
  /** Records without one of the columns' needles, and the numbers of lines, are of no interest. */
  readonly needsOnlyHits?: boolean;
  /** Records outside these times are of no interest. */
  readonly span?: TimeSpan | undefined;
  /** Read all inputs side by side, where they would be read one after another. */
  readonly readsAtOnce: boolean;
  /** Nothing is written until the end, so a cursor must not move before then. */
  readonly writesAtEnd: boolean;
  /** Called once for each input, in the order of the operands. */
  sinkFor(origin: Origin): LineSink;
  /** Every input has ended, or is followed and has been read as far as it went. */
  onCaughtUp(): void;
}

/** Large enough to make a read cheap, and small enough to stay in the processor's cache. */
const READ_BYTES = 512 * 1024;
/** Shared among the inputs that are read side by side, whose records wait for each other. */
const ALL_READS_BYTES = 8 * 1024 * 1024;
const SMALLEST_READ_BYTES = 8 * 1024;
/** A smaller file is done before a thread has started. */
const SMALLEST_SPLIT_BYTES = 32 * 1024 * 1024;
const SAVE_EVERY_MS = 1000;

/** What the inputs of one command are read with. */
type ReadingSetup = Pick<ReaderSetup, "templates" | "readBytes"> & {
  readonly consumer: LogConsumer;
};

interface InputProgress {
  readonly offsets: LineOffsets;
  readonly sink: LineSink;
  hasEnded: boolean;
}

/** The logs that a command was asked to read. */
export class Logs {
  private readonly seen = { record: false, level: false };
  private readonly grammar: Grammar;
  private readonly halt = new AbortController();
  private readonly spareInstances: KernelInstance[] = [];
  private readonly progress = new Set<InputProgress>();
  private sources: Sources | undefined;
  private pool: ScanPool | undefined;

  constructor(
    private readonly options: InputOptions,
    private readonly io: Io,
    /** The user's own. */
    layouts: readonly Layout[] = [],
  ) {
    this.grammar = new Grammar({ ...options, ...forJournal(options, io), layouts });
    io.stop.addEventListener("abort", () => this.halt.abort());
    if (io.stop.aborted) this.halt.abort();
  }

  /** Reads until the inputs end, a sink is done, or the command is stopped. */
  async read(consumer: LogConsumer): Promise<void> {
    const { options, io, halt } = this;
    const { since, until } = consumer.span ?? {};
    const sources = await Sources.open({ ...options, since, until }, io);
    const { inputs } = sources;
    this.sources = sources;
    await io.out.open();
    if (inputs.length > 1 || options.follow) setMaxListeners(0, halt.signal);
    const share = consumer.readsAtOnce ? ALL_READS_BYTES / inputs.length : Infinity;
    const readBytes = Math.max(SMALLEST_READ_BYTES, Math.min(READ_BYTES, Math.floor(share)));

    consumer.columns.skipsLines =
      consumer.needsOnlyHits === true &&
      !this.isTracked &&
      options.maxLine >= LONGEST_SKIP &&
      this.grammar.rules.layouts.mostOwnLines <= OPENERS_IN_A_MARGIN;
    const shared = {
      consumer,
      readBytes,
      templates: new Templates(this.grammar, consumer.columns),
    };
    const running: Promise<void>[] = [];
    const catchingUp: Promise<void>[] = [];
    for (const input of inputs) {
      if (halt.signal.aborted) break;
      const caughtUp = new Promise<void>((resolve, reject) => {
        const run = this.readInput(input, shared, resolve);
        run.catch(reject);
        running.push(run);
      });
      // A pipe among followed files never catches up, and must not hold the others back.
      const isEndless = options.follow && inputs.length > 1 && input instanceof WholeInput;
      if (isEndless) caughtUp.catch(() => halt.abort());
      else if (consumer.readsAtOnce) catchingUp.push(caughtUp);
      else await caughtUp;
    }
    await Promise.all(catchingUp);
    consumer.onCaughtUp();

    if (!options.follow) return void (await Promise.all(running));
    const reading = Promise.all([...running, this.readLater(sources, shared)]);
    const savesAtEnd = consumer.writesAtEnd || io.out.isRedirected;
    await Promise.all([reading.finally(() => halt.abort()), this.keepSaving(savesAtEnd)]);
  }

  /** How much of the input has been read, from 0 to 1. NaN but for files that are read whole. */
  shareRead(): number {
    const inputs = this.sources?.inputs ?? [];
    if (!inputs.every((input) => input instanceof WholeInput)) return NaN;
    const size = inputs.reduce((sum, input) => sum + input.size, 0);
    const read = inputs.reduce((sum, input) => sum + input.bytesRead, 0);
    return Math.min(1, read / size);
  }

  /** For when nothing was selected: says so if that is because levels or times were not found. */
  explainEmpty(selection: Selection): void {
    const { messages } = this.io;
    if (!this.seen.record) return;
    if (selection.needsLevel && !this.seen.level) {
      messages.warn(
        "no record has a level; use --level all or --grep, or see with filter-logs --explain how the lines are read",
      );
    }
    if (selection.lacksTimes()) {
      messages.warn("no record has a time; see with filter-logs --explain how the lines are read");
    }
  }

  /** Ends the output, and once it is delivered, moves the cursor past what was dealt with. */
  async finish(): Promise<void> {
    const { out } = this.io;
    await out.open();
    await this.markDone(this.options.cursor !== undefined);
    const save = this.sources?.checkpoint();
    await out.end();
    save?.();
    this.sources?.close();
  }

  /** For a reading that only looked ahead. The cursor stays where it was. */
  abandon(): void {
    this.pool?.close();
    this.sources?.close();
  }

  private get isTracked(): boolean {
    return this.options.follow || this.options.cursor !== undefined;
  }

  private async keepSaving(savesAtEnd: boolean): Promise<void> {
    while (await pause(SAVE_EVERY_MS, this.halt.signal)) {
      if (!(await this.markDone(false))) continue;
      const save = this.sources?.checkpoint();
      if (savesAtEnd) continue;
      await this.io.out.flush();
      save?.();
    }
  }

  /** Returns whether any input has moved on since the last call. */
  private async markDone(isLast: boolean): Promise<boolean> {
    let hasMoved = false;
    for (const progress of this.progress) {
      const { offsets, sink, hasEnded } = progress;
      if (!offsets.isEmpty) await offsets.markDone(sink.firstPendingLine, isLast);
      hasMoved ||= offsets.hasMoved || hasEnded;
      offsets.hasMoved = false;
      if (hasEnded && offsets.isEmpty) this.progress.delete(progress);
    }
    return hasMoved;
  }

  private async readLater(sources: Sources, shared: ReadingSetup): Promise<void> {
    const running = new Set<Promise<void>>();
    for await (const input of sources.later(this.halt.signal)) {
      const run = this.readInput(input, shared);
      running.add(run);
      run.then(
        () => running.delete(run),
        () => this.halt.abort(),
      );
    }
    await Promise.all(running);
  }

  /** Without `onCaughtUp`, the other inputs never wait for this one. */
  private async readInput(
    input: Input,
    { consumer, templates, readBytes }: ReadingSetup,
    onCaughtUp?: () => void,
  ): Promise<void> {
    const { halt, seen, io, options } = this;
    const origin = this.originOf(input);
    const [sink, offsets] = [consumer.sinkFor(origin), new LineOffsets()];
    const progress = { sink, offsets, hasEnded: false };
    if (this.isTracked) this.progress.add(progress);
    if (!onCaughtUp) sink.release(false);
    // In step with each other, all inputs would need an instance at the same moment.
    if (consumer.readsAtOnce) await new Promise(setImmediate);
    const kernel = new Kernel(templates.store, this.spareInstances);
    const span = options.sorted ? consumer.span : undefined;
    await new LineReader({
      ...{ input, origin, sink, kernel, templates, readBytes, halt, seen, offsets },
      messages: io.messages,
      maxLine: options.maxLine,
      hasCursor: options.cursor !== undefined,
      onCaughtUp: () => onCaughtUp?.(),
      redact: options.redact ? createRedactor(options.maxLine) : undefined,
      search: span && ((file) => searchByTime(file, span, origin, io.messages)),
      splitFile: async (file) => {
        // The pool serves one file at a time.
        const isAlone = !consumer.readsAtOnce && !options.follow;
        if (!isAlone || file.size - file.from < SMALLEST_SPLIT_BYTES) return undefined;
        if (!consumer.columns.skipsLines) templates.learnAtOnce();
        this.pool ??= new (await import("../parallel/scan-pool.ts")).ScanPool(kernel);
        return this.pool.open(file);
      },
    }).run();
    progress.hasEnded = true;
    onCaughtUp?.();
  }

  private originOf(input: Input): Origin {
    const { name } = input;
    const { messages } = this.io;
    const clock = new TimeResolver({
      zone: this.options.tz,
      dateOrder: this.options.dateOrder,
      writtenAt: () => input.writtenAt(),
      onAmbiguousDate: (date, order) =>
        messages.warnOnce(
          "date",
          `${name}: the date ${date} is read as ${order}; give --date-order mdy, dmy or ymd to be sure`,
        ),
    });
    const onInvalidText = (): void =>
      messages.warnOnce(
        "encoding",
        `${name}: some bytes are not UTF-8; name the encoding, as in --encoding windows-1252`,
      );
    return {
      name,
      show: input.show,
      grammar: this.grammar,
      clock,
      times: new TimeCache(clock),
      durationUnitMs: this.options.durationUnit,
      onInvalidText,
    };
  }
}

/** The journal's entries come as JSON. What the config says of the format is meant for files. */
function forJournal(options: InputOptions, io: Io): Partial<InputOptions> {
  const key = options.pattern ? "pattern" : !["auto", "json"].includes(options.format) && "format";
  if (!key || !readsJournal(options)) return {};
  if (io.sourceOf(key) === "command line" || io.operands.length > 0)
    reject(`--${key} does not go with the journal; describe its messages in a layout`);
  return { format: "auto", pattern: undefined };
}
