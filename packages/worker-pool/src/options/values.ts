import { availableParallelism } from "node:os";
import { count, describeError, duration, reject, text, type ValueType } from "@pipewright/cli-kit";

const MOST_JOBS = 1024;
export const LARGEST_BLOCK = 1024 ** 3;

export const jobCount: ValueType<number> = {
  name: "N",
  parse(value) {
    const cpus = availableParallelism();
    const jobs = /^\d{1,5}%$/.test(value)
      ? Math.ceil((Number.parseInt(value, 10) * cpus) / 100)
      : /^[+-]\d{1,5}$/.test(value)
        ? Math.max(1, cpus + Number(value))
        : count.parse(value);
    if (jobs > MOST_JOBS) reject(`"${value}" is too many; use up to ${MOST_JOBS}`);
    return jobs || MOST_JOBS;
  },
};

export const positive: ValueType<number> = {
  ...count,
  parse: (value) => count.parse(value) || reject("0 is too few; use 1 or more"),
};

/** xargs and parallel users write seconds bare. */
export const seconds: ValueType<number> = {
  ...duration,
  parse: (value) => duration.parse(/^\d*\.?\d+$/.test(value) ? `${value}s` : value),
};

const ESCAPES: Record<string, string> = {
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
  "\\": "\\",
};

function readEscape(_: string, hex?: string, octal?: string, letter = ""): string {
  const code = hex ? Number.parseInt(hex, 16) : Number.parseInt(octal ?? "", 8);
  // A byte over 127 is written as it is in items.
  return ESCAPES[letter] ?? String.fromCharCode(code > 0x7f ? 0xdc00 + code : code);
}

export const delimiter: ValueType<string> = {
  name: "TEXT",
  parse: (value) =>
    text("TEXT")
      .parse(value)
      .replace(/\\(?:x([\da-fA-F]{2})|([0-3]?[0-7]{1,2})|([abfnrtv\\]))/g, readEscape),
};

export const rate: ValueType<{ limit: number; perMs: number }> = {
  name: "N/PERIOD",
  parse(value) {
    const [, limit, period = "s"] = /^(\d+(?:\.\d+)?)(?:\/(.+))?$/.exec(value.trim()) ?? [];
    if (!Number(limit)) reject(`"${value}" is not a rate; write it like 10/s, 100/m or 1/5s`);
    return {
      limit: Number(limit),
      perMs: duration.parse(/^\d/.test(period) ? period : `1${period}`),
    };
  },
};

export const breaker: ValueType<{ failures: number; cooldownMs: number }> = {
  name: "N[/DURATION]",
  parse(value) {
    const [, failures, rest = "30s"] = /^([1-9]\d{0,8})(?:[/,:](.+))?$/.exec(value.trim()) ?? [];
    if (!failures) reject(`"${value}" is not a breaker; write it like 5, or 5/1m`);
    return { failures: Number(failures), cooldownMs: duration.parse(rest) };
  },
};

interface Halt {
  /** 0 is never. */
  readonly failures: number;
  readonly endsJobs: boolean;
}

export const halt: ValueType<Halt> = {
  name: "WHEN",
  parse(value) {
    const [, when, failures] =
      /^(?:(now|soon),fail=)?(\d{1,15})$/.exec(value.trim().replace(/^never$/, "0")) ??
      reject(`"${value}" is not a way to halt; write it like soon,fail=3 or now,fail=1`);
    return { failures: Number(failures), endsJobs: when === "now" };
  },
};

export const load: ValueType<number> = {
  name: "N",
  parse(value) {
    const [, number, percent] = /^(\d*\.?\d+)(%?)$/.exec(value.trim()) ?? [];
    const most = Number(number) * (percent ? availableParallelism() / 100 : 1);
    return most || reject(`"${value}" is not a load; write it like 4 or 80%`);
  },
};

export const separator: ValueType<RegExp> = {
  name: "REGEX",
  parse(value) {
    if (/\[:[a-z]+:\]/.test(value))
      reject(
        `"${value}" has a POSIX class, which JavaScript lacks; write \\s, \\d or a list like [ \\t]`,
      );
    let pattern: RegExp;
    try {
      pattern = new RegExp(text("REGEX").parse(value), "g");
    } catch (error) {
      return reject(`${describeError(error)}; put a backslash before a sign that is meant as text`);
    }
    if (value === "." || pattern.test(""))
      reject(`"${value}" is a regex that splits everywhere; write | as '\\|', and . as '\\.'`);
    return pattern;
  },
};

export const VARIABLE_NAME = /^[A-Za-z_]\w*$/;

export const variableName: ValueType<string> = {
  name: "NAME",
  parse: (value) =>
    VARIABLE_NAME.test(value)
      ? value
      : reject(`"${value}" cannot name a variable; use letters, digits and _`),
};
