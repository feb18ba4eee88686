import { type Io, reject } from "@pipewright/cli-kit";
import { BASH, SHELL } from "@pipewright/processes";
import type { WorkerOptions } from "../flags.ts";
import type { ItemInput } from "../items/input.ts";
import type { Item } from "../items/item.ts";
import { MOST_COMMAND_BYTES } from "../items/xargs-splitter.ts";
import { isExportedFunction, isInArithmetic, needsBash } from "./bash-syntax.ts";
import { hasColumns, type JobNumbers, type Placeholder, Placeholders } from "./placeholders.ts";
import { isProgram } from "./program.ts";
import { type Quoting, readScript, type Script } from "./script.ts";

type Word = readonly (string | Placeholder)[];

const BYTES_FOR_A_REFERENCE = 40;
const NOWHERE: JobNumbers = { seq: 0, slot: 0 };
/** Debian's bash would read .bashrc under ssh. */
const IN_BASH = [BASH, "--norc", "-c"];

function placeholdersIn(word: Word): Placeholder[] {
  return word.filter((part) => typeof part !== "string");
}

/** As with "a$@b" in a shell, several values make several words, and none alone makes no word. */
function fill(word: Word, item: Item | undefined, place: JobNumbers): string[] {
  const words: string[] = [];
  for (const part of word) {
    if (part === "" && word.length > 1) continue;
    const [first, ...rest] =
      typeof part === "string"
        ? [part]
        : part.ofPlace
          ? [part.ofPlace(place)]
          : item
            ? part.ofItem(item)
            : [];
    if (first !== undefined) words.push((words.pop() ?? "") + first, ...rest);
  }
  return words;
}

/** A word that uses the item comes once for each. */
function expand(word: Word, items: readonly Item[], place: JobNumbers): string[] {
  const usesItem = items.length > 0 && placeholdersIn(word).some(({ ofItem }) => ofItem);
  return usesItem ? items.flatMap((item) => fill(word, item, place)) : fill(word, undefined, place);
}

const SPELLINGS: Record<Quoting, (names: readonly string[]) => string> = {
  bare: (names) => `"${names.join('" "')}"`,
  double: (names) => names.join('" "'),
  single: (names) => `'"${names.join('" "')}"'`,
  arithmetic: (names) => names.join(" "),
  "here-document": (names) => names.join(" "),
};

/** The command or script of the options, ready to be filled in. */
export class CommandTemplate {
  /** The words before any that may have a placeholder. */
  private readonly start: readonly string[];
  private readonly words: readonly Word[];
  private readonly script: Script | undefined;
  private readonly key: Word | undefined;
  private readonly serialBy: Word | undefined;
  private readonly used: readonly Placeholder[];
  private readonly inArithmetic: readonly Placeholder[];
  private readonly appendsItems: boolean;
  readonly usesPositions: boolean;

  constructor(
    private readonly options: WorkerOptions,
    input: Pick<ItemInput, "words"> & Partial<ItemInput>,
    io: Io,
  ) {
    const { xargs, json, replace, shell } = options;
    const placeholders = new Placeholders({
      whole: replace ?? (xargs ? undefined : "{}"),
      hasParts: !xargs,
      hasFields: json,
      columns: hasColumns(options, input.hasLists) ? (input.items?.names ?? []) : undefined,
    });
    const [program = xargs && shell === undefined ? "echo" : undefined, ...words] = input.words;
    checkProgram(program, placeholders, options, io);
    const script = program === undefined ? readScript(shell ?? "", placeholders) : undefined;
    const references = script?.parts.filter((part) => typeof part !== "string") ?? [];
    this.script = script;
    this.start = script
      ? needsBash(script, io.environment)
        ? IN_BASH
        : [SHELL, "-c"]
      : startOf(program ?? "", io);
    this.words = words.map((word) => placeholders.split(word));
    this.used = [
      ...this.words.flatMap(placeholdersIn),
      ...references.map(({ placeholder }) => placeholder),
    ];
    this.inArithmetic = references
      .filter((reference) => script && isInArithmetic(reference, script))
      .map(({ placeholder }) => placeholder);
    this.usesPositions = this.used.some(({ position }) => position);
    this.appendsItems = this.used.length === 0 && !(xargs && replace !== undefined);
    if (options.pipe && this.used.some(({ ofItem }) => ofItem))
      reject("with --pipe a job has no item, only its input; {#} and {%} still work");

    const inKeys = xargs
      ? new Placeholders({
          whole: replace ?? "{}",
          hasParts: true,
          hasFields: false,
          columns: undefined,
        })
      : placeholders;
    this.key = keyTemplate("--key", options.key, inKeys);
    this.serialBy = keyTemplate("--serial-by", options.serialBy, inKeys);
  }

  /** The first argument of every job. */
  get program(): string {
    return this.start[0] ?? "";
  }

  get isScript(): boolean {
    return this.script !== undefined;
  }

  /** Of the words that every job has, as xargs counts them. */
  get ownBytes(): number {
    return this.argumentsFor([], NOWHERE).reduce(
      (sum, word) => sum + Buffer.byteLength(word) + 1,
      0,
    );
  }

  /** At most how many bytes of arguments an item of this size adds to a job. */
  bytesFor(itemBytes: number): number {
    const uses = this.used.filter(({ ofItem }) => ofItem).length;
    return this.script
      ? (uses + 1) * itemBytes + uses * BYTES_FOR_A_REFERENCE
      : Math.max(1, uses) * itemBytes;
  }

  /** Throws for an item that lacks a field or a column, or that cannot be passed. */
  check(item: Item): void {
    const isTooLong = (value: string): boolean =>
      3 * value.length >= MOST_COMMAND_BYTES && Buffer.byteLength(value) >= MOST_COMMAND_BYTES;
    for (const { ofItem, position } of this.used.length > 0 ? this.used : [{} as Placeholder]) {
      const values = ofItem ? ofItem(item) : this.appendsItems ? item.values : [];
      if (values.some(isTooLong)) reject("it is over 128k, too long for an argument; use --pipe");
      // The last job of -N may have fewer.
      if (position && values.length === 0 && this.options.maxArgs === 1)
        reject(`it has no value for ${position}`);
    }
    for (const { ofItem } of this.inArithmetic)
      if (ofItem?.(item).some((value) => !/^[-+]?\d+$/.test(value)))
        reject("the script does arithmetic on it, and it is not a whole number");
    for (const key of [this.key, this.serialBy]) if (key) fill(key, item, NOWHERE);
  }

  keyOf(item: Item): string {
    return this.key ? fill(this.key, item, NOWHERE).join("\t") : item.text;
  }

  /** For --serial-by. */
  seriesOf(items: readonly Item[]): string[] {
    const { serialBy } = this;
    return serialBy ? items.map((item) => fill(serialBy, item, NOWHERE).join("\t")) : [];
  }

  argumentsFor(read: readonly Item[], place: JobNumbers): string[] {
    const items = this.options.maxArgs === 0 ? [] : read;
    // flatMap is slow enough to show in tiny jobs.
    const values = (items.length === 1 && items[0]?.values) || items.flatMap((item) => item.values);
    if (this.script) return [...this.start, ...fillScript(this.script, items, place), ...values];
    const words = this.words.flatMap((word) => expand(word, items, place));
    return this.start.concat(words, this.appendsItems ? values : []);
  }
}

function checkProgram(
  program: string | undefined,
  placeholders: Placeholders,
  { shell, replace, xargs }: WorkerOptions,
  io: Io,
): void {
  if (program === undefined) {
    if (shell === undefined)
      reject(
        "name a command, as in: worker-pool gzip, or give --shell SCRIPT; to run each line as one, name sh -c",
      );
    return;
  }
  if (io.sourceOf("shell") === "command line")
    reject(
      `--shell takes the whole script as one value, so "${program}" is left over; put quotes around the script`,
    );
  // With -I c, the c in `echo` is not meant. xargs leaves the first word alone too.
  if (
    (replace === undefined || program === replace) &&
    !xargs &&
    placeholders.split(program).length > 1
  )
    reject(
      `an item is never run, so the command cannot be "${program}"; give a shell line to --shell`,
    );
}

function startOf(program: string, { environment }: Io): string[] {
  const isFunction =
    isExportedFunction(program, environment) && !isProgram(program, environment.PATH);
  return isFunction ? [...IN_BASH, '"$0" "$@"', program] : [program];
}

function keyTemplate(
  flag: string,
  text: string | undefined,
  placeholders: Placeholders,
): Word | undefined {
  if (text === undefined) return undefined;
  const word = placeholders.split(text);
  const used = placeholdersIn(word);
  if (used.length === 0 || used.some(({ ofPlace }) => ofPlace))
    reject(`${flag} "${text}" must come from the item alone, as {/} does, or {id} with --json`);
  return word;
}

/** The script, its name, and the values that it takes off its arguments before it starts. */
function fillScript({ parts }: Script, items: readonly Item[], place: JobNumbers): string[] {
  const values: string[] = [];
  const filled = parts.map((part) => {
    if (typeof part === "string") return part;
    const names = expand([part.placeholder], items, place).map(
      (value) => `\${_wp${values.push(value)}}`,
    );
    return names.length > 0 ? SPELLINGS[part.quoting](names) : "";
  });
  const assignments = values.map((_, index) => `_wp${index + 1}=\${${index + 1}}`);
  const prelude = values.length > 0 ? `${assignments.join(" ")}; shift ${values.length}; ` : "";
  return [prelude + filled.join(""), "sh", ...values];
}
