import { reject } from "../errors/errors.ts";
import { formatDuration, formatSize, parseDuration, parseSize } from "../text/units.ts";

/** A kind of flag value: its name in the manual, how it is read and how a shell completes it. */
export interface ValueType<T> {
  readonly name: string;
  /** Throws a CommandError that names the value and the way out. */
  parse(text: string): T;
  readonly completion?: "file" | readonly string[];
}

/** `a, b or c` */
export function listChoices(choices: readonly string[]): string {
  return choices.length < 2
    ? choices.join("")
    : `${choices.slice(0, -1).join(", ")} or ${choices.at(-1)}`;
}

export function text(name: string): ValueType<string> {
  return { name, parse: (value) => value || reject("the value is empty") };
}

export const file: ValueType<string> = { ...text("FILE"), completion: "file" };

export const folder: ValueType<string> = { ...file, name: "DIR" };

export function choice<const T extends string>(name: string, choices: readonly T[]): ValueType<T> {
  return {
    name,
    completion: choices,
    parse: (value) =>
      choices.find((candidate) => candidate === value.trim().toLowerCase()) ??
      reject(`unknown ${name.toLowerCase()} "${value}"; use ${listChoices(choices)}`),
  };
}

/** Items with commas between them. */
export function listOf<T>(name: string, item: ValueType<T>): ValueType<T[]> {
  return { ...item, name, parse: (value) => value.split(",").map((one) => item.parse(one.trim())) };
}

export const count: ValueType<number> = {
  name: "N",
  parse: (value) =>
    /^\s*\d{1,15}\s*$/.test(value)
      ? Number(value)
      : reject(`"${value}" is not a count; use a whole number, 0 or more`),
};

export const duration: ValueType<number> = {
  name: "DURATION",
  parse: (value) =>
    (value === "0" ? 0 : parseDuration(value.trim())) ??
    reject(`"${value}" is not a duration; write it like 300ms, 30s, 1h30m or 7d`),
};

export const size: ValueType<number> = {
  name: "SIZE",
  parse: (value) =>
    parseSize(value.trim()) ?? reject(`"${value}" is not a size; write it like 512, 100k or 4M`),
};

function within(
  type: ValueType<number>,
  least: number,
  most: number,
  spell: (bound: number) => string,
): ValueType<number> {
  return {
    ...type,
    parse(value) {
      const amount = type.parse(value);
      return amount >= least && amount <= most
        ? amount
        : reject(`"${value}" is out of range; use ${spell(least)} to ${spell(most)}`);
    },
  };
}

export function countWithin(least: number, most: number): ValueType<number> {
  return within(count, least, most, String);
}

export function sizeUpTo(most: number): ValueType<number> {
  return within(size, 1, most, formatSize);
}

/** Up to as many days as one of Node's timers can wait. */
export function timerLengthFrom(leastMs: number): ValueType<number> {
  return within(duration, leastMs, 24 * 86_400_000, formatDuration);
}

export const timerLength: ValueType<number> = /* @__PURE__ */ timerLengthFrom(1);

export const truth: ValueType<boolean> = {
  name: "BOOLEAN",
  parse(value) {
    if (/^(?:true|yes|on|1)$/i.test(value.trim())) return true;
    if (/^(?:false|no|off|0)$/i.test(value.trim())) return false;
    return reject(`"${value}" is neither true nor false`);
  },
};
