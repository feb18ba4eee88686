import { CommandError, parseDuration } from "@pipewright/cli-kit";
import { LEVEL_UNKNOWN } from "../line-code.ts";
import { readDuration, unitOfKey } from "../vocabulary/durations.ts";
import { parseLevel } from "../vocabulary/levels.ts";
import { compareDecimals, isDecimal, LONGEST_EXACT_NUMBER } from "./decimal.ts";
import { compileRegex } from "./regex.ts";
import type { Comparison, Literal, Operator } from "./syntax.ts";

/** A comparison with its literals read, ready to be put to the value of a field that is there. */
export interface ValueTest {
  /** For the value as text. Absent for `level`, `time` and `duration`, unless matched by a regex. */
  readonly text?: (value: string) => boolean;
  /** For a level's code, a time, a duration, or any other number of 15 digits at most. */
  readonly number?: (value: number) => boolean;
  /** Set where the test is only whether the text is one of these, or with `isNegated` none of them. */
  readonly exactly?: { readonly texts: readonly string[]; readonly isNegated: boolean };
}

export interface LiteralReaders {
  readonly durationUnitMs: number;
  readTime(text: string): number;
}

/** Each is given the sign of a difference, or NaN where the two cannot be compared. */
const ORDERINGS: Record<Exclude<Operator, "~">, (difference: number) => boolean> = {
  "=": (difference) => difference === 0,
  "<": (difference) => difference < 0,
  "<=": (difference) => difference <= 0,
  ">": (difference) => difference > 0,
  ">=": (difference) => difference >= 0,
};

export function buildValueTest(comparison: Comparison, readers: LiteralReaders): ValueTest {
  const { field, operator, isNegated, literals } = comparison;
  const tests = literals.map((literal) => {
    try {
      return testAgainst(field, operator, literal, readers);
    } catch (error) {
      if (error instanceof CommandError) literal.fail(error.message);
      throw error;
    }
  });
  const texts = tests.flatMap(({ text }) => text ?? []);
  const numbers = tests.flatMap(({ number }) => number ?? []);
  const exact = tests.flatMap(({ exactly }) => exactly?.texts ?? []);
  return {
    ...(texts.length === tests.length && { text: anyOf(texts, isNegated) }),
    ...(numbers.length === tests.length && { number: anyOf(numbers, isNegated) }),
    ...(exact.length === tests.length && { exactly: { texts: exact, isNegated } }),
  };
}

function anyOf<T>(tests: ((value: T) => boolean)[], isNegated: boolean): (value: T) => boolean {
  const [only] = tests;
  if (only && tests.length === 1 && !isNegated) return only;
  return (value) => tests.some((test) => test(value)) !== isNegated;
}

function testAgainst(
  field: string,
  operator: Operator,
  literal: Literal,
  readers: LiteralReaders,
): ValueTest {
  const { text, isQuoted } = literal;
  if (operator === "~") {
    const regex = compileRegex(text);
    return { text: (value) => regex.test(value) };
  }
  const holds = ORDERINGS[operator];
  const against = (bound: number): ValueTest => ({ number: (value) => holds(value - bound) });

  if (field === "time") return against(readers.readTime(text));
  if (field === "level") {
    const level = parseLevel(text);
    // Unknown is neither better nor worse than any level.
    return {
      number: (value) =>
        holds(value === level ? 0 : value === LEVEL_UNKNOWN || !level ? NaN : value - level),
    };
  }
  if (field === "duration") {
    const bound = readDuration(text, 1);
    if (bound === undefined)
      throw new CommandError(`"${text}" is not a duration; write it like 300ms or 2s`);
    return against(bound);
  }

  // A quoted number is text only for equality: nobody means "9" > "10".
  const isTyped = !isQuoted || operator !== "=";
  if (isTyped && isDecimal(text)) {
    const exact = (value: string): boolean =>
      holds(isDecimal(value) ? compareDecimals(value, text) : NaN);
    const isShort = text.length <= LONGEST_EXACT_NUMBER && !/e/i.test(text);
    return { text: exact, ...(isShort && against(Number(text))) };
  }
  const duration = isTyped ? parseDuration(text) : undefined;
  if (
    duration !== undefined &&
    (operator !== "=" || unitOfKey(field) || !/^[0-9a-f]+$/i.test(text))
  ) {
    const unitMs = unitOfKey(field) ?? readers.durationUnitMs;
    return { text: (value) => holds((readDuration(value, unitMs) ?? NaN) - duration) };
  }
  return {
    text: (value) => holds(value === text ? 0 : value < text ? -1 : 1),
    ...(operator === "=" && { exactly: { texts: [text], isNegated: false } }),
  };
}
