import type { LineBatch } from "../records/line-batch.ts";
import type { LogRecord } from "../records/log-record.ts";
import { MAYBE, NO, opposite, type Truth, YES } from "./truth.ts";

/** One question about a record, which can be asked in two ways. */
export interface Test {
  /** From the scanner's results for the line that opens the record. It makes no record. */
  screen(batch: LineBatch, index: number): Truth;
  matches(record: LogRecord): boolean;
}

const ALWAYS: Test = { screen: () => YES, matches: () => true };

export function not(test: Test): Test {
  return {
    screen: (batch, index) => opposite(test.screen(batch, index)),
    matches: (record) => !test.matches(record),
  };
}

export function allOf(tests: readonly Test[]): Test {
  return tests.length > 1 ? joined(tests, NO) : (tests[0] ?? ALWAYS);
}

export function anyOf(tests: readonly Test[]): Test {
  return tests.length > 1 ? joined(tests, YES) : (tests[0] ?? not(ALWAYS));
}

/** One test with the `decisive` answer settles it. */
function joined(tests: readonly Test[], decisive: typeof YES | typeof NO): Test {
  return {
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
