import type { ConfigTable } from "../config/entry.ts";
import { truth, type ValueType } from "./values.ts";

interface FlagNotes {
  readonly help: string;
  readonly short?: string;
  /** A second letter, for those who know it from another tool. */
  readonly alias?: string;
  /** Shell code, in which a config file's variables are left for the shell. */
  readonly verbatim?: boolean;
  /** Spelled as a user would type it. */
  readonly default?: string;
  /** What `--no-NAME` stands for, on a flag that takes a value. */
  readonly negated?: string;
  /** Read in place of TOOL_NAME from the environment. */
  readonly variable?: string;
  /** For flags that act before any config file is read, or that only make sense when typed. */
  readonly scope?: "command line" | "command line and environment";
  /** Masked by --print-config. */
  readonly secret?: boolean;
}

/** One flag, whose option is a T. Parser, help, man page and completions all read this. */
export interface Flag<T> extends FlagNotes {
  readonly kind: "toggle" | "single" | "repeated" | "listed";
  readonly type: ValueType<unknown>;
  readonly group?: string;
  /** Turns the parsed values, in the order given, into the option. */
  toOption(values: unknown[]): T;
}

/** Keyed in camelCase: `maxLine` is `--max-line`. */
export type Flags = Record<string, Flag<unknown>>;
export type Options<F extends Flags> = { [K in keyof F]: ReturnType<F[K]["toOption"]> };

/** Another tool's spelling of one of our flags. */
export interface Synonym {
  readonly key: string;
  /** The value where none is joined to the flag. It then never takes the next argument. */
  readonly implied?: string;
  /** It is read so only after this flag. */
  readonly after?: string;
}

/** By their spelling, with its dashes. Text is the advice with which one is refused. */
export type PeerFlags = Readonly<Record<string, Synonym | string>>;

export interface Command<F extends Flags = Flags, T = unknown> {
  readonly name: string;
  readonly summary: string;
  /** What follows the options in the synopsis. */
  readonly operands: string;
  /** The operands are a command, and the flags after its first word are its own. */
  readonly optionsEndAtOperand?: boolean;
  readonly description: readonly string[];
  readonly examples: readonly (readonly [command: string, purpose: string])[];
  readonly exitStatuses: Readonly<Record<number, string>>;
  /** Further sections of the man page, as paragraphs under a title. */
  readonly sections?: Readonly<Record<string, readonly string[]>>;
  readonly flags: F;
  readonly peerFlags?: PeerFlags;
  readonly table?: ConfigTable<T>;
}

export function toggle(notes: FlagNotes): Flag<boolean> {
  return { ...notes, kind: "toggle", type: truth, toOption: (values) => values.at(-1) === true };
}

export function option<T>(type: ValueType<T>, notes: FlagNotes & { default: string }): Flag<T>;
export function option<T>(type: ValueType<T>, notes: FlagNotes): Flag<T | undefined>;
export function option<T>(type: ValueType<T>, notes: FlagNotes): Flag<T | undefined> {
  return { ...notes, kind: "single", type, toOption: (values) => values.at(-1) as T | undefined };
}

export function repeated<T>(type: ValueType<T>, notes: FlagNotes): Flag<T[]> {
  return { ...notes, kind: "repeated", type, toOption: (values) => values as T[] };
}

/** `--by a,b --by c` gives a, b and c. */
export function repeatedList<T>(type: ValueType<T[]>, notes: FlagNotes): Flag<T[]> {
  return { ...repeated(type, notes), toOption: (lists) => [...new Set(lists.flat() as T[])] };
}

/** It may be a list in a config file. On the command line it is meant to be given once. */
export function listed<T>(type: ValueType<T>, notes: FlagNotes): Flag<T[]> {
  return { ...repeated(type, notes), kind: "listed" };
}

/** Puts flags under one heading of the help. */
export function group<F extends Flags>(title: string, flags: F): F {
  const entries = Object.entries(flags).map(([key, flag]) => [key, { ...flag, group: title }]);
  return Object.fromEntries(entries) as F;
}

/** The options where nothing is given. */
export function defaultsOf<F extends Flags>(flags: F): Options<F> {
  const entries = Object.entries(flags).map(([key, flag]) => [
    key,
    flag.toOption(flag.default === undefined ? [] : [flag.type.parse(flag.default)]),
  ]);
  return Object.fromEntries(entries);
}

export function longName(key: string): string {
  return key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
}

/** The flags' keys by their long names. */
export function keysByName(flags: Flags): Map<string, string> {
  return new Map(Object.keys(flags).map((key) => [longName(key), key]));
}

export function variableName(command: Command, key: string): string {
  const own = `${command.name}_${longName(key)}`.replaceAll("-", "_").toUpperCase();
  return command.flags[key]?.variable ?? own;
}
