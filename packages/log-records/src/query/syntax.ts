import { reject } from "@pipewright/cli-kit";

export type Operator = "=" | "<" | "<=" | ">" | ">=" | "~";

export interface Literal {
  readonly text: string;
  /** A quoted literal is compared as text, even if it looks like a number. */
  readonly isQuoted: boolean;
  /** Throws an error that points at this literal. */
  fail(problem: string): never;
}

/** `!=`, `!~` and `not in` are negated, and like the others are false where the field is missing. */
export interface Comparison {
  readonly type: "compare";
  readonly field: string;
  readonly operator: Operator;
  readonly isNegated: boolean;
  /** More than one for `in`. */
  readonly literals: readonly Literal[];
}

export type Condition =
  | Comparison
  | { readonly type: "exists"; readonly field: string }
  | { readonly type: "not"; readonly operand: Condition }
  | { readonly type: "and" | "or"; readonly operands: readonly Condition[] };

const OPERATORS: Record<string, readonly [Operator, isNegated: boolean]> = {
  "=": ["=", false],
  "==": ["=", false],
  "!=": ["=", true],
  "<>": ["=", true],
  "<": ["<", false],
  "<=": ["<=", false],
  ">": [">", false],
  ">=": [">=", false],
  "~": ["~", false],
  "=~": ["~", false],
  "!~": ["~", true],
};

const OPERATOR = /[=!<>]=|[=!]~|<>|[=<>~]/y;
const NAME = /[^\s=!<>~(),"'&|]+/y;
const QUOTED = /"((?:[^"\\]|\\.)*)"|'((?:[^'\\]|\\.)*)'/sy;
const DEEPEST = 100;

/** Reads the language of --where. */
export function parseCondition(source: string): Condition {
  return new ConditionParser(source).parse();
}

class ConditionParser {
  private position = 0;
  private depth = 0;

  constructor(private readonly source: string) {}

  parse(): Condition {
    const condition = this.either();
    if (this.peek() === "") return condition;
    return this.fail(
      this.peek() === ")"
        ? 'found ")" with no "(" before it'
        : 'expected "and" or "or"; put quotes around a value that has spaces',
    );
  }

  private either(): Condition {
    const operands = [this.both()];
    while (this.take(/or(?=[\s(!]|$)|\|\|/iy)) operands.push(this.both());
    return { type: "or", operands };
  }

  private both(): Condition {
    const operands = [this.single()];
    while (this.take(/and(?=[\s(!]|$)|&&/iy)) operands.push(this.single());
    return { type: "and", operands };
  }

  private single(): Condition {
    if (++this.depth > DEEPEST) this.fail(`nested more than ${DEEPEST} deep`);
    const condition = this.term();
    this.depth--;
    return condition;
  }

  private term(): Condition {
    if (this.take(/not(?=[\s(]|$)|!/iy)) return { type: "not", operand: this.single() };
    if (this.take(/\(/y)) return this.closed(this.either());
    if (this.take(/exists\s*\(/iy)) return this.closed({ type: "exists", field: this.field() });

    const field = this.field();
    const membership = this.take(/(not\s+)?in\s*\(/iy);
    if (membership) {
      const literals = [this.literal("(", true)];
      while (this.take(/,/y)) literals.push(this.literal(",", true));
      return this.closed({
        type: "compare",
        field,
        operator: "=",
        isNegated: Boolean(membership[1]),
        literals,
      });
    }
    const sign = this.take(OPERATOR)?.[0] ?? "";
    const [operator, isNegated] =
      OPERATORS[sign] ??
      this.fail(`expected =, !=, <, <=, >, >=, ~, !~ or in (…) after "${field}"`);
    return { type: "compare", field, operator, isNegated, literals: [this.literal(sign, false)] };
  }

  private closed(condition: Condition): Condition {
    return this.take(/\)/y) ? condition : this.fail('expected ")"');
  }

  private field(): string {
    return this.quoted() ?? this.take(NAME)?.[0] ?? this.fail("expected the name of a field");
  }

  private literal(after: string, isInList: boolean): Literal {
    const isQuoted = /["']/.test(this.peek());
    const start = this.position;
    const text = this.quoted() ?? this.bare(isInList);
    if (!isQuoted && (text === "" || /^[=<>~]/.test(text)))
      this.fail(`expected a value after "${after}"`, start);
    return { text, isQuoted, fail: (problem) => this.fail(problem, start) };
  }

  /** Only the quote and the backslash are escaped, so that "\d+" stays a regex. */
  private quoted(): string | undefined {
    const quote = this.peek();
    if (quote !== '"' && quote !== "'") return undefined;
    const [, double, single = ""] = this.take(QUOTED) ?? this.fail("this quote is never closed");
    return (double ?? single).replace(/\\(.)/gs, (whole, char) =>
      char === quote || char === "\\" ? char : whole,
    );
  }

  /** Runs to a space, or to a bracket that it did not open. */
  private bare(isInList: boolean): string {
    const { source, position: start } = this;
    for (let depth = 0; this.position < source.length; this.position++) {
      const char = source[this.position] ?? "";
      depth += char === "(" ? 1 : char === ")" ? -1 : 0;
      const joins = /^(?:&&|\|\|)/.test(source.slice(this.position, this.position + 2));
      if (depth < 0 || /\s/.test(char) || joins || (isInList && char === ",")) break;
    }
    return source.slice(start, this.position);
  }

  private peek(): string {
    while (/\s/.test(this.source[this.position] ?? "")) this.position++;
    return this.source[this.position] ?? "";
  }

  private take(pattern: RegExp): RegExpExecArray | undefined {
    this.peek();
    pattern.lastIndex = this.position;
    const found = pattern.exec(this.source);
    if (found) this.position = pattern.lastIndex;
    return found ?? undefined;
  }

  private fail(problem: string, position = this.position): never {
    const from = Math.max(0, position - 60);
    const excerpt = this.source.slice(from, position + 60).replace(/\s/g, " ");
    return reject(
      `column ${position + 1}: ${problem}\n  ${excerpt}\n  ${" ".repeat(position - from)}^`,
    );
  }
}
