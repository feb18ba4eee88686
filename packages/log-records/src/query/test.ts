import type { LineBatch } from "../records/line-batch.ts";
import type { LogRecord } from "../records/log-record.ts";
import { MAYBE, NO, opposite, type Truth, YES } from "./truth.ts";

/** One question about a record, which can be asked in two ways. */
export interface RecordTest {
  /** Set where the level alone gives the answer: a bit for each level that passes. */
  readonly levels?: number | undefined;
  /** From the kernel's results for the line that opens the record. It makes no record. */
  screen(batch: LineBatch, index: number): Truth;
  matches(record: LogRecord): boolean;
}

const ALWAYS: RecordTest = { levels: -1, screen: () => YES, matches: () => true };

export function not(test: RecordTest): RecordTest {
  return {
    levels: test.levels === undefined ? undefined : ~test.levels,
    screen: (batch, index) => opposite(test.screen(batch, index)),
    matches: (record) => !test.matches(record),
  };
}

export function allOf(tests: readonly RecordTest[]): RecordTest {
  return tests.length > 1 ? joined(tests, NO) : (tests[0] ?? ALWAYS);
}

export function anyOf(tests: readonly RecordTest[]): RecordTest {
  return tests.length > 1 ? joined(tests, YES) : (tests[0] ?? not(ALWAYS));
}

/** One test with the `decisive` answer settles it. */
function joined(tests: readonly RecordTest[], decisive: typeof YES | typeof NO): RecordTest {
  const masks = tests.flatMap(({ levels }) => levels ?? []);
  const join = (a: number, b: number): number => (decisive === YES ? a | b : a & b);
  return {
    levels: masks.length === tests.length ? masks.reduce(join) : undefined,
    screen(batch, index) {
      let result = opposite(decisive);
      for (const test of tests) {
        const truth = test.screen(batch, index);
        if (truth === decisive) return truth;
        if (truth === MAYBE) result = MAYBE;
      }
      return result;
    },
    matches: (record) =>
      decisive === YES
        ? tests.some((test) => test.matches(record))
        : tests.every((test) => test.matches(record)),
  };
}
