import { reject } from "@pipewright/cli-kit";
import { SHELL } from "@pipewright/processes";
import type { WorkerOptions } from "../flags.ts";
import type { Item } from "../items/item.ts";
import { type Place, type Placeholder, Placeholders } from "./placeholders.ts";
import { type Quoting, type Reference, splitScript } from "./script.ts";

type Word = readonly (string | Placeholder)[];

/** Linux's limit on one argument. */
const LONGEST_ARGUMENT = 128 * 1024 - 1;

const BYTES_FOR_A_REFERENCE = 40;

function placeholdersIn(word: Word): Placeholder[] {
  return word.filter((part) => typeof part !== "string");
}

function fill(word: Word, item: Item | undefined, place: Place): string {
  return word
    .map((part) =>
      typeof part === "string" ? part : (part.ofPlace?.(place) ?? (item && part.ofItem?.(item))),
    )
    .join("");
}

/** A word that uses the item comes once for each. */
function expand(word: Word, items: readonly Item[], place: Place): string[] {
  const usesItem = placeholdersIn(word).some(({ ofItem }) => ofItem);
  return usesItem ? items.map((item) => fill(word, item, place)) : [fill(word, undefined, place)];
}

const SPELLINGS: Record<Quoting, (names: readonly string[]) => string> = {
  bare: (names) => `"${names.join('" "')}"`,
  double: (names) => names.join('" "'),
  single: (names) => `'"${names.join('" "')}"'`,
  arithmetic: (names) => names.join(" "),
  "here-document": (names) => names.join(" "),
};

/** The command or script of the options, ready to be filled in. */
export class Template {
  /** The first argument of every job. */
  readonly program: string;
  private readonly words: readonly Word[];
  private readonly script: readonly (string | Reference)[] | undefined;
  private readonly key: Word | undefined;
  private readonly used: readonly Placeholder[];

  constructor(options: WorkerOptions, operands: readonly string[]) {
    const placeholders = new Placeholders(options.replace, options.json);
    const [program = SHELL, ...words] = operands;
    // With -I c, the c in `echo` is not meant. xargs leaves the first word alone too.
    const first =
      options.replace === undefined || program === options.replace
        ? placeholders.split(program)
        : [];
    if (first.length > 1)
      reject(
        `an item is never run, so the command cannot be "${program}"; give a shell line to --shell`,
      );
    this.program = program;
    this.words = words.map((word) => placeholders.split(word));
    this.script =
      operands.length === 0 ? splitScript(options.shell ?? "", placeholders) : undefined;
    this.used = [
      ...this.words.flatMap(placeholdersIn),
      ...this.references.map(({ placeholder }) => placeholder),
    ];
    if (options.pipe && this.used.some(({ ofItem }) => ofItem))
      reject("with --pipe a job has no item, only its input; {#} and {%} still work");

    this.key = options.key === undefined ? undefined : placeholders.split(options.key);
    const inKey = placeholdersIn(this.key ?? []);
    if (this.key && (inKey.length === 0 || inKey.some(({ ofPlace }) => ofPlace)))
      reject(
        `--key "${options.key}" must come from the item alone, as {/} does, or {id} with --json`,
      );
  }

  /** At most how many bytes of arguments an item of this size adds to a job. */
  bytesFor(itemBytes: number): number {
    const uses = this.used.filter(({ ofItem }) => ofItem).length;
    return this.script
      ? (uses + 1) * itemBytes + uses * BYTES_FOR_A_REFERENCE
      : Math.max(1, uses) * itemBytes;
  }

  /** Throws for an item that lacks a field, or that cannot be passed. */
  check(item: Item): void {
    const values = this.used.map(({ ofItem }) => ofItem?.(item) ?? "");
    if (this.used.length === 0) values.push(item.text);
    if (
      values.some(
        (value) =>
          3 * value.length > LONGEST_ARGUMENT && Buffer.byteLength(value) > LONGEST_ARGUMENT,
      )
    )
      reject("it is over 128k, too long for an argument; use --pipe");
    // Some shells run the commands in a value that arithmetic is done on.
    for (const { placeholder, quoting } of this.references)
      if (quoting === "arithmetic" && !/^[-+]?\d+$/.test(placeholder.ofItem?.(item) ?? "0"))
        reject("it is used in $((...)), and is not a whole number");
  }

  keyOf(item: Item): string {
    return this.key ? fill(this.key, item, { seq: 0, slot: 0 }) : item.text;
  }

  argumentsFor(items: readonly Item[], place: Place): string[] {
    const texts = items.map(({ text }) => text);
    if (this.script) return [SHELL, "-c", ...this.fillScript(this.script, items, place), ...texts];
    const words = this.words.flatMap((word) => expand(word, items, place));
    return [this.program, ...words, ...(this.used.length > 0 ? [] : texts)];
  }

  private get references(): Reference[] {
    return this.script?.filter((part) => typeof part !== "string") ?? [];
  }

  /** The script, its name, and the values that it takes off its arguments before it starts. */
  private fillScript(
    script: readonly (string | Reference)[],
    items: readonly Item[],
    place: Place,
  ): string[] {
    const values: string[] = [];
    const parts = script.map((part) => {
      if (typeof part === "string") return part;
      const names = expand([part.placeholder], items, place).map(
        (value) => `\${_wp${values.push(value)}}`,
      );
      return SPELLINGS[part.quoting](names);
    });
    const assignments = values.map((_, index) => `_wp${index + 1}=\${${index + 1}}`);
    const prelude = values.length > 0 ? `${assignments.join(" ")}; shift ${values.length}; ` : "";
    return [prelude + parts.join(""), "sh", ...values];
  }
}
