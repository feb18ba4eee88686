import { setMaxListeners } from "node:events";
import { type Io, pause } from "@pipewright/cli-kit";
import { Grammar } from "../grammar/grammar.ts";
import { type Input, STDIN_OPERAND, WholeInput } from "../input/input.ts";
import { Kernel } from "../kernel/kernel.ts";
import { LONGEST_SKIP } from "../kernel/memory-map.ts";
import type { Layout } from "../layouts/layout.ts";
import { OPENERS_IN_A_MARGIN } from "../line-code.ts";
import type { ScanPool } from "../parallel/scan-pool.ts";
import type { Selection } from "../query/selection.ts";
import type { LineSink } from "../records/line-batch.ts";
import type { Origin } from "../records/log-record.ts";
import type { Columns } from "../templates/columns.ts";
import { Templates } from "../templates/templates.ts";
import { Clock } from "../time/clock.ts";
import { TimeCache } from "../time/time-cache.ts";
import type { Tracker } from "../tracking/tracker.ts";
import type { InputOptions } from "./flags.ts";
import { Ledger } from "./ledger.ts";
import { LineReader, type ReaderSetup } from "./line-reader.ts";

export interface Consumer {
  readonly columns: Columns;
  /** Records without one of the columns' needles, and the numbers of lines, are of no interest. */
  readonly needsOnlyHits?: boolean;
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
/** Shared among the inputs that are open at once. */
const ALL_READS_BYTES = 8 * 1024 * 1024;
const SMALLEST_READ_BYTES = 8 * 1024;
/** A smaller file is done before a thread has started. */
const SMALLEST_SPLIT_BYTES = 32 * 1024 * 1024;
const SAVE_EVERY_MS = 1000;

/** The logs that a command was asked to read. */
export class Logs {
  private readonly seen = { record: false, level: false };
  private readonly grammar: Grammar;
  private readonly halt = new AbortController();
  private readonly idleKernels: Kernel[] = [];
  private readonly progress: { ledger: Ledger; sink: LineSink }[] = [];
  private inputs: readonly Input[] = [];
  private pool: ScanPool | undefined;
  private tracker: Tracker | undefined;

  constructor(
    private readonly options: InputOptions,
    private readonly io: Io,
    /** The user's own. */
    layouts: readonly Layout[] = [],
  ) {
    this.grammar = new Grammar({ ...options, layouts });
    io.stop.addEventListener("abort", () => this.halt.abort());
  }

  /** Reads until the inputs end, a sink is done, or the command is stopped. */
  async read(consumer: Consumer): Promise<void> {
    const inputs = await this.openInputs();
    this.inputs = inputs;
    if (inputs.length > 1) setMaxListeners(0, this.halt.signal);
    const share =
      consumer.readsAtOnce || this.options.follow ? ALL_READS_BYTES / inputs.length : Infinity;
    const readBytes = Math.max(SMALLEST_READ_BYTES, Math.min(READ_BYTES, Math.floor(share)));

    consumer.columns.skipsLines =
      consumer.needsOnlyHits === true &&
      !this.tracker &&
      this.options.maxLine >= LONGEST_SKIP &&
      this.grammar.rules.layouts.mostOwnLines <= OPENERS_IN_A_MARGIN;
    const templates = new Templates(this.grammar, consumer.columns);
    const running: Promise<void>[] = [];
    const catchingUp: Promise<void>[] = [];
    for (const input of inputs) {
      if (this.halt.signal.aborted) break;
      const caughtUp = new Promise<void>((resolve, reject) => {
        const run = this.readInput(input, consumer, { templates, readBytes, onCaughtUp: resolve });
        run.catch(reject);
        running.push(run);
      });
      // A pipe among followed files never catches up, and must not hold the others back.
      const isEndless = this.options.follow && inputs.length > 1 && input instanceof WholeInput;
      if (isEndless) caughtUp.catch(() => this.halt.abort());
      else if (consumer.readsAtOnce) catchingUp.push(caughtUp);
      else await caughtUp;
    }
    await Promise.all(catchingUp);
    consumer.onCaughtUp();

    const reading = Promise.all(running);
    if (this.options.follow && !consumer.writesAtEnd) {
      await Promise.all([reading.finally(() => this.halt.abort()), this.keepSaving()]);
    }
    await reading;
  }

  /** How much of the input has been read, from 0 to 1. NaN but for files that are read whole. */
  shareRead(): number {
    const { inputs } = this;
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

  /** Waits until the output is written, and only then moves the cursor past what was dealt with. */
  async save(isLast = true): Promise<void> {
    if (!this.tracker) return;
    const lines = this.progress.map(({ ledger, sink }) => sink.firstPendingLine ?? ledger.lines);
    await this.io.out.flush();
    for (const [index, { ledger }] of this.progress.entries()) {
      await ledger.settle(lines[index] ?? 0, isLast && this.options.cursor !== undefined);
    }
    this.tracker.save();
  }

  private async keepSaving(): Promise<void> {
    while (await pause(SAVE_EVERY_MS, this.halt.signal)) await this.save(false);
  }

  private async openInputs(): Promise<Input[]> {
    const { options, io } = this;
    const operands = io.operands.length > 0 ? io.operands : [STDIN_OPERAND];
    if (options.follow || options.cursor !== undefined) {
      this.tracker = await (await import("../tracking/tracker.ts")).openTracker(
        operands,
        options,
        io,
      );
    }
    // Standard input can be read only once.
    return operands
      .filter((operand, index) => operand !== STDIN_OPERAND || operands.indexOf(operand) === index)
      .flatMap(
        (operand) => this.tracker?.inputsFor(operand) ?? new WholeInput(operand, options, io),
      );
  }

  private async readInput(
    input: Input,
    consumer: Consumer,
    {
      templates,
      readBytes,
      onCaughtUp,
    }: Pick<ReaderSetup, "templates" | "readBytes" | "onCaughtUp">,
  ): Promise<void> {
    const { halt, seen, io } = this;
    const kernel = this.idleKernels.pop() ?? new Kernel(templates.store);
    const origin = this.originOf(input);
    const [sink, ledger] = [consumer.sinkFor(origin), new Ledger()];
    if (this.tracker) this.progress.push({ ledger, sink });
    const { maxLine } = this.options;
    const setup = {
      input,
      origin,
      sink,
      kernel,
      templates,
      messages: io.messages,
      readBytes,
      maxLine,
      halt,
      seen,
      ledger,
    };
    await new LineReader({
      ...setup,
      hasCursor: this.options.cursor !== undefined,
      onCaughtUp,
      splitFile: async (file) => {
        // Inputs that are read one after another share a kernel, and so they can share its pool.
        const isAlone = !consumer.readsAtOnce && !this.options.follow;
        if (!isAlone || file.size < SMALLEST_SPLIT_BYTES) return undefined;
        if (!consumer.columns.skipsLines) templates.learnAtOnce();
        this.pool ??= new (await import("../parallel/scan-pool.ts")).ScanPool(kernel);
        return this.pool.open(file);
      },
    }).run();
    this.idleKernels.push(kernel);
    onCaughtUp();
  }

  private originOf(input: Input): Origin {
    const { name } = input;
    const { messages } = this.io;
    const clock = new Clock({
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
      grammar: this.grammar,
      clock,
      times: new TimeCache(clock),
      durationUnitMs: this.options.durationUnit,
      onInvalidText,
    };
  }
}
