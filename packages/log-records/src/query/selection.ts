import { CommandError, type Io, limitRegexTime } from "@pipewright/cli-kit";
import { readsJournal, type SourceOptions } from "@pipewright/sources";
import { LEVEL_UNKNOWN, OPENS, SELECTED, UNDECIDED, WHOLE } from "../line-code.ts";
import { type LineBatch, recordAt, wholeRecordAt } from "../records/line-batch.ts";
import { KernelColumns } from "../templates/columns.ts";
import { readMoment } from "../time/moment.ts";
import { type DateOrder, TimeResolver } from "../time/time-resolver.ts";
import type { Zone } from "../time/zone.ts";
import type { Level } from "../vocabulary/levels.ts";
import { fieldTest, levelTest } from "./field-test.ts";
import type { SelectorOptions } from "./flags.ts";
import { GrepTest } from "./grep.ts";
import type { Condition } from "./syntax.ts";
import { allOf, anyOf, not, type RecordTest } from "./test.ts";
import { MAYBE, truthOf, YES } from "./truth.ts";
import { buildValueTest, type LiteralReaders, type ValueTest } from "./value-test.ts";

/** The flags that say how the times and durations are read that the user types. */
export interface LiteralOptions {
  readonly tz: Zone;
  readonly dateOrder: DateOrder | undefined;
  readonly durationUnit: number;
}

/** In milliseconds since 1970. `until` is the first time that is outside. */
export interface TimeSpan {
  since?: number;
  until?: number;
}

/** All the selectors of a command, as one test. */
export interface Selection extends Omit<RecordTest, "screen"> {
  /**
   * Sets SELECTED on the lines that open a record that is kept. Where that depends on lines that are
   * yet to come, it sets UNDECIDED. With `needsWholeRecord`, the ends of records must be marked first.
   */
  mark(batch: LineBatch): void;
  /** What the kernel must pick out for that. */
  readonly columns: KernelColumns;
  /** The lines after the first can change the answer. */
  readonly needsWholeRecord: boolean;
  /** More lines can turn a miss into a match. */
  readonly canMatchLater: boolean;
  /** More lines cannot turn a match into a miss. */
  readonly staysMatched: boolean;
  readonly keepsEverything: boolean;
  /** A record must have a level to be selected. */
  readonly needsLevel: boolean;
  /**
   * Records without one of the columns' needles need not be read. With levels or times they are: those
   * of any record decide the hint for an empty result, and the order of day and month.
   */
  readonly needsOnlyHits: boolean;
  /** No record outside these times is selected. */
  readonly span: TimeSpan | undefined;
  /** Whether a time was asked for and no record has had one. */
  lacksTimes(): boolean;
}

/** Keeps more than the selectors do, by some fields. */
export interface ExtraSelector {
  readonly fields: readonly string[];
  widen(test: RecordTest, columns: KernelColumns): RecordTest;
}

/** `defaultLevel` applies when no selector is given at all. */
export function buildSelection(
  options: SelectorOptions & LiteralOptions & Partial<SourceOptions>,
  io: Io,
  defaultLevel?: Level,
  widening?: ExtraSelector,
): Selection {
  const { only, where, grep, since, until, invertMatch } = options;
  const hasSelector =
    only.length + where.length + grep.length > 0 || (since ?? until) !== undefined;
  // --only on the command line replaces a level from the config; it does not narrow it.
  const isReplaced =
    io.sourceOf("only") === "command line" && io.sourceOf("level") !== "command line";
  const level =
    (isReplaced ? undefined : options.level) ?? (hasSelector ? undefined : defaultLevel);

  const compiler = new SelectionCompiler(options);
  const tests: RecordTest[] = [];
  // Times go first, so that every record's time is seen even where its level rules it out.
  if (since !== undefined) tests.push(compiler.bound("since", since, (time, from) => time >= from));
  if (until !== undefined) tests.push(compiler.bound("until", until, (time, to) => time < to));
  if (level) tests.push(levelTest((found) => found >= level));
  if (only.length > 0) tests.push(levelTest((found) => only.includes(found)));
  tests.push(...where.map((condition) => naming("--where", () => compiler.compile(condition))));
  // The kernel does not see the journal's entries as they are shown.
  const searched = readsJournal(options) ? undefined : compiler.columns;
  const search =
    grep.length > 0 ? naming("--grep", () => new GrepTest(grep, options, searched)) : undefined;
  if (search) tests.push(search);

  const all = allOf(tests);
  const own = invertMatch ? not(all) : all;
  const test = widening?.widen(own, compiler.columns) ?? own;
  const usesStack = compiler.fields.has("stack") || widening?.fields.includes("stack") === true;
  const needsWholeRecord = grep.length > 0 || usesStack;
  const hasRepeats = [...(options.fixedStrings ? [] : grep), ...compiler.regexes].some((source) =>
    /[*+?{]/.test(source),
  );
  const listsLevels = only.length > 0 && !only.includes(LEVEL_UNKNOWN);
  const needsLevel =
    !invertMatch && (Boolean(level) || listsLevels || compiler.fields.has("level"));
  return {
    levels: test.levels,
    mark(batch) {
      const { starts } = batch.kernel;
      const work = (): void => markRecords(batch, test, needsWholeRecord);
      if (hasRepeats && batch.count > 0)
        limitRegexTime((starts[batch.count] ?? 0) - (starts[0] ?? 0), work);
      else work();
    },
    matches: test.matches.bind(test),
    columns: compiler.columns,
    needsWholeRecord,
    canMatchLater: needsWholeRecord && !invertMatch,
    staysMatched: !usesStack && !invertMatch,
    keepsEverything: tests.length === 0 && !invertMatch,
    needsLevel,
    needsOnlyHits:
      search?.hasNeedles === true &&
      !invertMatch &&
      !widening &&
      !needsLevel &&
      !compiler.fields.has("time"),
    span: invertMatch || widening || (since ?? until) === undefined ? undefined : compiler.span,
    lacksTimes: () => !invertMatch && compiler.fields.has("time") && !compiler.hasSeenTime,
  };
}

function markRecords(batch: LineBatch, test: RecordTest, needsWhole: boolean): void {
  const { codes } = batch.kernel;
  for (let index = 0; index < batch.count; index++) {
    const code = codes[index] ?? 0;
    if (!(code & OPENS)) continue;
    let truth = test.screen(batch, index);
    if (truth === MAYBE && (!needsWhole || code & WHOLE))
      truth = truthOf(
        test.matches(needsWhole ? wholeRecordAt(batch, index) : recordAt(batch, index)),
      );
    if (truth) codes[index] = code | (truth === YES ? SELECTED : UNDECIDED);
  }
}

function naming<T>(flag: string, build: () => T): T {
  try {
    return build();
  } catch (error) {
    throw error instanceof CommandError ? new CommandError(`${flag}: ${error.message}`) : error;
  }
}

const EXISTS: ValueTest = {
  text: () => true,
  number: () => true,
  exactly: { texts: [], isNegated: true },
};

/** How the times and durations that the user types are read. */
export function literalReaders({ tz, dateOrder, durationUnit }: LiteralOptions): LiteralReaders {
  const now = Date.now();
  const clock = new TimeResolver({
    zone: tz,
    dateOrder,
    writtenAt: () => now,
    onAmbiguousDate(date) {
      throw new CommandError(
        `the date ${date} can be read in more than one way; write it as YYYY-MM-DD`,
      );
    },
  });
  return { durationUnitMs: durationUnit, readTime: (text) => readMoment(text, clock, now) };
}

class SelectionCompiler {
  readonly columns = new KernelColumns();
  readonly fields = new Set<string>();
  readonly regexes: string[] = [];
  readonly span: TimeSpan = {};
  hasSeenTime = false;
  private readonly readers: LiteralReaders;

  constructor(options: LiteralOptions) {
    this.readers = literalReaders(options);
  }

  bound(
    side: keyof TimeSpan,
    text: string,
    holds: (time: number, bound: number) => boolean,
  ): RecordTest {
    const bound = naming(`--${side}`, () => this.readers.readTime(text));
    this.span[side] = bound;
    return this.onField("time", { number: (time) => holds(time, bound) });
  }

  compile(condition: Condition): RecordTest {
    switch (condition.type) {
      case "and":
        return allOf(condition.operands.map((operand) => this.compile(operand)));
      case "or":
        return anyOf(condition.operands.map((operand) => this.compile(operand)));
      case "not":
        return not(this.compile(condition.operand));
      case "exists":
        return this.onField(
          condition.field,
          condition.field === "level" ? { number: Boolean } : EXISTS,
        );
      case "compare":
        if (condition.operator === "~")
          this.regexes.push(...condition.literals.map(({ text }) => text));
        return this.onField(condition.field, buildValueTest(condition, this.readers));
    }
  }

  private onField(field: string, test: ValueTest): RecordTest {
    this.fields.add(field);
    const { number } = test;
    if (field !== "time") return fieldTest(field, test, this.columns);
    this.hasSeenTime ||= !number;
    const noting = (time: number): boolean => {
      this.hasSeenTime = true;
      return number?.(time) ?? false;
    };
    const { screen, matches } = fieldTest(field, number ? { number: noting } : test, this.columns);
    return {
      screen: (batch, index) => {
        const truth = screen(batch, index);
        // Another test may settle the record before this one has asked the grammar.
        return truth === MAYBE && !this.hasSeenTime
          ? truthOf(matches(recordAt(batch, index)))
          : truth;
      },
      matches,
    };
  }
}
